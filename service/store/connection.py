"""Clients that give up soon, so that a store that is down costs a caller seconds at most."""

from typing import Any

import redis
import redis.asyncio
from redis.asyncio.retry import Retry as AsyncRetry
from redis.backoff import NoBackoff
from redis.retry import Retry

# Everything that the store can raise when it is down, loading, full or misconfigured.
StoreError = redis.RedisError

QUICK_SECONDS = 1.5
# For a large value, which is sent only after the store has answered a quick command.
PATIENT_SECONDS = 60.0
_MAX_CONNECTIONS = 64


def connect(url: str, timeout: float = PATIENT_SECONDS) -> redis.Redis:
    return redis.Redis.from_url(url, retry=Retry(NoBackoff(), 0), **_options(timeout))


def why_unusable(url: str) -> str | None:
    """What keeps a server from being the store, if anything does."""
    try:
        with connect(url, QUICK_SECONDS) as client:
            version = str(client.info("server")["redis_version"])
    except StoreError as error:
        return str(error).rstrip(".")
    # The scripts declare whether they may run on a full store, which came with Redis 7.
    return None if int(version.split(".")[0]) >= 7 else f"it is version {version}, and 7 is needed"


class Connection:
    """The API's two asynchronous clients."""

    def __init__(self, url: str) -> None:
        self.quick = _connect_async(url, QUICK_SECONDS)
        self.patient = _connect_async(url, PATIENT_SECONDS)

    async def for_sending(self, size: int) -> redis.asyncio.Redis:
        """The client for a command of this many bytes."""
        if size < 2**20:
            return self.quick
        await self.quick.ping()
        return self.patient

    async def close(self) -> None:
        await self.quick.aclose()
        await self.patient.aclose()


def _connect_async(url: str, timeout: float) -> redis.asyncio.Redis:
    pool = redis.asyncio.BlockingConnectionPool.from_url(
        url,
        max_connections=_MAX_CONNECTIONS,
        timeout=timeout,
        retry=AsyncRetry(NoBackoff(), 0),
        **_options(timeout),
    )
    return redis.asyncio.Redis.from_pool(pool)


def _options(timeout: float) -> dict[str, Any]:
    return {"socket_timeout": timeout, "socket_connect_timeout": QUICK_SECONDS, "protocol": 2}
