"""Each row's obligors and defaults, and the checks that they make a history."""

import numpy as np

from service.models.default_hazard.inputs.periods import Periods
from service.models.default_hazard.parameters import ALL, MAX_SEGMENTS
from service.models.default_hazard.requests import MAX_OBLIGORS
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, Text, show
from service.tables.core.table import fold, quote
from service.tables.selection.sample import Sample

_FLAGS = {"true": 1.0, "yes": 1.0, "y": 1.0, "false": 0.0, "no": 0.0, "n": 0.0}


def read_counts(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """The obligors and the defaults, which are NaN where they are not known."""
    obligors, rule = np.ones(len(sample)), "be 0 or 1 where no column gives the obligors"
    if sample.has("obligors"):
        obligors, rule = sample.numbers("obligors"), "be a whole number from 0 to the obligors"
        whole = (obligors >= 0) & (obligors <= MAX_OBLIGORS) & (obligors % 1 == 0)
        sample.require("obligors", whole, f"be a whole number from 0 to {MAX_OBLIGORS:,}")
    if not sample.has("defaults"):
        return obligors, np.full(len(sample), np.nan)
    defaults = _defaults(sample)
    possible = (defaults >= 0) & (defaults <= obligors) & (defaults % 1 == 0)
    sample.require("defaults", possible | np.isnan(defaults), rule)
    return obligors, defaults


def _defaults(sample: Sample) -> np.ndarray:
    if sample.table.columns[sample.header("defaults")].kind == "text":
        text = sample.text("defaults")
        if set(map(fold, text.labels)) <= set(_FLAGS):
            return text.spread([_FLAGS[fold(label)] for label in text.labels], np.nan)
    return sample.numbers("defaults")


def read_segments(sample: Sample) -> Text:
    if not sample.has("segment"):
        return Text(np.zeros(len(sample), np.int32), (ALL,))
    segments = sample.text("segment")
    sample.require("segment", segments.codes != BLANK, "be given")
    if len(segments.labels) > MAX_SEGMENTS:
        raise ProblemError(
            "invalid_value",
            f"The column {quote(sample.header('segment'))} has {len(segments.labels):,} segments, "
            f"and the limit is {MAX_SEGMENTS}. Merge some, or set data.roles.segment to null.",
        )
    return segments


def read_firms(sample: Sample) -> Text | None:
    """The names, where each row is one firm and has one."""
    return sample.names() if sample.has("name") and not sample.has("obligors") else None


def check_firms(sample: Sample, firms: Text, periods: Periods, defaults: np.ndarray) -> None:
    """A firm has one row in a period, and none after its default."""
    order = np.argsort(firms.codes, kind="stable")
    same = np.diff(firms.codes[order]) == 0
    before, after = order[:-1][same], order[1:][same]
    steps = periods.of_row[after] - periods.of_row[before]
    if (twice := np.flatnonzero(steps == 0)).size:
        pair = np.array([before[twice[0]], after[twice[0]]])
        advice = "Remove one, or set data.roles.name to null if these are not firms."
        raise sample.duplicate(sample.positions[pair], f" for {quote(firms[pair[0]])}", advice)
    if (late := np.flatnonzero(defaults[before] == 1)).size:
        first = before[late[0]]
        raise ProblemError(
            "rows_after_default",
            f"{quote(firms[first])} defaults in {sample.place(first, 'defaults')}, and has a row "
            f"after that: {sample.place(after[late[0]], 'defaults')}. Only a firm's last row may "
            "hold its default. Remove the later rows, or rename a firm that has re-emerged.",
        )
    if steps.size and np.median(steps) > 1.5:
        raise ProblemError(
            "irregular_periods",
            f"A period is the smallest step between dates, {periods.years:.3g} years, but a firm's "
            f"rows are mostly {np.median(steps):g} periods apart, as when fiscal years end in "
            "different months. Give all rows of one year the same date, or a column year.",
        )


def check_cohorts(sample: Sample, segments: Text, periods: Periods) -> None:
    cells = periods.of_row * len(segments.labels) + segments.codes
    _, firsts, sizes = np.unique(cells, return_index=True, return_counts=True)
    if sizes.max() > 1:
        row = firsts[(sizes > 1).argmax()]
        sample.warn(
            "cohorts_pooled",
            f"Several rows have one period and segment, the first {quote(segments[row])} at "
            f"{show(sample.moments[row])}. All were counted. Check that none is a repeat or a "
            "total, or name the column that tells them apart with data.roles.segment.",
        )


def check_origins(sample: Sample, periods: Periods) -> None:
    """The rows of a backtest's `forecasts` must not look at the same months twice."""
    columns = sample.table.columns
    if "horizon" not in columns or sample.headers.get(sample.timeline.role) != "origin":
        return
    horizon = np.nanmax(columns["horizon"].numbers(), initial=0)
    if len(periods.used) > 1 and periods.years < 0.95 * horizon:
        raise ProblemError(
            "overlapping_origins",
            f"The backtest's origins are {12 * periods.years:.3g} months apart, and its horizon is "
            f"{12 * horizon:.3g} months, so its outcomes overlap and one default would count "
            f"several times. Run it again with window.step_months {round(12 * horizon)}.",
        )


def known_outcomes(sample: Sample, periods: Periods, defaults: np.ndarray) -> np.ndarray:
    """The rows with an outcome. A default is known before its period ends, and survival is not, so
    a period of firms that has blanks and no survivor is not yet known at all."""
    known = ~np.isnan(defaults)
    if known.all() or not sample.has("defaults"):
        return known
    if not sample.has("obligors"):
        blanks, survivors = (np.bincount(periods.of_row, rows) for rows in (~known, defaults == 0))
        known &= ((blanks == 0) | (survivors > 0))[periods.of_row]
    first, unknown = int(known.argmin()), np.count_nonzero(~known)
    early = (~known & (periods.of_row < periods.of_row[known].max(initial=-1))).any()
    sample.warn(
        "blank_outcomes" if early else "outcomes_unknown",
        f"The outcome is not known in {unknown:,} rows, the first {sample.place(first, 'defaults')}"
        ". They were left out of the fit. If a blank means no default, write 0.",
    )
    return known
