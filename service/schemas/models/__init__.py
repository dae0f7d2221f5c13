"""One module per model, each with its requests, its results and its `MODEL` entry."""
