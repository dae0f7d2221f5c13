"""The health check of a worker's container: `python -m service.cli.health`."""

import socket
import sys

from service.runtime.settings import Settings
from service.store.connection import QUICK_SECONDS, connect
from service.store.upkeep import has_warm_worker

if __name__ == "__main__":
    client = connect(str(Settings().redis_url), QUICK_SECONDS)
    if not has_warm_worker(client, socket.gethostname()):
        sys.exit("No worker of this host is reporting to the store.")
