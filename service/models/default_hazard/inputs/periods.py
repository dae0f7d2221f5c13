"""Lays the rows on equal periods. A period is the smallest step, and a row's date is its end."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from service.models.default_hazard.parameters import MAX_PERIODS, SHORTEST_PERIOD
from service.models.shared.covariates import calendar_years, usual_step
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, show
from service.tables.selection.clock import DAYS_PER_YEAR, MONTH_SLACK_DAYS
from service.tables.selection.sample import Sample

# A step may miss a whole number of periods by this share of one.
_SLACK = 0.2


@dataclass(frozen=True)
class Periods:
    """Periods count from 0, through any gaps."""

    years: float
    # Each row's period.
    of_row: np.ndarray
    # The distinct periods of the rows, each with its last date or time, and its end on the clock
    # of `calendar_years`.
    used: np.ndarray
    moments: np.ndarray
    ends: np.ndarray

    def end(self, periods: Any) -> Any:
        """The ends of any periods, on the clock of `calendar_years`."""
        inside = np.clip(periods, 0, self.used[-1])
        return np.interp(inside, self.used, self.ends) + (periods - inside) * self.years

    def edges(self, first: int, count: int) -> np.ndarray:
        return self.end(np.arange(first - 1, first + count))

    def date(self, period: int) -> str | None:
        """The last day of any period; None for data with no dates."""
        if self.moments.dtype != DAY:
            return None
        months, share = divmod(12 * (self.end(period) - 1969) + 1e-6, 1)
        first, following = (np.datetime64(int(months) + k, "M").astype(DAY) for k in (0, 1))
        return str(first + int(share * (following - first).astype(int) + 0.5) - 1)


def read_periods(sample: Sample, years: float | None = None) -> Periods:
    """`years` is the period that the parameters have, if there are any."""
    ends = calendar_years(sample.grid)
    months = np.rint(12 * ends) / 12
    slack = MONTH_SLACK_DAYS / DAYS_PER_YEAR if sample.grid.dtype == DAY else 1e-9
    elapsed = ends
    if sample.data.periods_per_year is not None:
        elapsed = np.arange(len(ends)) / sample.data.periods_per_year
    elif np.abs(ends - months).max() <= slack:
        # Firms' last trading days of one month may differ.
        elapsed = ends = months
    elif sample.grid.dtype == DAY:
        elapsed = _elapsed(sample.grid)
    steps = np.diff(elapsed)
    smallest = round(float(steps[steps > 0].min()) * 12, 8) / 12 if steps.any() else None
    period = years or smallest or 1 / (sample.data.periods_per_year or 1)
    _check(sample, steps, period, smallest if years else None)
    places = np.append(0, np.cumsum(np.rint(steps / period))).astype(np.int64)
    last = np.append(places[1:] != places[:-1], True)
    if years is None and usual_step(places[last]) > 1.5:
        sample.warn(
            "sparse_periods",
            f"A period is the smallest step, {period:.3g} years, which ends at "
            f"{show(sample.grid[1:][np.diff(places) == 1][0])}. Most steps are longer, and yet "
            "each row is taken to cover one period. Check that date.",
        )
    return Periods(period, places[sample.grid_index], places[last], sample.grid[last], ends[last])


def _elapsed(dates: np.ndarray) -> np.ndarray:
    """In whole months if the dates are that far apart, as the 15th of each is."""
    years = (dates - dates[0]).astype(float) / DAYS_PER_YEAR
    months = np.rint(12 * years) / 12
    monthly = np.abs(years - months).max() <= MONTH_SLACK_DAYS / DAYS_PER_YEAR
    return months if monthly and np.diff(months).all() else years


def _check(sample: Sample, steps: np.ndarray, period: float, smallest: float | None) -> None:
    """`smallest` is the data's own step, where the period is the parameters'."""
    if smallest is not None and abs(smallest / period - 1) > _SLACK:
        raise ProblemError(
            "irregular_periods",
            f"The data's period is {smallest:.4g} years, and parameters.period_years is "
            f"{period:.4g}. Send data with the period that the model was fitted on.",
        )
    if not SHORTEST_PERIOD <= period <= 100 or steps.sum() >= MAX_PERIODS * period:
        raise ProblemError(
            "irregular_periods",
            f"A period is the smallest step between rows, here {period * DAYS_PER_YEAR:.4g} days. "
            f"It must be from a week to 100 years, and the data at most {MAX_PERIODS:,} periods "
            "long. Date each row by the end of its year, quarter or month.",
        )
    counts = steps / period
    if (odd := (steps > 0) & (np.abs(counts - np.maximum(np.rint(counts), 1)) > _SLACK)).any():
        first = int(odd.argmax())
        raise ProblemError(
            "irregular_periods",
            f"A period is {period:.4g} years, but from {show(sample.grid[first])} to "
            f"{show(sample.grid[first + 1])} is {counts[first]:.3g} periods. Date each row by the "
            "end of its period, or set data.periods_per_year if each date is one step.",
        )
