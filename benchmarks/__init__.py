"""Our speed beside a peer's or a baseline's, in one run: `python -m benchmarks [NAME ...]`."""
