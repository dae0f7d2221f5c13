"""Datasets: a description for their owner, and a table for jobs to read."""

from collections.abc import Sequence
from typing import Any

import orjson

from service.runtime.settings import Settings
from service.schemas.notices import Notice
from service.schemas.resources.jobs import DatasetSource
from service.store import records
from service.store.connection import Connection
from service.store.intake import Intake
from service.store.keys import key
from service.store.parts import CELLS, PART_BYTES, cut
from service.store.records import Record
from service.store.scripts import run_async
from service.store.values import open_value

_FIELDS = ("format", "owner", "description", "created_at", "expires_at")


class Datasets:
    """Every method takes the owner, and treats another's dataset as one that does not exist."""

    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._connection = connection
        self._ttl = settings.dataset_ttl_seconds
        self._intake = Intake(connection, settings)

    async def add(
        self,
        owner: str,
        description: dict[str, object],
        table: bytes,
        sha256: str,
        parent: str | None = None,
        replaced: Sequence[int] = (),
    ) -> dict[str, object]:
        """With a `parent`, the table has the rows for the places `replaced`, then new ones."""
        dataset_id, text = records.new_id(), orjson.dumps(description)
        record = {"format": records.FORMAT, "owner": owner, "sha256": sha256}
        warnings = orjson.dumps(description.get("warnings", [])).decode()
        arguments = record | {"id": dataset_id, "ttl": self._ttl, "warnings": warnings}
        arguments["name"] = orjson.dumps(description.get("name")).decode()
        arguments |= {"parent": parent, "replaced": orjson.dumps(replaced).decode()}
        large = len(table) > PART_BYTES
        stored = await self._intake.accept(
            "datasets/add",
            arguments,
            *([text] if large else [text, table]),
            owner=owner,
            record=key("dataset", dataset_id),
            size=len(table) + len(text) + len(orjson.dumps(arguments)),
            ahead={key("table", dataset_id): cut(CELLS, table)} if large else {},
        )
        if stored is None:
            raise records.not_found("dataset", str(parent))
        times = dict(zip(("created_at", "expires_at"), stored, strict=True))
        return _dataset(dataset_id, record | times | {"description": text})

    async def get(self, owner: str, dataset_id: str, *, held: bool = False) -> dict[str, Any]:
        record = await records.read_owned(
            self._connection, "dataset", dataset_id, owner, _FIELDS, held=held
        )
        return _dataset(dataset_id, record)

    async def outline(
        self, owner: str, dataset_id: str
    ) -> tuple[DatasetSource, list[Notice], bool]:
        """Its name and digest, its warnings, and whether it has a parent; also if only held."""
        fields = ("format", "owner", "sha256", "warnings", "name", "parent")
        record = await records.read_owned(
            self._connection, "dataset", dataset_id, owner, fields, held=True
        )
        records.require_known_format(record)
        warnings = [Notice(**warning) for warning in orjson.loads(record["warnings"])]
        if record["name"] is None:
            name = (await self.get(owner, dataset_id, held=True))["name"]
        else:
            name = orjson.loads(record["name"])
        source = DatasetSource(id=dataset_id, name=name, sha256=record["sha256"].decode())
        return source, warnings, record["parent"] is not None

    async def parts(self, dataset_id: str) -> list[tuple[bytes, list[int]]]:
        """The encoded tables that make up a dataset whose owner `outline` has checked.

        They come oldest first, each with the places of the rows that it replaces.
        """
        lineage = (await self._lineage(dataset_id))[::-1]
        keys = [key("table", ancestor.decode()) for ancestor, *_ in lineage]
        contents: Any = await self._connection.patient.mget(keys)
        missing = records.not_found("dataset", dataset_id)
        for position, name in enumerate(keys):
            if contents[position] is None:
                large = await open_value(self._connection, name, CELLS, missing)
                contents[position] = await large.read()
        return [(one, orjson.loads(at)) for one, (_, at, _) in zip(contents, lineage, strict=True)]

    async def size(self, dataset_id: str) -> int:
        """About how many bytes `parts` gives."""
        return sum(size for *_, size in await self._lineage(dataset_id))

    async def _lineage(self, dataset_id: str) -> Any:
        return await run_async(self._connection.quick, "datasets/lineage", {"id": dataset_id})

    async def page(self, owner: str, limit: int, cursor: str | None) -> dict[str, object]:
        found, cursor = await records.read_page(
            self._connection, "dataset", owner, _FIELDS, limit=limit, cursor=cursor, match={}
        )
        return {"datasets": [_dataset(*entry) for entry in found], "next_cursor": cursor}

    async def delete(self, owner: str, dataset_id: str) -> None:
        """Forgets the dataset. Unfinished jobs that read it keep its table until they end."""
        arguments = {"id": dataset_id, "owner": owner}
        if not await run_async(self._connection.quick, "datasets/delete", arguments):
            raise records.not_found("dataset", dataset_id)


def _dataset(dataset_id: str, record: Record) -> dict[str, object]:
    records.require_known_format(record)
    return {
        "id": dataset_id,
        "parent": None,
        "appended": None,
        "created_at": records.timestamp(record["created_at"]),
        "expires_at": records.timestamp(record["expires_at"]),
        **orjson.loads(record["description"]),
    }
