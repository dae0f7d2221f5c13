"""Clients that give up soon, so that a store that is down costs a caller seconds at most."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

import redis
import redis.asyncio
from redis.asyncio.retry import Retry as AsyncRetry
from redis.backoff import NoBackoff
from redis.exceptions import MasterDownError, ReadOnlyError
from redis.retry import Retry

# Everything that the store can raise when it is down, loading, full or misconfigured.
StoreError = redis.RedisError

QUICK_SECONDS = 1.5
# For a large value, which is sent only after the store has answered a quick command.
PATIENT_SECONDS = 60.0
_MAX_CONNECTIONS = 64
# A replica refuses these. After a failover, its address leads a new connection to the primary.
_DEMOTED = (ReadOnlyError, MasterDownError)
# It writes nothing, but declares that it may, so a replica refuses it.
_ON_PRIMARY = "#!lua flags=allow-oom\nreturn 1"
_CHECK_SECONDS = 1.0
# The store cannot write to its disk, has too few replicas, or is in a long script.
_PASSING = ("MISCONF", "NOREPLICAS", "BUSY")


def connect(url: str, timeout: float = PATIENT_SECONDS) -> redis.Redis:
    options = _options(redis.connection.parse_url(url), timeout)
    return _Client.from_pool(redis.ConnectionPool(**options, retry=Retry(NoBackoff(), 0)))


def is_outage(error: Exception) -> bool:
    """Whether the same call can be expected to succeed later."""
    lost = (redis.ConnectionError, redis.TimeoutError, *_DEMOTED)
    refused = isinstance(error, redis.ResponseError) and str(error).startswith(_PASSING)
    return refused or isinstance(error, lost)


class Connection:
    """The API's two asynchronous clients."""

    def __init__(self, url: str) -> None:
        self.quick = self._connect(url, QUICK_SECONDS)
        self.patient = self._connect(url, PATIENT_SECONDS)
        # How often a replica has answered in the primary's place.
        self.failovers = 0

    async def for_sending(self, size: int) -> redis.asyncio.Redis:
        """The client for a command of this many bytes."""
        if size < 2**20:
            return self.quick
        await self.quick.ping()
        return self.patient

    async def follow_primary(self) -> None:
        """Runs until it is cancelled. A process that only reads would never see a failover."""
        while True:
            await asyncio.sleep(_CHECK_SECONDS)
            with suppress(StoreError):
                await self.quick.eval(_ON_PRIMARY, 0)

    async def close(self) -> None:
        await self.quick.aclose()
        await self.patient.aclose()

    def _connect(self, url: str, timeout: float) -> redis.asyncio.Redis:
        options = _options(dict(redis.asyncio.connection.parse_url(url)), timeout)
        waiting = {"max_connections": _MAX_CONNECTIONS, "timeout": options["socket_timeout"]}
        pool = redis.asyncio.BlockingConnectionPool(
            **waiting | options, retry=AsyncRetry(NoBackoff(), 0)
        )
        client: Any = _AsyncClient.from_pool(pool)
        client.start_afresh = self._start_afresh
        return client

    async def _start_afresh(self) -> None:
        self.failovers += 1
        for client in (self.quick, self.patient):
            await client.connection_pool.disconnect(inuse_connections=False)


class _Client(redis.Redis):
    """A command that a replica refused has changed nothing, so it is sent once more."""

    def execute_command(self, *arguments: Any, **options: Any) -> Any:
        try:
            return super().execute_command(*arguments, **options)
        except _DEMOTED:
            self.connection_pool.disconnect(inuse_connections=False)
            return super().execute_command(*arguments, **options)


class _AsyncClient(redis.asyncio.Redis):
    start_afresh: Callable[[], Awaitable[None]]

    async def execute_command(self, *arguments: Any, **options: Any) -> Any:
        try:
            return await super().execute_command(*arguments, **options)
        except _DEMOTED:
            await self.start_afresh()
            return await super().execute_command(*arguments, **options)


def _options(of_url: dict[str, Any], timeout: float) -> dict[str, Any]:
    """A URL may lengthen our patience, but may not change the form of the replies."""
    return {
        "socket_connect_timeout": QUICK_SECONDS,
        **of_url,
        "socket_timeout": max(timeout, of_url.get("socket_timeout", 0)),
        "protocol": 2,
        "decode_responses": False,
    }
