import warnings

import pytest
from latent_credit import Client, LatentCreditWarning


@pytest.fixture(autouse=True)
def _without_the_results_warnings():
    with warnings.catch_warnings(action="ignore", category=LatentCreditWarning):
        yield


@pytest.fixture
def credit(service):
    with Client(service.url) as client:
        yield client
