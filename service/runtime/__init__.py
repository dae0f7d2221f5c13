"""What every process starts with: settings, logs and the version."""
