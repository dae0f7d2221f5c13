"""What the routes answer about jobs, datasets, calibrations and the service itself."""
