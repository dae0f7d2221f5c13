"""Checks a valid request against its data, and packs what a worker needs to run it."""

import hashlib
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import orjson
from pydantic_core import to_json

from service.admission.inline import INLINE
from service.admission.subject import SIMULATED, subject_of
from service.models.kinds import JobKind
from service.runtime.settings import Settings
from service.schemas.locations import find
from service.schemas.notices import Notice
from service.schemas.problems import limit_exceeded
from service.schemas.releases import drop_later_options, left_out
from service.schemas.requests import Request, named_data, options_of
from service.schemas.resources.jobs import DatasetSource
from service.store.pieces import Plan
from service.store.work import Work
from service.tables.core.storage import encode
from service.tables.core.table import Table
from service.tables.selection.by_value import narrow

# Where the data came from and how it was narrowed. The digest takes the table itself instead.
_SOURCE = {"dataset_id", "columns", "job_id", "table", "join", "where"}


@dataclass(frozen=True)
class Source:
    """A table that a request names. A dataset's comes with its id, digest and warnings."""

    table: Table
    dataset: DatasetSource | None = None
    warnings: Sequence[Notice] = ()
    # Whether the store has the table as one value, which a worker can read.
    stored: bool = False


def admit(
    kind: JobKind,
    body: Any,
    request: Request,
    sources: Mapping[str, Sequence[Source]],
    settings: Settings,
    warnings: Sequence[Notice] = (),
) -> Work:
    """`sources` holds, for each field that names a table, that table and each one that it joins."""
    if (values := request.simulated_values()) > settings.max_simulated_values:
        limit = settings.max_simulated_values
        raise limit_exceeded("paths times steps", values, "max_simulated_values", limit)

    warnings = [*warnings, *(w for own in sources.values() for one in own for w in one.warnings)]
    tables = {}
    for location, data in named_data(request):
        first, *joined = (source.table for source in sources[location[-1]])
        tables[location[-1]] = narrow(first, data, joined)
        if data.columns is not None:
            find(body, location).update(columns=None, dataset_id=INLINE)
    table = tables.pop("data", None)
    plan = kind.plan(request, table, kind.read_attached(request, tables), settings)
    if plan:
        warnings += plan.warnings
    elif table is not None:
        kind.model.prepare(request, table)

    attached = {name: encode(other) for name, other in tables.items()}
    dataset_id, content, sha256 = _stored(table, sources.get("data", ()))
    if plan and plan.table is not None and plan.table is not table:
        dataset_id, content = None, encode(plan.table)
    seed, pins = request.given_seed(), []
    if seed is None and kind.operation.simulated:
        seed = body["seed"] = secrets.randbelow(2**53)
        request = request.model_copy(update={"seed": seed})
        pins.append((("seed",), seed))
    return Work(
        kind=kind.name,
        request=to_json(body),
        defaults=to_json(left_out(body, request)),
        pins=pins,
        subject=_subject(kind, request, table, sources.get("data", ()), plan),
        label=request.label,
        metadata=request.metadata,
        seed=seed or 0,
        input_sha256=_digest(kind, request, sha256, *map(_sha256, attached.values())),
        dataset_id=dataset_id,
        table=content,
        attached=attached,
        plan=plan,
        warnings=to_json(warnings),
    )


def _subject(
    kind: JobKind,
    request: Request,
    table: Table | None,
    sources: Sequence[Source],
    plan: Plan | None,
) -> str | None:
    if kind.operation.simulated:
        return SIMULATED
    if table is None:
        return None
    (data,) = (data for location, data in named_data(request) if location[-1] == "data")
    file_name = sources[0].dataset.name if sources[0].dataset else None
    return subject_of(table, data, kind.model, file_name, plan.fits if plan else ())


def _stored(table: Table | None, sources: Sequence[Source]) -> tuple[str | None, bytes | None, str]:
    """The dataset that a job reads as it is, or else the job's own table; and its digest."""
    if table is None:
        return None, None, ""
    if (dataset := sources[0].dataset) and sources[0].stored and table is sources[0].table:
        return dataset.id, None, dataset.sha256
    content = encode(table)
    return None, content, _sha256(content)


def _digest(kind: JobKind, request: Request, *table_digests: str) -> str:
    options = options_of(request, _SOURCE, "json")
    drop_later_options(options, request)
    return _sha256(orjson.dumps([kind.name, options, *table_digests], option=orjson.OPT_SORT_KEYS))


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
