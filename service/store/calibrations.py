"""Kept calibrations: names whose versions each hold a job, and aliases that point at versions."""

import re
from collections.abc import Iterator
from typing import Any

import orjson

from service.schemas.problems import ProblemError
from service.schemas.resources.calibrations import (
    SLUG,
    AliasChange,
    CalibrationOutline,
    CalibrationVersion,
    VersionChoice,
)
from service.schemas.spelling import did_you_mean
from service.store import records
from service.store.connection import Connection
from service.store.keys import key
from service.store.records import JobDocument, Record
from service.store.scripts import run_async


class Calibrations:
    """Every method takes the owner, whose names are apart from every other's."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def add(
        self, owner: str, name: str, job: JobDocument, sources: list[str]
    ) -> tuple[int, bool]:
        """The version that holds the job and these `sources`, and whether it is new."""
        what = {"job": job["id"], "kind": job["kind"], "sources": sources}
        match await self._run(
            "calibrations/add_version", owner, name, format=records.FORMAT, **what
        ):
            case [version, new]:
                return version, bool(new)
            case bytes(kind):
                raise ProblemError(
                    "kind_differs",
                    f"The versions of {name!r} are jobs of kind {kind.decode()}, and this one is a "
                    f"{job['kind']}. Requests that name it would break, so choose another name.",
                    status=409,
                )
        raise records.not_found("job", job["id"])

    async def outline(self, owner: str, name: str) -> CalibrationOutline:
        if (outline := await self._read(owner, name)) is None:
            entries: Any = await self._connection.quick.zrange(key("calibrations", owner), 0, -1)
            near = did_you_mean(name, (entry.decode().rpartition(":")[2] for entry in entries))
            detail = f"There is no calibration {name[:100]!r}.{near}"
            raise ProblemError("not_found", detail, status=404)
        return outline

    async def page(self, owner: str, limit: int, cursor: str | None) -> dict[str, object]:
        found, cursor = await records.read_page(
            self._connection, "calibration", owner, ["owner"], limit=limit, cursor=cursor, match={}
        )
        outlines = [await self._read(owner, entry.rpartition(":")[2]) for entry, _ in found]
        return {"calibrations": [one for one in outlines if one], "next_cursor": cursor}

    async def point(
        self, owner: str, name: str, alias: str, version: int | None, by: str | None = None
    ) -> None:
        """Points the alias at a version, or removes it."""
        if not await self._run(
            "calibrations/set_alias",
            owner,
            name,
            alias=alias,
            version=version and str(version),
            by=by,
        ):
            raise _no_version(name, version)

    async def delete(self, owner: str, name: str, version: int | None) -> None:
        """Forgets one version with the aliases that point at it, or else the whole name."""
        await self._run(
            "calibrations/delete_versions", owner, name, version=version and str(version)
        )

    async def _read(self, owner: str, name: str) -> CalibrationOutline | None:
        if not re.fullmatch(SLUG, name):
            return None
        fields: Any = await self._connection.quick.hgetall(key("calibration", owner, name))
        return (
            _outline(name, {field.decode(): fields[field] for field in fields}) if fields else None
        )

    async def _run(self, script: str, owner: str, name: str, **arguments: Any) -> Any:
        return await run_async(
            self._connection.quick, script, {"owner": owner, "name": name} | arguments
        )


def chosen_version(outline: CalibrationOutline, choice: VersionChoice) -> CalibrationVersion:
    number = choice.version or outline.versions[-1].version
    if choice.alias is not None:
        if choice.alias not in outline.aliases:
            near = did_you_mean(choice.alias, outline.aliases)
            detail = f"The calibration {outline.name!r} has no alias {choice.alias!r}.{near}"
            raise ProblemError("not_found", detail, status=404)
        number = outline.aliases[choice.alias].version or number
    for version in outline.versions:
        if version.version == number:
            return version
    raise _no_version(outline.name, number)


def _no_version(name: str, version: int | None) -> ProblemError:
    detail = f"The calibration {name!r} has no version {version}. It may have been deleted."
    return ProblemError("not_found", detail, status=404)


def _outline(name: str, record: Record) -> CalibrationOutline:
    records.require_known_format(record)
    versions = [
        CalibrationVersion(
            version=number,
            job_id=job,
            created_at=records.timestamp(at),
            missing_sources=orjson.loads(missing),
        )
        for number, (job, at, missing) in _numbered(record, "version:")
    ]
    owner = record["owner"].decode() or None
    history = [
        AliasChange(
            alias=alias,
            version=version or None,
            set_at=records.timestamp(at),
            set_by=owner,
            by=by or None,
        )
        for _, (alias, version, at, by) in _numbered(record, "change:")
    ]
    aliases = {change.alias: change for change in history if f"alias:{change.alias}" in record}
    return CalibrationOutline(
        name=name, kind=record["kind"].decode(), versions=versions, aliases=aliases, history=history
    )


def _numbered(record: Record, prefix: str) -> Iterator[tuple[int, Any]]:
    numbers = (int(field.removeprefix(prefix)) for field in record if field.startswith(prefix))
    return ((number, orjson.loads(record[f"{prefix}{number}"])) for number in sorted(numbers))
