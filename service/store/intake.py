"""The way of a new job or dataset into the store: the checks for room, and its large fields."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import redis

from service.runtime.settings import Settings
from service.store import disk, parts
from service.store.connection import Connection, StoreError
from service.store.quota import Quota
from service.store.scripts import run_async

# What an API that died has written ahead is removed after this long.
_STAGED_SECONDS = 600


class Intake:
    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection = connection
        self._folder = settings.store_folder
        self._quota = Quota(connection, settings.max_stored_bytes)

    async def accept(
        self,
        script: str,
        arguments: dict[str, Any],
        *values: Any,
        owner: str,
        record: str,
        size: int,
        ahead: Mapping[str, parts.Fields],
    ) -> Any:
        """Writes the hashes in `ahead` by and by, then runs the script that makes `record` real."""
        if not disk.has_room(self._folder, size):
            raise disk.full_disk()
        await self._quota.require_room(owner, size)
        staged = {name: len(fields) for name, fields in ahead.items()}
        arguments = arguments | {"staged": staged, "bytes": size, "quota": self._quota.limit}
        client = await self._connection.for_sending(size)
        try:
            for name, fields in ahead.items():
                terms = {"key": name, "keys": list(ahead), "seconds": _STAGED_SECONDS}
                for write in parts.writes(fields):
                    await run_async(client, "records/stage", terms, *write)
            # Other requests may have taken the room since it was checked.
            while (reply := await run_async(client, script, arguments, *values)) == [b"no_room"]:
                await self._quota.require_room(owner, size)
            if reply == [b"incomplete"]:
                raise redis.ConnectionError("The store lost part of a write.")
            return reply
        finally:
            if ahead:
                with suppress(StoreError):
                    leftovers = {"record": record, "keys": list(ahead)}
                    await run_async(self._connection.quick, "records/unstage", leftovers)
