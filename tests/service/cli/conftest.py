import pytest

from tests.support.service import Service, Store


@pytest.fixture(scope="session")
def keyed():
    """A `serve` on a Redis URL, with one `key`, and a limit by which a large simulation fails."""
    key = "key-of-ann"
    settings = {"api_keys": f"ann:{key}", "max_result_bytes": 500_000}
    with Store() as store, Service(redis_url=store.url, **settings) as service:
        service.key, service.store = key, store
        service.client.headers["Authorization"] = f"Bearer {key}"
        yield service
