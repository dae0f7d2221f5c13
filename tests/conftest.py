import os
from pathlib import Path

import pytest

import workers  # noqa: F401  (limits BLAS to one thread before NumPy loads)
from tests.support.service import service  # noqa: F401  (a fixture)

SHARED_VARIABLE = "LATENT_CREDIT_TEST_DATA"


@pytest.fixture(scope="session")
def shared():
    """The folder that holds the real `data/` and its `reference/` results."""
    folder = os.environ.get(SHARED_VARIABLE)
    if not folder:
        pytest.skip(f"the real data may not be redistributed; set {SHARED_VARIABLE} to its folder")
    return Path(folder).resolve()
