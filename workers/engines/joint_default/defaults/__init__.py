"""The chances that several firms default together, by integration and by simulation."""
