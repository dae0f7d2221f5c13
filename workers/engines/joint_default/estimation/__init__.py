"""The estimators of the shot-noise model and of its baselines, with their errors."""
