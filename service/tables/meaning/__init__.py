"""What a column is: its role, its unit and its names."""
