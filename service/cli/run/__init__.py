"""`latent-credit run`: from a file to a result, through the public HTTP API."""
