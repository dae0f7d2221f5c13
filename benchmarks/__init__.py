"""Our speed beside a peer's or a baseline's, in one run: `python -m benchmarks [NAME ...]`."""

# First, so that BLAS has one thread here and in the peers, as it has in a worker.
import workers  # noqa: F401
