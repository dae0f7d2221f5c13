"""The commands on what a service stores: datasets, jobs and calibrations."""
