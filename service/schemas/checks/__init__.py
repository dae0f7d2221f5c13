"""The checks of a request that its schema cannot make."""
