"""Checks a valid request against its data, and packs what a worker needs to run it."""

import hashlib
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import orjson
from pydantic_core import to_json

from service.models.kinds import JobKind
from service.runtime.settings import Settings
from service.schemas.common import Notice
from service.schemas.jobs import DatasetSource
from service.schemas.problems import limit_exceeded
from service.schemas.releases import drop_later_options, left_out
from service.schemas.requests import Request
from service.store.jobs import Work
from service.tables.core.storage import encode
from service.tables.core.table import Table
from service.tables.selection.by_value import narrow

# Where the data came from and how it was narrowed. The digest takes the table itself instead.
_SOURCE = {"dataset_id", "columns", "join", "where"}


@dataclass(frozen=True)
class Source:
    """A table that a request names. A dataset's comes with its id, digest and warnings."""

    table: Table
    dataset: DatasetSource | None = None
    warnings: Sequence[Notice] = ()


def admit(
    kind: JobKind,
    body: Any,
    request: Request,
    sources: Sequence[Source],
    settings: Settings,
    warnings: Sequence[Notice] = (),
) -> Work:
    """`sources` holds the request's data, then each dataset that it joins."""
    if (values := request.simulated_values()) > settings.max_simulated_values:
        limit = settings.max_simulated_values
        raise limit_exceeded("paths times steps", values, "max_simulated_values", limit)

    dataset_id, content, table_sha256 = None, None, ""
    table = None
    warnings = [*warnings, *(warning for source in sources for warning in source.warnings)]
    if (data := kind.data(request)) is not None:
        main, *joined = sources
        table = narrow(main.table, data, [source.table for source in joined])
        if main.dataset and table is main.table:
            dataset_id, table_sha256 = main.dataset.id, main.dataset.sha256
        else:
            content = encode(table)
            table_sha256 = hashlib.sha256(content).hexdigest()
    plan = None
    if kind.operation.plan:
        plan = kind.operation.plan(kind.model, request, table, settings)
        warnings += plan.warnings
        if plan.slices:
            dataset_id = content = None
    elif table is not None:
        kind.model.prepare(request, table)

    seed = request.given_seed()
    pins = []
    if seed is None and kind.operation.simulated:
        seed = body["seed"] = secrets.randbelow(2**53)
        request = request.model_copy(update={"seed": seed})
        pins.append((["seed"], seed))
    return Work(
        kind=kind.name,
        request=to_json(body),
        defaults=to_json(left_out(body, request)),
        pins=to_json(pins),
        seed=seed or 0,
        input_sha256=_digest(kind, request, table_sha256),
        dataset_id=dataset_id,
        table=content,
        plan=plan,
        warnings=to_json(warnings),
    )


def _digest(kind: JobKind, request: Request, table_sha256: str) -> str:
    source: Any = {"data": _SOURCE, "calibrate": {"data": _SOURCE}}
    options = request.model_dump(mode="json", exclude=source)
    drop_later_options(options, request)
    whole = orjson.dumps([kind.name, options, table_sha256], option=orjson.OPT_SORT_KEYS)
    return hashlib.sha256(whole).hexdigest()
