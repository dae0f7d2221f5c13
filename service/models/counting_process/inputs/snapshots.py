"""Totals for periods: each row has the events of the period that ends there, and its exposure."""

from typing import Any

import numpy as np

from service.models.counting_process.inputs.columns import (
    CountingProcessInputs,
    Request,
    read_counts,
    read_exposure,
    read_types,
    warn_of_running_totals,
)
from service.models.counting_process.roles import COHORT
from service.models.shared.observation import Observation, observe, require_size, steps_between
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, DAY, show
from service.tables.core.table import quote
from service.tables.meaning.roles import candidates
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.sample import Sample

# Steps count as equal within this ratio, as months do, and quarters that end on a trading day.
_EQUAL = 1.25
_MONTH_SLACK = 4 / DAYS_PER_YEAR
_FEWEST_PERIODS = 3
_FEWEST_TO_JUDGE = 6


def read_snapshots(request: Request, history: Sample) -> CountingProcessInputs:
    """A period has a moment for each type, of which the first carries its length."""
    counts = read_counts(history, blank=0)
    names, types = read_types(history, counts, request)
    period = period_of(request, history)
    rows = _rows_observed(request, history)
    sample, counts, types = history.keep(rows), counts[rows], types[rows]
    warn_of_running_totals(history, counts, types)
    require_size(
        len(sample.grid) * len(names), len(names) if sample.has("exposure") else 1, "types"
    )
    totals = _by_period(sample, types.clip(min=0), counts, len(names))
    cohorts, pools = np.ones((len(totals), 1)), np.zeros(len(names), np.int64)
    if sample.has("exposure"):
        cohorts, pools = _cohorts(request, sample, types, counts, len(names)), np.arange(len(names))
    # An obligor that defaults is at risk for half of the period, on average.
    at_risk = cohorts - totals / 2 if request.depleting else cohorts

    steps = np.append(np.inf, _steps(sample.grid))
    opens = steps > _EQUAL * period
    lengths = np.where(opens, period, steps)
    if (missing := opens[1:]).any():
        history.warn(
            "periods_missing",
            f"A period is {period:.3g} years, and {missing.sum():,} of the steps are longer, first "
            f"the one to {show(sample.grid[1:][missing][0])}. The time between counts as not "
            "observed. If nothing happened in it, add rows with a count of 0.",
        )

    # A period that does not follow another opens with a moment that has no exposure before it.
    def moments(opening: Any, each: np.ndarray) -> np.ndarray:
        flat = each.reshape(-1, *each.shape[2:])
        return np.insert(flat, np.flatnonzero(opens) * len(names), opening, axis=0)

    starts = _before(sample.grid[opens], period)
    first_type = np.arange(len(names)) == 0
    return CountingProcessInputs(
        type_names=names,
        time_column={
            history.timeline.role: moments(starts, sample.grid[:, None].repeat(len(names), 1))
        },
        steps=moments(np.append(0, steps[opens][1:] - period), np.outer(lengths, first_type)),
        types=moments(BLANK, np.tile(np.arange(len(names)), (len(totals), 1))),
        counts=moments(0, totals),
        exposure=moments(0, at_risk[:, None].repeat(len(names), 1)),
        pools=pools,
        last_exposure=cohorts[-1][pools],
        warnings=history.warnings,
        settings=history.settings
        | Observation(starts[0], sample.grid[-1], rows).settings
        | {"period_years": period},
    )


def period_of(request: Request, history: Sample) -> float:
    """The length of a period, in years."""
    steps = _steps(history.grid)
    if request.period_years is None and not steps.size:
        raise ProblemError(
            "too_few_rows", "The data has one period, so say how long it is with period_years."
        )
    period = request.period_years or float(np.median(steps[steps < _EQUAL * steps.min()]))
    if (steps * _EQUAL < period).any():
        raise ProblemError(
            "invalid_request",
            f"period_years is {period:g}, but two rows are only {steps.min():.3g} years apart, so "
            "their periods would overlap.",
        )
    return period


def warn_of_totals(history: Sample, counts: np.ndarray, has_origin: bool) -> None:
    """For rows that are read as events: says so if they look like totals for periods."""
    if len(history.grid) < _FEWEST_PERIODS:
        return
    steps = _steps(history.grid)
    if np.mean(steps < _EQUAL * steps.min()) < 0.9 or steps.min() < 5 / DAYS_PER_YEAR:
        return
    if not history.has("count"):
        if len(history) == len(history.grid) >= _FEWEST_TO_JUDGE:
            history.warn(
                "looks_like_totals",
                "The rows are evenly spaced, as totals for periods are, but no column was taken "
                "for their counts, so each was read as one event. If they are totals, name the "
                'column in data.roles.count, and set observation to "snapshots".',
            )
        return
    cohorts = history.has("exposure") or candidates(history.table, [COHORT], {})["exposure"]
    if counts[history.moments == history.moments[0]].any() and (cohorts or not has_origin):
        history.warn(
            "looks_like_totals",
            "The rows are evenly spaced, as totals for periods are, but the column "
            f"{quote(history.header('count'))} was read as events at those times. So the first "
            "period is lost, and an exposure holds only after its row. If they are totals, set "
            'observation to "snapshots".',
        )


def _rows_observed(request: Request, history: Sample) -> slice:
    """The periods that end after the start, and by the end. No bound adds time to them."""
    window = observe(history, request.origin, request.until, continuous=False)
    first = window.rows.start
    if request.origin is not None or history.data.start is not None:
        first += np.count_nonzero(history.moments[window.rows] <= window.start)
    if first >= window.rows.stop:
        raise ProblemError(
            "no_rows", f"No period ends after {show(window.start)} and by {show(window.end)}."
        )
    if first and history.data.start is None:
        history.warn("rows_before_origin", f"Rows of periods before origin, left out: {first:,}.")
    return slice(first, window.rows.stop)


def _cohorts(
    request: Request, sample: Sample, types: np.ndarray, counts: np.ndarray, size: int
) -> np.ndarray:
    """[period, type]. A row with no type gives every type's, and a type with no row has none."""
    values = read_exposure(sample)
    typed, given = types != BLANK, np.nan_to_num(values)
    cohorts = _by_period(sample, types.clip(min=0), given * typed, size)
    shared = np.bincount(sample.grid_index, given * ~typed)
    cohorts = np.where(cohorts > 0, cohorts, shared[:, None])
    own = np.where(np.isnan(values), shared[sample.grid_index], values)
    sample.require("exposure", ~np.isnan(values) | (own > 0), "be given for each period")
    sample.require("exposure", (own > 0) | (counts == 0), "be above 0 in a period with events")
    if request.depleting:
        sample.require("count", counts <= own, "not be more than the period's exposure")
    return cohorts


def _by_period(sample: Sample, types: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """[period, type]: the sum of the rows' values."""
    cells = sample.grid_index * size + types
    return np.bincount(cells, values, len(sample.grid) * size).reshape(-1, size)


def _steps(grid: np.ndarray) -> np.ndarray:
    """The years from each moment to the next. Dates that are whole months apart count months."""
    steps = steps_between(grid)[1:]
    months = np.round(steps * 12) / 12
    whole = grid.dtype == DAY and months.all() and (abs(steps - months) <= _MONTH_SLACK).all()
    return months if whole else steps


def _before(moments: np.ndarray, years: float) -> np.ndarray:
    return moments - (round(years * DAYS_PER_YEAR) if moments.dtype == DAY else years)
