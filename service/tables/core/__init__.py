"""Tables, their columns, and their stored form."""
