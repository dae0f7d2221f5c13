import shutil

import pytest

from tests.support.calls import UNLIMITED
from tests.support.cluster import Cluster

SERVERS = ["embedded", pytest.param("redis-server", marks=pytest.mark.slow)]


@pytest.fixture(scope="module", params=SERVERS)
def _cluster(request):
    if request.param != "embedded" and not shutil.which(request.param):
        pytest.skip("redis-server is not installed")
    with Cluster(
        request.param, lease_seconds=1.5, shutdown_grace_seconds=0.2, **UNLIMITED
    ) as found:
        yield found


@pytest.fixture
def cluster(_cluster):
    """A store, an API and a worker, all running, on each kind of server."""
    _cluster.revive()
    return _cluster
