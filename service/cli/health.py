"""The health check of a worker's container: `python -m service.cli.health`."""

import socket
import sys

from service.schemas.settings import Settings
from service.store.connection import QUICK_SECONDS, connect
from service.store.keys import key


def has_warm_worker(redis_url: str, host: str) -> bool:
    """Whether a worker on this host has reported lately, by the store's clock."""
    with connect(redis_url, QUICK_SECONDS) as client:
        seconds, microseconds = client.time()
        entries = client.zrangebyscore(key("workers"), seconds * 10**6 + microseconds, "+inf")
    return any(f" {host}-".encode() in entry for entry in entries)


if __name__ == "__main__":
    if not has_warm_worker(str(Settings().redis_url), socket.gethostname()):
        sys.exit("No worker of this host is reporting to the store.")
