import pytest
from latent_credit import Client


@pytest.fixture
def credit(service):
    with Client(service.url) as client:
        yield client
