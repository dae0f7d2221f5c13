"""The bytes that an owner may store.

Records go in many ways, so their going is not followed. `usage:OWNER` counts the bytes `written`,
and holds the `offset` that made that count true when the records were last measured. Their sum is
an upper bound, and only when it is past the quota are the records measured again. The script
that accepts a record checks that sum too, so requests that arrive together cannot pass the quota.
"""

import asyncio
from collections import defaultdict
from itertools import count
from typing import Any

from service.schemas.problems import ProblemError
from service.store.connection import Connection
from service.store.keys import key
from service.store.scripts import run_async

# An owner's indexes, and what turns an entry of each into the name of its record.
_INDEXES = {"jobs": "job:", "datasets": "dataset:", "calibrations": "calibration:", "retained": ""}
_RECORDS_AT_ONCE = 200


class Quota:
    def __init__(self, connection: Connection, limit: int | None) -> None:
        self._client, self.limit = connection.quick, limit
        self._measuring: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    async def require_room(self, owner: str, size: int) -> None:
        if self.limit is None:
            return
        usage: Any = await self._client.hmget(key("usage", owner), ["written", "offset"])
        if None not in usage and sum(map(int, usage)) + size <= self.limit:
            return
        async with self._measuring[owner]:
            used = await self._measure(owner)
        if used + size > self.limit:
            raise ProblemError(
                "quota_exceeded",
                f"You store {used:,} bytes, this would add {size:,}, and your quota is "
                f"{self.limit:,}. Delete jobs, datasets or calibrations, or ask the operator to "
                "raise LATENT_CREDIT_MAX_STORED_BYTES. Nothing that is stored was dropped.",
                status=413,
            )

    async def _measure(self, owner: str) -> int:
        # The scripts count from now on. A full store refuses this, as it would the write itself.
        written = await self._client.hincrby(key("usage", owner), "written", 0)
        used = 0
        for index, prefix in _INDEXES.items():
            for first in count(0, _RECORDS_AT_ONCE):
                ranks = {"first": first, "last": first + _RECORDS_AT_ONCE - 1}
                arguments = {"owner": owner, "index": index, "prefix": prefix} | ranks
                records, size = await run_async(self._client, "records/measure", arguments)
                used += size
                if records < _RECORDS_AT_ONCE:
                    break
        await self._client.hset(key("usage", owner), "offset", str(used - written))
        return used
