"""What a model declares for its backtests: its baseline, its defaults and how outcomes are read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from service.tables.core.columns import DAY
from service.tables.core.table import Table
from service.tables.selection.timeline import YEARS_SLACK

# A value stands for the end of a period if it is older by no more than this share of the period.
_STALE_SHARE = 0.1
# Or, in data with dates, by no more than a long weekend.
_STALE_DAYS = 4


@dataclass(frozen=True)
class Period:
    """What a forecast covers: after `origin`, up to and with `end`. Both are dates, or years."""

    origin: Any
    end: Any
    # The request's `horizon`.
    years: float

    def holds(self, moments: np.ndarray) -> np.ndarray:
        """Which of the moments lie in the period."""
        if moments.dtype == DAY:
            return (moments > self.origin) & (moments <= self.end)
        return (moments > self.origin + YEARS_SLACK) & (moments <= self.end + YEARS_SLACK)

    def closing(self, moments: np.ndarray, values: np.ndarray) -> np.ndarray:
        """[name]: the last of `values` [moment, name] near the period's end, or else NaN."""
        slack = _STALE_SHARE * np.asarray(self.end - self.origin).astype(float)
        if moments.dtype == DAY:
            slack = np.maximum(slack, _STALE_DAYS)
        recent = values[self.holds(moments) & ((self.end - moments).astype(float) <= slack)]
        closing = np.full(values.shape[1], np.nan)
        for row in recent:
            closing = np.where(np.isnan(row), closing, row)
        return closing


@dataclass(frozen=True, kw_only=True)
class Backtesting:
    """A model's part in a backtest, but for the forecast, which is its handler's."""

    # Ends the sentence "Better than ...", such as "one regime".
    baseline: str
    # The score that decides the verdict, where the usual one cannot tell the two apart.
    score: str | None = None
    # Takes the calibration's request with no window, the whole table, a period and the names that
    # were forecast. Gives what followed for each: its defaults, or its value at the end; with no
    # names, the one count. NaN is unknown. Without it, a request must give `outcomes`.
    observe: Callable[[Any, Table, Period, Sequence[str]], np.ndarray] | None = None
    # Whether a request may give `outcomes`. They then take the place of `observe`.
    takes_outcomes: bool = False
    # Options of the calibration, where the request leaves them out.
    defaults: Mapping[str, Any] = field(default_factory=dict)
    # Options of the calibration for which any other value is refused.
    fixed: Mapping[str, Any] = field(default_factory=dict)
    # Takes the calibration's request, the whole table and a period, and gives what was known at
    # the origin. By default that is each row, own or joined, dated up to the origin.
    known: Callable[[Any, Table, Period], Table] | None = None
    # True where `prepare` takes no value from after `data.end`, as the model's tests must hold,
    # and a fit is so quick that cutting the table at each origin would double its cost.
    reads_no_later_row: bool = False
