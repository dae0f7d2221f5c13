"""A long or wide table as the panel of `correlated-diffusion`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from service.models.correlated_diffusion.own import names_to_fit, names_with_parameters
from service.models.correlated_diffusion.parameters import MAX_VALUE, Structure, Transform
from service.models.correlated_diffusion.requests import (
    CorrelatedDiffusionCalibrate,
    CorrelatedDiffusionEvaluate,
)
from service.models.correlated_diffusion.roles import ROLES, SERIES
from service.models.shared.backtesting import Period
from service.models.shared.closing import closing_values
from service.models.shared.inputs import Inputs
from service.schemas.problems import ProblemError
from service.tables.core.columns import show
from service.tables.core.table import Table, listing, quote
from service.tables.meaning.roles import missing_role
from service.tables.selection.by_role import select
from service.tables.selection.panels import panel, refuse_cells
from service.tables.selection.sample import Sample

# One more than the drift has coefficients, which could otherwise fit every common shock.
_MIN_INTERVALS = {"zero_drift": 1, "constant_drift": 2, "mean_reverting": 3}
_SHORTEST_STEP = 1e-12
_STALE_SHARE = 0.2


@dataclass(frozen=True, kw_only=True)
class CorrelatedDiffusionInputs(Inputs):
    """The names and the dates that have any value."""

    names: tuple[str, ...]
    # [date, name], after the transform, with NaN where a name is not seen.
    values: np.ndarray
    steps: np.ndarray
    time_column: dict[str, np.ndarray]
    steps_left_out: int
    # Those that a calibration fits.
    structures: tuple[Structure, ...]


def prepare(
    request: CorrelatedDiffusionCalibrate | CorrelatedDiffusionEvaluate, table: Table
) -> CorrelatedDiffusionInputs:
    assert request.data is not None
    sample = select(table, request.data, ROLES)
    names, values, dates = _without_blanks(sample, *_read(sample, request.applied_transform))
    if isinstance(request, CorrelatedDiffusionCalibrate):
        kept, structures = names_to_fit(sample, request, names, values)
    else:
        kept, structures = names_with_parameters(sample, request, names), ()
    if not kept.all():
        rows = ~np.isnan(values[:, kept]).all(axis=1)
        names, values, dates = tuple(compress(names, kept)), values[np.ix_(rows, kept)], dates[rows]
    seen = ~np.isnan(values)
    if isinstance(request, CorrelatedDiffusionCalibrate):
        _check_calibration(sample, request, names, seen)
    else:
        _check_evaluation(sample, request, names, seen)
    _warn_of_stale_values(sample, values, seen)
    return CorrelatedDiffusionInputs(
        names=names,
        values=values,
        steps=_steps(sample, dates),
        time_column={role: grid[dates] for role, grid in sample.time_column().items()},
        steps_left_out=_count_left_out(sample, seen, request.lag),
        structures=structures,
        warnings=sample.warnings,
        settings=sample.settings,
    )


def observe(
    request: CorrelatedDiffusionCalibrate, table: Table, period: Period, names: Sequence[str]
) -> np.ndarray:
    """Each name's value at the end of a backtest's period."""
    observed = closing_values(table, request.data, ROLES, "value", period, names)
    return np.where(observed > 0, observed, np.nan) if request.transform == "log" else observed


def _read(sample: Sample, transform: Transform) -> tuple[tuple[str, ...], np.ndarray]:
    if not sample.has("name") and len(sample) >= 2 * len(sample.grid):
        raise missing_role(sample.table, SERIES)
    names, values = panel(sample, "value")
    refuse_cells(sample, "value", names, np.abs(values) > MAX_VALUE, f"be within ±{MAX_VALUE:g}")
    if transform == "log":
        refuse_cells(sample, "value", names, values <= 0, "be positive to have a logarithm")
        np.log(values, out=values)
    return names, values


def _without_blanks(
    sample: Sample, names: tuple[str, ...], values: np.ndarray
) -> tuple[tuple[str, ...], np.ndarray, np.ndarray]:
    """The names and values that are left, and the positions of their dates in the grid."""
    blank = np.isnan(values)
    kept, dates = ~blank.all(axis=0), np.flatnonzero(~blank.all(axis=1))
    if not dates.size:
        raise ProblemError("no_rows", "Every value of the selected data is blank.")
    if not kept.all():
        empty = listing(compress(names, ~kept))
        sample.warn("blank_series", f"Left out, because they have no value: {empty}.")
    if len(dates) < len(values):
        first = show(sample.grid[blank.all(axis=1).argmax()])
        sample.warn(
            "blank_dates",
            f"No name has a value on {len(values) - len(dates):,} of the dates, first on {first}. "
            "A step across such a date counts as one longer step.",
        )
    if len(dates) < len(values) or not kept.all():
        values = values[np.ix_(dates, kept)]
    return tuple(compress(names, kept)), values, dates


def _steps(sample: Sample, dates: np.ndarray) -> np.ndarray:
    if len(dates) < 2:
        return np.empty(0)
    steps = np.add.reduceat(sample.steps[: dates[-1]], dates[:-1])
    if steps.min() < _SHORTEST_STEP:
        raise ProblemError(
            "duplicate_dates",
            f"The time {show(sample.grid[dates[steps.argmin()]])} and the next differ by only "
            f"{steps.min():.3g} years. Round the times, so that the names share them.",
        )
    return steps


def _counts(seen: np.ndarray, lag: int) -> np.ndarray:
    """How many names are seen at both ends of each interval."""
    return np.count_nonzero(seen[:-lag] & seen[lag:], axis=1)


def _check_calibration(
    sample: Sample, request: CorrelatedDiffusionCalibrate, names: tuple[str, ...], seen: np.ndarray
) -> None:
    if len(names) < 2:
        raise ProblemError(
            "too_few_names",
            f"A correlation needs at least two series, and the data has only {quote(names[0])}. "
            "Send a column of names beside the values, or one column for each series.",
        )
    needed = _MIN_INTERVALS[request.dynamics]
    sample.require_dates(needed + request.lag, f"{request.dynamics} with lag {request.lag}")
    for lag in {1, request.lag}:
        counts = _counts(seen, lag)
        apart = "consecutive dates" if lag == 1 else f"dates that are {lag} apart"
        if counts.max(initial=0) < 2:
            raise ProblemError(
                "too_little_overlap",
                f"No two names are both seen on the same two {apart}, so nothing shows how they "
                "move together. Put the series on common dates, such as month ends.",
            )
        if (intervals := np.count_nonzero(counts)) < needed:
            raise ProblemError(
                "too_few_rows",
                f"{request.dynamics} needs at least {needed} pairs of {apart} with a name seen on "
                f"both, and the data has {intervals}. Send more rows, or fill the holes.",
            )


def _check_evaluation(
    sample: Sample, request: CorrelatedDiffusionEvaluate, names: tuple[str, ...], seen: np.ndarray
) -> None:
    current = set(compress(names, seen[-1]))
    held = request.held
    if missing := [name for name in held if name not in current]:
        raise ProblemError(
            "unknown_name",
            f"portfolio lists {listing(missing)}, with no value on the data's last date. The names "
            f"that have one are {listing(compress(names, seen[-1]))}. Correct the name, or set "
            "data.end to a date on which it has a value.",
        )
    widest = max(_counts(seen, lag).max(initial=0) for lag in {1, request.lag})
    try:
        request.parameters.check_names(int(widest))
        request.check_names(len(held if request.portfolio else current))
    except ValueError as error:
        raise ProblemError("invalid_request", f"With this data, {error}.") from None
    if not request.portfolio and len(current) < len(names):
        sample.warn(
            "names_left_out",
            "Not forecast, because they have no value on the last date: "
            f"{listing(compress(names, ~seen[-1]))}.",
        )


def _count_left_out(sample: Sample, seen: np.ndarray, lag: int) -> int:
    """Counts the intervals that start on a value and end in a hole, and warns of them."""
    last = len(seen) - 1 - seen[::-1].argmax(axis=0)
    ends = np.arange(lag, len(seen))[:, None]
    count = int(np.count_nonzero(seen[:-lag] & ~seen[lag:] & (ends < last)))
    if count:
        sample.warn(
            "steps_left_out",
            f"Steps left out because a series has a hole: {count:,}. A step counts only where "
            f"the name is seen at both of its ends, as in {_counts(seen, lag).sum():,} others.",
        )
    return count


def _warn_of_stale_values(sample: Sample, values: np.ndarray, seen: np.ndarray) -> None:
    share = np.count_nonzero(values[1:] == values[:-1]) / max(_counts(seen, 1).sum(), 1)
    if share > _STALE_SHARE:
        sample.warn(
            "stale_values",
            f"{share:.0%} of the values repeat the one before, which a diffusion never does. "
            "Stale quotes distort the correlation; a lag above 1 lessens that.",
        )
