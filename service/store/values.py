"""Reads a stored value part by part, so that its reader need not hold it whole."""

import io
from collections.abc import AsyncIterator
from dataclasses import dataclass
from typing import Any

from service.schemas.problems import ProblemError
from service.store.connection import Connection
from service.store.parts import PART_BYTES, Head
from service.store.scripts import run_async


@dataclass(frozen=True)
class Value:
    """`missing` is raised if the value is removed while it is read."""

    connection: Connection
    key: str
    field: str
    missing: ProblemError
    size: int
    # None for a large value of format 1, which can only be read at once.
    head: Head | None

    async def parts(self) -> AsyncIterator[bytes]:
        if self.head is None:
            yield await self._get(self.field)
            return
        yield self.head.opened(0, self.head.first)
        for number in self.head.further:
            yield self.head.opened(number, await self._get(f"{self.field}#{number}"))

    async def read(self) -> bytes:
        if self.head is None or not self.head.further:
            return b"".join([part async for part in self.parts()])
        content = io.BytesIO()
        async for part in self.parts():
            content.write(part)
        return content.getvalue()

    async def _get(self, field: str) -> bytes:
        part: Any = await self.connection.patient.hget(self.key, field)
        if part is None:
            raise self.missing
        return part


async def open_value(connection: Connection, key: str, field: str, missing: ProblemError) -> Value:
    where = {"key": key, "field": field, "most": 2 * PART_BYTES}
    stored = await run_async(connection.patient, "records/head", where)
    if stored is None:
        raise missing
    if isinstance(stored, int):
        return Value(connection, key, field, missing, stored, None)
    head = Head.of(stored)
    return Value(connection, key, field, missing, head.size, head)
