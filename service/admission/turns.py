"""Turns at heavy work, which bound the API's memory whatever the number of callers.

A request takes a turn before it first holds something large, and keeps it until its work is done.
It holds none while it waits on its caller, or on its job.
"""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from contextvars import ContextVar

from service.store.values import Value

LARGE_BYTES = 2**20
# More at once would only share the cores, and each may take ten times its size in memory.
_AT_ONCE = 2

# What the request has yet to acquire, and the stack that releases it.
_claim: ContextVar[tuple[list[asyncio.Semaphore], AsyncExitStack]] = ContextVar("claim")


class Turns:
    def __init__(self) -> None:
        self._all = asyncio.Semaphore(_AT_ONCE)
        # An owner's further requests wait here, so they cannot fill the line for the others.
        self._own: dict[str, asyncio.Semaphore] = defaultdict(lambda: asyncio.Semaphore(_AT_ONCE))

    @asynccontextmanager
    async def of(self, owner: str) -> AsyncIterator[None]:
        """The span in which `take_turn` may be called, and at whose end the turn is given up."""
        async with AsyncExitStack() as held:
            held.callback(_claim.reset, _claim.set(([self._own[owner], self._all], held)))
            yield


async def take_turn(size: int = LARGE_BYTES) -> None:
    """Waits for the request's turn, unless it has it, or is about to hold only a few bytes."""
    if size >= LARGE_BYTES:
        wanted, held = _claim.get()
        while wanted:
            await held.enter_async_context(wanted.pop(0))


async def load(value: Value) -> bytes:
    await take_turn(value.size)
    return await value.read()
