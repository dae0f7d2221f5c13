"""From an uploaded file to a dataset: a new one, or one that adds its rows to another's."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any

from starlette.concurrency import run_in_threadpool

from service.admission.offloading import take_in
from service.admission.recent_tables import RecentTables
from service.admission.turns import take_turn
from service.models.registry import ROLES
from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.schemas.uploads import ReadOptions
from service.store.datasets import Datasets
from service.tables.core.stacking import assemble
from service.tables.core.storage import decode, encode
from service.tables.core.table import Table
from service.tables.files.describing import describe
from service.tables.files.findings import Findings, check_size
from service.tables.selection.appending import compare

Options = dict[str, Any]


class Uploads:
    def __init__(self, datasets: Datasets, tables: RecentTables, settings: Settings) -> None:
        self._datasets, self._tables = datasets, tables
        self._settings = settings

    async def add(
        self, owner: str, name: str | None, file: IO[bytes], options: Options
    ) -> dict[str, object]:
        description, table = await self._read(file, options)
        digest = await run_in_threadpool(_digest, table)
        return await self._datasets.add(owner, {"name": name} | description, table, digest)

    async def append(
        self,
        owner: str,
        parent_id: str,
        name: str | None,
        file: IO[bytes],
        options: Options,
        key: Sequence[str],
        restate: bool,
    ) -> dict[str, object]:
        parent = await self._datasets.get(owner, parent_id)
        read, stored = await self._read_like(parent["detected"], file, options)
        table = (await self._tables.load(owner, parent_id)).table

        def merge() -> tuple[dict[str, Any], bytes, str, list[int]]:
            other = decode(stored)
            addition = compare(table, other, key, restate=restate)
            whole = assemble([(table, []), (addition.rows, addition.replaced)])
            check_size(len(whole), len(whole.columns), self._settings)
            appended = {
                "key": addition.key,
                "added": len(whole) - len(table),
                "restated": len(addition.replaced),
                "repeated": len(other) - len(addition.rows),
            }
            about = {"name": name or parent["name"], "parent": parent_id, "appended": appended}
            description = about | _description(whole, parent, read)
            return description, encode(addition.rows), _digest(encode(whole)), addition.replaced

        await take_turn()
        description, rows, digest, replaced = await run_in_threadpool(merge)
        return await self._datasets.add(owner, description, rows, digest, parent_id, replaced)

    async def _read(self, file: IO[bytes], options: Options) -> tuple[Any, bytes]:
        return await take_in(self._settings, "file", options, file)

    async def _read_like(
        self, earlier: dict[str, Any], file: IO[bytes], options: Options
    ) -> tuple[Any, bytes]:
        """A few rows may not tell the day from the month, or the decimal mark. The dataset does."""
        known = {name: earlier[name] for name in ("decimal", "date_order") if earlier[name]}
        with suppress(ProblemError):
            description, table = await self._read(file, options)
            found = description["detected"]
            alike = all(found[name] == earlier[name] for name in ("format", "delimiter"))
            if not alike or all(found[name] in (None, known[name]) for name in known):
                return description, table
        return await self._read(file, known | options)


def _description(whole: Table, parent: dict[str, Any], read: dict[str, Any]) -> dict[str, Any]:
    """That of the whole table, as its first file was read, with the first warning of each code."""
    findings = Findings(ReadOptions())
    findings.detected.update(parent["detected"])
    description = describe(whole, findings, ROLES).model_dump(mode="json")
    warnings: dict[str, Any] = {}
    for warning in (*description["warnings"], *parent["warnings"], *read["warnings"]):
        warnings.setdefault(warning["code"], warning)
    return description | {"warnings": list(warnings.values())}


def _digest(table: bytes) -> str:
    return hashlib.sha256(table).hexdigest()
