"""The registry, and a package for each model: what it takes, gives and draws."""
