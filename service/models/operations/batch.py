"""A batch: its request, and a fit for each group and window."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import Field, create_model

from service.models.model import Contract, Model
from service.runtime.settings import Settings
from service.schemas.campaigns import BatchRequest, BatchSummary
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.schemas.requests import CalibrateRequest
from service.store.pieces import Plan, PlannedFit, check_fits
from service.tables.core.columns import DAY, show
from service.tables.core.storage import encode
from service.tables.core.table import Table
from service.tables.selection.by_role import moments
from service.tables.selection.by_value import groups
from service.tables.selection.windows import count_months, windows

# Faults of the request or of the headers, which every fit would share.
_COMMON_FAULTS = ("invalid_request", "missing_column", "ambiguous_column", "unknown_role")


def batch_contract(model: Model) -> Contract:
    """A model's `batch`, which follows from its `calibrate`."""
    request = create_model(
        f"{model.class_prefix}Batch",
        __base__=BatchRequest,
        __doc__=BatchRequest.__doc__,
        calibrate=(model.calibrate.request, Field(description="What each fit runs.")),
    )
    example = model.calibrate.example
    columns = example["data"]["columns"]
    rows = len(next(iter(columns.values())))
    data = example["data"] | {"columns": columns | {"book": ["simulated"] * rows}}
    return Contract(
        "Runs one calibration for each group and rolling window. A fit that fails is a row.",
        request,
        BatchSummary,
        {"calibrate": example | {"data": data}, "group_by": "book"},
    )


def fit_request(batch: BatchRequest, fit: PlannedFit) -> CalibrateRequest:
    """The single calibration that one entry of a batch's plan stands for."""
    if batch.window is None:
        return batch.calibrate
    bounds = {
        side: dt.date.fromisoformat(bound) if isinstance(bound, str) else bound
        for side, bound in (("start", fit["start"]), ("end", fit["end"]))
    }
    data = batch.calibrate.data.model_copy(update=bounds)
    return batch.calibrate.model_copy(update={"data": data})


def plan_batch(model: Model, request: BatchRequest, table: Table, settings: Settings) -> Plan:
    """A fit for each group and window. Each group has a slice of the table."""
    overall = _overall_moments(model, request, table, settings) if request.window else None
    parts = groups(table, request.group_by) if request.group_by else [(None, table)]
    fits: list[PlannedFit] = []
    slices: list[bytes] = []
    for label, part in parts:
        own = list(_fits(model, request, part, overall))
        if not fits and "error" not in own[0]:
            _refuse_common_faults(model, request, part, own[0])
        fits += [PlannedFit(group=label, slice=len(slices) if label else None) | fit for fit in own]
        check_fits(len(fits), settings)
        if label:
            slices.append(encode(part))
    if all("error" in fit for fit in fits):
        raise ProblemError("no_fits", f"No fit can run. {fits[0]['error']}")
    return Plan(fits, slices, list(_left_over(fits, overall)))


def _overall_moments(
    model: Model, request: BatchRequest, table: Table, settings: Settings
) -> np.ndarray:
    """The moments that the windows are laid on. For events, `start` and `end` count among them."""
    data = request.calibrate.data
    found = moments(table, data)
    if model.events:
        bounds = [bound for bound in (data.start, data.end) if bound is not None]
        found = np.unique(np.append(found, np.array(bounds, found.dtype)))
    if not found.size:
        raise ProblemError("no_rows", "No row lies between data.start and data.end.")
    if model.events:
        check_fits(count_months(found), settings)
    return found


def _fits(
    model: Model, request: BatchRequest, part: Table, overall: np.ndarray | None
) -> Iterator[PlannedFit]:
    """A group's windows; or one entry with an `error`, so that no group goes unreported."""
    data = request.calibrate.data
    try:
        # Events before `start` tell that the group was already observed then.
        own = moments(part, data.model_copy(update={"start": None}) if model.events else data)
    except ProblemError as error:
        if error.problem.code in _COMMON_FAULTS:
            raise
        yield {"start": None, "end": None, "error": error.problem.detail}
        return
    first, last = _cells(own[[0, -1]]) if own.size else (None, None)
    span = PlannedFit(start=first, end=last)
    if not own.size:
        yield span | {"error": "No row lies between data.start and data.end."}
    elif request.window is None or overall is None:
        yield span | _given_bounds(model, request)
    else:
        own = np.maximum(own, overall[0])
        starts, ends = map(_cells, windows(own, overall, request.window, events=model.events))
        yield from (PlannedFit(start=s, end=e) for s, e in zip(starts, ends, strict=True))
        if not ends:
            yield span | {
                "error": f"The data, from {show(own[0])} to {show(own[-1])}, holds no window of "
                f"{request.window.months} months."
            }


def _given_bounds(model: Model, request: BatchRequest) -> PlannedFit:
    """Events are observed between the request's bounds, and not between their own dates."""
    data = request.calibrate.data
    bounds: Any = data.model_dump(mode="json", include={"start", "end"}, exclude_none=True)
    return bounds if model.events else {}


def _left_over(fits: list[PlannedFit], overall: np.ndarray | None) -> Iterator[Notice]:
    last = max(
        (end for fit in fits if "error" not in fit and (end := fit["end"]) is not None),
        default=None,
    )
    if overall is not None and last != _cells(overall[-1:])[0]:
        yield Notice(
            code="rows_after_last_window",
            message=f"The last window ends at {last}, and the data at {show(overall[-1])}: "
            "what follows is less than one step, and is in no fit.",
        )


def _refuse_common_faults(
    model: Model, request: BatchRequest, part: Table, fit: PlannedFit
) -> None:
    try:
        model.prepare(fit_request(request, fit), part)
    except ProblemError as error:
        if error.problem.code in _COMMON_FAULTS:
            raise


def _cells(values: np.ndarray) -> list[Any]:
    return list((values.astype(str) if values.dtype == DAY else values).tolist())
