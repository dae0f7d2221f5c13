import pytest

from tests.support.service import Service


@pytest.fixture(scope="session")
def bounded():
    """A service whose limits keep any request that a fuzzer finds short."""
    limits = {"max_job_seconds": 3, "max_fits": 8, "max_simulated_values": 10**8}
    with Service(workers=2, max_job_memory_bytes=10**9, max_wait_seconds=30, **limits) as running:
        yield running
