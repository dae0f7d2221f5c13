"""Lists the fits of a batch or a study."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from service.schemas.campaigns import BatchRequest, StudyRequest, fit_request
from service.schemas.common import Notice
from service.schemas.model import Model
from service.schemas.problems import ProblemError, limit_exceeded
from service.schemas.settings import Settings
from service.store.pieces import Plan
from service.tables.columns import DAY, show
from service.tables.narrowing import groups
from service.tables.preparation import prepare
from service.tables.selection import moments
from service.tables.storage import encode
from service.tables.table import Table
from service.tables.windows import count_months, windows

Fit = dict[str, Any]

# Faults of the request or of the headers, which every fit would share.
_COMMON_FAULTS = ("invalid_request", "missing_column", "ambiguous_column", "unknown_role")


def plan_study(request: StudyRequest, settings: Settings) -> Plan:
    _check_fits(request.replications, settings)
    return Plan([{"replication": index + 1} for index in range(request.replications)])


def plan_batch(
    model: Model, request: BatchRequest, table: Table, settings: Settings
) -> tuple[Plan, list[Notice]]:
    """A fit for each group and window, and warnings. Each group has a slice of the table."""
    overall = _overall_moments(model, request, table, settings) if request.window else None
    parts = groups(table, request.group_by) if request.group_by else [(None, table)]
    fits: list[Fit] = []
    slices: list[bytes] = []
    for label, part in parts:
        own = list(_fits(model, request, part, overall))
        if not fits and "error" not in own[0]:
            _refuse_common_faults(model, request, part, own[0])
        fits += [{"group": label, "slice": len(slices) if label else None} | fit for fit in own]
        _check_fits(len(fits), settings)
        if label:
            slices.append(encode(part))
    if all("error" in fit for fit in fits):
        raise ProblemError("no_fits", f"No fit can run. {fits[0]['error']}")
    return Plan(fits, slices), list(_left_over(fits, overall))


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
        _check_fits(count_months(found), settings)
    return found


def _fits(
    model: Model, request: BatchRequest, part: Table, overall: np.ndarray | None
) -> Iterator[Fit]:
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
    span = dict(
        zip(("start", "end"), _cells(own[[0, -1]]) if own.size else (None, None), strict=True)
    )
    if not own.size:
        yield span | {"error": "No row lies between data.start and data.end."}
    elif request.window is None or overall is None:
        yield span | _given_bounds(model, request)
    else:
        own = np.maximum(own, overall[0])
        starts, ends = map(_cells, windows(own, overall, request.window, events=model.events))
        yield from ({"start": s, "end": e} for s, e in zip(starts, ends, strict=True))
        if not ends:
            yield span | {
                "error": f"The data, from {show(own[0])} to {show(own[-1])}, holds no window of "
                f"{request.window.months} months."
            }


def _given_bounds(model: Model, request: BatchRequest) -> Fit:
    """Events are observed between the request's bounds, and not between their own dates."""
    data = request.calibrate.data
    bounds = data.model_dump(mode="json", include={"start", "end"}, exclude_none=True)
    return bounds if model.events else {}


def _left_over(fits: list[Fit], overall: np.ndarray | None) -> Iterator[Notice]:
    last = max((fit["end"] for fit in fits if "error" not in fit), default=None)
    if overall is not None and last != _cells(overall[-1:])[0]:
        yield Notice(
            code="rows_after_last_window",
            message=f"The last window ends at {last}, and the data at {show(overall[-1])}: "
            "what follows is less than one step, and is in no fit.",
        )


def _refuse_common_faults(model: Model, request: BatchRequest, part: Table, fit: Fit) -> None:
    try:
        prepare(model, fit_request(request, fit), part)
    except ProblemError as error:
        if error.problem.code in _COMMON_FAULTS:
            raise


def _cells(values: np.ndarray) -> list[Any]:
    return list((values.astype(str) if values.dtype == DAY else values).tolist())


def _check_fits(count: int, settings: Settings) -> None:
    if count > settings.max_fits:
        raise limit_exceeded("fits", count, "max_fits", settings.max_fits)
