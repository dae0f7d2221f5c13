"""The version of the service, which every result records."""

__version__ = "0.1.0"
