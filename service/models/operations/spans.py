"""The stretches of one group's data that a batch or a backtest fits."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from service.models.model import Model
from service.models.operations.months import add_months, as_moment, cell, last_by, month_end
from service.schemas.campaigns import DividedRequest, Window
from service.schemas.problems import ProblemError
from service.store.pieces import PlannedFit
from service.tables.core.columns import show
from service.tables.core.table import Table
from service.tables.selection.by_role import moments
from service.tables.selection.windows import count_months, windows

# Faults of the request or of the headers, which every fit would share.
COMMON_FAULTS = ("invalid_request", "missing_column", "ambiguous_column", "unknown_role")
NO_ROWS = "No row lies between data.start and data.end."
_OFF_THE_STEPS = (
    " that ends in a month with a row. Windows step from the first month of all the data: "
    "change window.step_months, or list window.ends"
)


def spans(
    model: Model, request: DividedRequest, part: Table, overall: np.ndarray | None
) -> Iterator[PlannedFit]:
    """A group's windows; or an entry with an `error`, so that no group goes unreported.

    `overall` holds the whole table's moments, and is given if there are windows.
    """
    data = request.data
    try:
        # Events before `start` tell that the group was already observed then.
        own = moments(part, data.model_copy(update={"start": None}) if model.events else data)
    except ProblemError as error:
        if error.problem.code in COMMON_FAULTS:
            raise
        yield failed(error.problem.code, error.problem.detail)
        return
    if not own.size:
        yield failed("no_rows", NO_ROWS)
        return
    whole = PlannedFit(start=cell(own[0]), end=cell(own[-1]))
    if (window := request.window) is None or overall is None:
        # Events are observed between the request's bounds, and not between their own dates.
        bounds: Any = data.model_dump(mode="json", include={"start", "end"}, exclude_none=True)
        yield whole | bounds if model.events else whole
        return
    own = np.maximum(own, overall[0])
    if window.ends is not None:
        for end in _listed_ends(window, overall):
            yield _ending_at(end, window, own, overall, model.events)
        return
    starts, ends = windows(own, overall, window, events=model.events)
    yield from (PlannedFit(start=cell(s), end=cell(e)) for s, e in zip(starts, ends, strict=True))
    if not ends.size:
        long_enough = count_months(own) >= window.months
        yield _no_window(own, window, _OFF_THE_STEPS if long_enough else "") | whole


def failed(code: str, reason: str) -> PlannedFit:
    return {"start": None, "end": None, "error": reason, "error_code": code}


def _listed_ends(window: Window, overall: np.ndarray) -> np.ndarray:
    if window.ends is None or window.ends == "last":
        return overall[-1:]
    return np.unique([as_moment(end, overall, "window.ends") for end in window.ends])


def _ending_at(
    end: Any, window: Window, own: np.ndarray, overall: np.ndarray, events: bool
) -> PlannedFit:
    """Samples run between their last observations by the two dates, and events between those."""
    missing = _no_window(own, window, f" that ends at {show(end)}") | {"end": cell(end)}
    start, opening = add_months(end, -window.months), month_end(own[0])
    if month_end(start) < opening or end > (overall[-1] if events else month_end(overall[-1])):
        return missing
    start = opening if window.expanding else start
    if events:
        return {"start": cell(start), "end": cell(end)}
    last = last_by(own, end)
    if add_months(last, 1) < last_by(overall, end):
        return missing
    return {"start": cell(last_by(own, start)), "end": cell(last)}


def _no_window(own: np.ndarray, window: Window, which: str = "") -> PlannedFit:
    return failed(
        "no_window",
        f"The data, from {show(own[0])} to {show(own[-1])}, holds no window of "
        f"{window.months} months{which}.",
    )
