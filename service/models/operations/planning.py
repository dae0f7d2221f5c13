"""What the plans of batches and backtests share: a fit for each group and window."""

import datetime as dt
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import numpy as np

from service.models.model import Model
from service.models.operations.groups import Group, divide
from service.models.operations.spans import COMMON_FAULTS, NO_ROWS, spans
from service.runtime.settings import Settings
from service.schemas.campaigns import DividedRequest
from service.schemas.problems import ProblemError
from service.store.pieces import Plan, PlannedFit, check_fits
from service.tables.core.table import Table
from service.tables.selection.by_role import moments
from service.tables.selection.windows import count_months


def plan_fits(
    model: Model,
    request: DividedRequest,
    table: Table,
    overall: np.ndarray | None,
    settings: Settings,
    *,
    adjust: Callable[[list[PlannedFit], Group], list[PlannedFit]],
    prepare: Callable[[PlannedFit, Table], object],
) -> Plan:
    """Each group has the fits that `adjust` makes of its windows.

    The first fit is prepared, so that what would fail them all is refused at once.
    """
    table, groups = divide(request, table)
    fits: list[PlannedFit] = []
    by_calendar: dict[Hashable, list[PlannedFit]] = {}
    checked = False
    for group in groups:
        if (windows := by_calendar.get(group.calendar)) is None:
            windows = list(spans(model, request, group.table, overall))
            # A fault in the dates is told with the number of its row.
            if group.calendar and windows[0].get("error_code") in (None, "no_rows", "no_window"):
                by_calendar[group.calendar] = windows
        own = adjust([group.place | span for span in windows], group)
        if not checked and (first := next(runnable(own), None)):
            _refuse_common_faults(prepare, first, group.table)
            checked = True
        fits += own
        check_fits(len(fits), settings)
    if fits and not checked:
        raise ProblemError("no_fits", f"No fit can run. {fits[0]['error']}")
    return Plan(fits, table)


def runnable(fits: list[PlannedFit]) -> Iterator[PlannedFit]:
    return (fit for fit in fits if "error" not in fit)


def overall_moments(
    model: Model, request: DividedRequest, table: Table, settings: Settings
) -> np.ndarray:
    """The moments that the windows are laid on. For events, `start` and `end` count among them."""
    data = request.data
    found = moments(table, data)
    if model.events:
        bounds = [bound for bound in (data.start, data.end) if bound is not None]
        found = np.unique(np.append(found, np.array(bounds, found.dtype)))
    if not found.size:
        raise ProblemError("no_rows", NO_ROWS)
    if model.events and request.window and request.window.ends is None:
        check_fits(count_months(found), settings)
    return found


def within(request: Any, fit: PlannedFit, *sides: str) -> Any:
    """A calibration or an evaluation, with its data cut to the fit's `start`, `end` or both."""
    bounds = {
        side: dt.date.fromisoformat(bound) if isinstance(bound, str) else bound
        for side, bound in (("start", fit["start"]), ("end", fit["end"]))
        if side in sides
    }
    return request.model_copy(update={"data": request.data.model_copy(update=bounds)})


def _refuse_common_faults(
    prepare: Callable[[PlannedFit, Table], object], fit: PlannedFit, part: Table
) -> None:
    try:
        prepare(fit, part)
    except ProblemError as error:
        if error.problem.code in COMMON_FAULTS:
            raise
