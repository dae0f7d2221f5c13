"""Turns at heavy work, which bound the API's memory whatever the number of callers.

A request takes a turn before it first holds something large, and keeps it until its work is done.
It holds none while it waits on its caller, or on its job.
"""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from contextvars import ContextVar
from typing import NamedTuple

from service.store.values import Value

LARGE_BYTES = 2**20
# More at once would only share the cores, and each may take ten times its size in memory.
_AT_ONCE = 2


class _Line:
    def __init__(self) -> None:
        self._all = asyncio.Semaphore(_AT_ONCE)
        # An owner's further requests wait here, so they cannot fill the line for the others.
        self._own: dict[str, asyncio.Semaphore] = defaultdict(lambda: asyncio.Semaphore(_AT_ONCE))

    @asynccontextmanager
    async def turn(self, owner: str) -> AsyncIterator[None]:
        async with self._own[owner], self._all:
            yield


class Turns:
    """Work of a second or two has a line of its own, and so never waits for work of minutes."""

    def __init__(self) -> None:
        self._long, self._brief = _Line(), _Line()

    @asynccontextmanager
    async def of(self, owner: str) -> AsyncIterator[None]:
        """The span in which `take_turn` may be called, and at whose end the turn is given up."""
        async with AsyncExitStack() as held:
            lines = {False: self._long, True: self._brief}
            held.callback(_span.reset, _span.set(_Span(owner, lines, held)))
            yield


class _Span(NamedTuple):
    owner: str
    # Those in which the request has no turn yet, by whether they are for brief work.
    lines: dict[bool, _Line]
    held: AsyncExitStack


_span: ContextVar[_Span] = ContextVar("span")


async def take_turn(*, brief: bool = False) -> None:
    """Waits for the request's turn, unless it has it."""
    owner, lines, held = _span.get()
    if line := lines.pop(brief, None):
        await held.enter_async_context(line.turn(owner))


async def load(value: Value) -> bytes:
    if value.size >= LARGE_BYTES:
        await take_turn()
    return await value.read()
