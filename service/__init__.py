"""The HTTP side of latent-credit."""
