"""The public contract: requests, results, jobs, errors and settings."""
