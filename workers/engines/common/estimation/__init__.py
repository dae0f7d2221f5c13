"""Maximum likelihood, the errors of its estimates, and checks of a fit."""
