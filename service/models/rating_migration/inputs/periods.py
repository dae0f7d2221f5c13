"""The equal periods over which the hidden state and the covariates hold."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from service.models.shared.covariates import SLACK, calendar_years
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY

MONTH = 1 / 12
MAX_PERIODS = 12_000
# In years: a date this near to another, as a month's last working day to its end, stands for it.
NEAR = 4.5 / 365


@dataclass(frozen=True)
class Periods:
    """Period k runs from after `edges[k]` to `edges[k + 1]`, in `calendar_years`."""

    years: float
    edges: np.ndarray
    dated: bool

    @classmethod
    def covering(cls, first: float, last: float, years: float, anchor: float, dated: bool) -> Self:
        """From the period that holds the time `first` to that of `last`. One ends on `anchor`."""
        low, high = np.ceil((np.array([first, last]) - anchor - SLACK) / years)
        if high - low >= MAX_PERIODS:
            raise ProblemError(
                "too_large",
                f"The data spans {high - low + 1:,.0f} periods of {years:.3g} years, and the limit "
                f"is {MAX_PERIODS:,}. Check its dates, or narrow it with data.start.",
            )
        return cls(years, anchor + years * np.arange(low - 1, high + 1), dated)

    @classmethod
    def between(cls, times: np.ndarray, years: float) -> Self:
        """Calendar months, or their multiples, from the first date or time to the last."""
        start, end = calendar_years(times[[0, -1]])
        anchor = np.ceil((end - SLACK) / MONTH) * MONTH
        return cls.covering(min(start + 2 * SLACK, end), end, years, anchor, times.dtype == DAY)

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def bounds(self) -> np.ndarray:
        """The edges as the data has its time: dates, or years."""
        if not self.dated:
            return self.edges
        months = 12 * (self.edges - 1969)
        whole = np.ceil(months - SLACK).astype(np.int64) - 1
        first, following = ((whole + k).astype("datetime64[M]").astype(DAY) for k in (0, 1))
        days = np.round((months - whole) * (following - first).astype(float)).astype(np.int64)
        return first + (days - 1).astype("timedelta64[D]")


def in_whole_months(years: np.ndarray) -> np.ndarray:
    """Lengths of time, each taken as whole months if it is within a few days of them."""
    months = np.round(years / MONTH)
    return np.where((months > 0) & (np.abs(years - months * MONTH) < NEAR), months / 12, years)
