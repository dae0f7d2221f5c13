"""What the records of jobs and datasets have in common: a format, an owner, times and an index."""

import datetime as dt
import re
import secrets
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

import orjson

from service.schemas.problems import ProblemError
from service.store.connection import Connection
from service.store.keys import key
from service.store.scripts import run_async

# The version of the records that this release writes. A release that changes their layout raises
# it, and goes on reading the earlier ones, of which tests/service/store/formats keeps samples.
FORMAT = 2

JOB_FIELDS = (
    *("format", "owner", "kind", "status", "progress", "attempts", "error", "sources"),
    *("subject", "label", "metadata", "kept", "missing_sources"),
    *("created_at", "started_at", "finished_at", "expires_at"),
)
_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.UTC)
_SCAN = 1000

Record = Mapping[str, Any]


class JobDocument(TypedDict):
    """A job in the shape of `JobState`, ready for JSON."""

    id: str
    kind: str
    status: str
    progress: float
    attempts: int
    created_at: str | None
    started_at: str | None
    finished_at: str | None
    expires_at: str | None
    error: dict[str, object] | None
    sources: dict[str, Any] | None
    subject: str | None
    label: str | None
    metadata: dict[str, str]
    kept: bool
    missing_sources: list[str]


def new_id() -> str:
    return secrets.token_hex(16)


def not_found(what: str, identifier: str) -> ProblemError:
    """The answer for an id that is unknown or is another owner's, which must look the same."""
    return ProblemError(
        "not_found",
        f"There is no {what} {identifier[:64]!r}. It may have expired or been deleted.",
        status=404,
    )


def require_known_format(record: Record) -> None:
    if int(record["format"]) > FORMAT:
        raise ProblemError(
            "newer_format",
            f"This record has format {int(record['format'])}, which a later release wrote. "
            "Upgrade the service to read it.",
            status=409,
        )


def timestamp(microseconds: bytes | str | None) -> str | None:
    if microseconds is None:
        return None
    return f"{_EPOCH + dt.timedelta(microseconds=int(microseconds)):%Y-%m-%dT%H:%M:%S.%f}Z"


def job_state(job_id: str, record: Record) -> JobDocument:
    require_known_format(record)
    return {
        "id": job_id,
        "kind": record["kind"].decode(),
        "status": record["status"].decode(),
        "progress": float(record["progress"]),
        "attempts": int(record["attempts"]),
        "created_at": timestamp(record.get("created_at")),
        "started_at": timestamp(record.get("started_at")),
        "finished_at": timestamp(record.get("finished_at")),
        "expires_at": timestamp(record.get("expires_at")),
        "error": orjson.loads(record.get("error") or b"null"),
        "sources": orjson.loads(record.get("sources") or b"null"),
        "subject": orjson.loads(record.get("subject") or b"null"),
        "label": orjson.loads(record.get("label") or b"null"),
        "metadata": orjson.loads(record.get("metadata") or b"{}"),
        "kept": bool(record.get("kept")),
        "missing_sources": orjson.loads(record.get("missing_sources") or b"[]"),
    }


async def read_owned(
    connection: Connection,
    what: str,
    identifier: str,
    owner: str,
    fields: Sequence[str],
    *,
    held: bool = False,
) -> Record:
    """These fields, which include `owner`, of a job or a dataset.

    With `held`, also of one that has expired or been deleted, and that something kept still needs.
    """
    fields = (*fields, "gone")
    if re.fullmatch("[0-9a-f]{32}", identifier):
        values = await connection.quick.hmget(key(what, identifier), fields)
        record = dict(zip(fields, values, strict=True))
        if record["owner"] == owner.encode() and (held or not record["gone"]):
            return record
    raise not_found(what, identifier)


async def read_page(
    connection: Connection,
    what: str,
    owner: str,
    fields: Sequence[str],
    *,
    limit: int,
    cursor: str | None,
    match: Mapping[str, str],
    since: dt.datetime | None = None,
    until: dt.datetime | None = None,
) -> tuple[list[tuple[str, Record]], str | None]:
    """An owner's records of one sort, newest first, and the cursor of the next page."""
    query = {"index": f"{what}s", "record": what, "owner": owner, "fields": fields, "match": match}
    found: list[tuple[str, Record]] = []
    oldest = "-inf" if since is None else _microseconds(since)
    newest = "+inf" if until is None else _microseconds(until)
    while True:
        bounds = {"oldest": oldest, "newest": f"({cursor}" if cursor else newest}
        step = query | bounds | {"limit": limit - len(found), "scan": _SCAN}
        reached, records = await run_async(connection.quick, "records/page", step)
        found += [(id.decode(), dict(zip(fields, row, strict=True))) for id, row in records]
        cursor = reached.decode() or None
        if cursor is None or len(found) == limit:
            return found, cursor


def _microseconds(moment: dt.datetime) -> str:
    aware = moment.replace(tzinfo=moment.tzinfo or dt.UTC)
    return str((aware - _EPOCH) // dt.timedelta(microseconds=1))
