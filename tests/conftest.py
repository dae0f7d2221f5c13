import os
from pathlib import Path

import pytest

import workers  # noqa: F401  (limits BLAS to one thread before NumPy loads)
from service.runtime.startup import loading
from tests.support.service import service  # noqa: F401  (a fixture)

SHARED_VARIABLE = "LATENT_CREDIT_TEST_DATA"
# Each takes seconds to start, so its tests stay with one process of a parallel run.
SERVICES = ("keyed", "service")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    with loading():
        return (yield)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        services = (name for name in SERVICES if name in item.fixturenames)
        item.add_marker(pytest.mark.xdist_group(next(services, item.module.__name__)))


@pytest.fixture(scope="session")
def shared():
    """The folder that holds the real `data/` and its `reference/` results."""
    folder = os.environ.get(SHARED_VARIABLE)
    if not folder:
        pytest.skip(f"the real data may not be redistributed; set {SHARED_VARIABLE} to its folder")
    return Path(folder).resolve()
