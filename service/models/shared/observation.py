"""The stretch of time over which a record of events is observed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from service.schemas.data import Moment
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, show
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.sample import Sample
from service.tables.selection.timeline import MAX_YEARS

# Of the matrix of exposures, [moment, type or rating].
MAX_CELLS = 40_000_000
# By chance, the wait after the last event passes this test about once in 70 records.
_RECENT_GAPS, _LONGER = 30, 1.25


@dataclass(frozen=True)
class Observation:
    """From `start` to `end`, inclusive, as dates or years. `rows` are the history's within it."""

    start: Any
    end: Any
    rows: slice

    @property
    def settings(self) -> dict[str, Any]:
        return {"origin": self.start.item(), "until": self.end.item()}

    def require_length(self) -> None:
        """Refuses an observation of no length, which can tell no rate."""
        if self.start == self.end:
            raise ProblemError(
                "too_few_rows",
                f"The observation starts and ends at {show(self.start)}, so it tells no rate. "
                "Send later rows, or say with until when it ended.",
            )


def observe(
    history: Sample, origin: Moment | None, until: Moment | None, *, continuous: bool = True
) -> Observation:
    """The narrowest bounds that the request gives, or else the first and the last row.

    A `continuous` record is watched until the end, so its silence after the last row counts.
    """
    first, last = history.moments[[0, -1]]
    starts = _bounds(history, {"origin": origin, "data.start": history.data.start})
    ends = _bounds(history, {"until": until, "data.end": history.data.end})
    start, end = max(starts, default=first), min(ends, default=last)
    if start > end:
        raise ProblemError(
            "invalid_window",
            f"The observation would start at {show(start)} and end before that, at {show(end)}. "
            f"The data runs from {show(first)} to {show(last)}.",
        )
    silent = continuous and end > last
    if silent and _is_long_silence(history.moments, end):
        history.warn(
            "until_past_data",
            f"The last row is at {show(last)}, and the observation ends at {show(end)}. The data "
            "is taken to say that nothing happened in between, which is longer than any recent "
            "gap between its rows, and lowers every rate. If the record only stops there, end the "
            "observation there.",
        )
    if silent and until is None:
        history.warn(
            "observed_past_data",
            f"The last row is at {show(last)}. From then to data.end, {show(end)}, the data is "
            "taken to say that nothing happened.",
        )
    rows = history.timeline.window(start.item(), end.item())
    if until is not None and end == ends[0] and rows.stop < len(history):
        history.warn(
            "rows_after_until", f"Rows after until, left out: {len(history) - rows.stop:,}."
        )
    return Observation(start, end, rows)


def steps_between(moments: np.ndarray) -> np.ndarray:
    """The years since the moment before, and 0 for the first."""
    gaps = np.diff(moments, prepend=moments[0])
    return gaps.astype(float) / DAYS_PER_YEAR if moments.dtype == DAY else gaps


def require_size(moments: int, columns: int, what: str) -> None:
    """Refuses a matrix of exposures that would not fit in memory."""
    if moments * columns > MAX_CELLS:
        raise ProblemError(
            "too_large",
            f"The data has {moments:,} times and {columns:,} {what}, and their product may be at "
            f"most {MAX_CELLS:,}. Use fewer {what}, or fewer rows.",
        )


def _is_long_silence(moments: np.ndarray, end: Any) -> bool:
    times = moments[np.append(True, moments[1:] != moments[:-1])]
    gaps = steps_between(np.append(times[-_RECENT_GAPS - 1 :], end))
    return bool(gaps[-1] > _LONGER * gaps[:-1].max())


def _bounds(history: Sample, fields: dict[str, Moment | None]) -> list[Any]:
    bounds = []
    for field, value in fields.items():
        if isinstance(value, float) and abs(value) > MAX_YEARS:
            raise ProblemError("invalid_window", f"{field} must be within {MAX_YEARS:,.0f} years.")
        if value is not None:
            bounds.append(np.asarray(history.timeline.moment(value, field))[()])
    return bounds
