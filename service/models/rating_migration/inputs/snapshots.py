"""Ratings that were recorded on set dates, as pairs of an issuer's consecutive snapshots.

What happened between two snapshots is not known. An issuer that is withdrawn, or has no later
snapshot, is censored at its last rating.
"""

import numpy as np

from service.models.rating_migration.inputs.histories import Histories, report_spells, row_listing
from service.models.rating_migration.inputs.holdings import holdings_of, rated_of
from service.models.rating_migration.inputs.periods import MONTH, NEAR, Periods, in_whole_months
from service.models.rating_migration.inputs.prepared import RatingMigrationInputs, Snapshots
from service.models.rating_migration.symbols import Scale
from service.models.shared.covariates import calendar_years
from service.models.shared.observation import Observation, require_size
from service.tables.core.columns import DAY
from service.tables.core.table import quote
from service.tables.selection.sample import Sample

_FEWEST_PAIRS = 5


def read_snapshots(
    sample: Sample, histories: Histories, window: Observation, scale: Scale, period: float | None
) -> RatingMigrationInputs:
    """`period` is the years over which the hidden state holds; by default the usual step."""
    moments = sample.moments[histories.rows]
    times, dated = calendar_years(moments), moments.dtype == DAY
    known = histories.rows < window.rows.stop
    if not known.any():
        raise sample.timeline.empty_window()
    gaps = np.diff(times, prepend=times[0])
    gaps = in_whole_months(gaps) if dated else gaps.round(9)
    observed = known & (moments > window.start)
    at_risk = observed & (histories.previous < scale.default)
    paired = at_risk & (histories.ratings <= scale.default)
    report_spells(sample, histories, observed, scale)

    step = _usual_step(gaps[at_risk], dated)
    distinct, sizes = np.unique(times[known], return_counts=True)
    latest = known & (histories.next_rows >= window.rows.stop)
    current = latest & (times > distinct[-1] - step + min(NEAR, step / 2))
    periods, places = lay_periods(
        times[paired], distinct[-1], period or step, distinct[sizes.argmax()], dated
    )
    gone = latest & ~current & (histories.ratings < scale.default) & (moments >= window.start)
    if gone.any():
        sample.warn(
            "left_the_snapshots",
            "An issuer with no later snapshot is censored at its last one: "
            f"{row_listing(sample, histories.rows[gone])}.",
        )
    exits = np.append(histories.previous[at_risk & ~paired], histories.ratings[gone])
    sources, targets = histories.previous[paired], histories.ratings[paired]
    origin = (times - gaps)[paired].min() if paired.any() else distinct[-1]
    years = _since(times, max(origin, periods.edges[0]), dated)
    counted = paired | np.roll(paired, -1) | current | gone
    counted &= histories.ratings < scale.default
    return RatingMigrationInputs(
        seen=add_up(places, gaps[paired], sources, targets, None, scale),
        clock=sample.timeline.role,
        end=moments[known].max(),
        periods=periods,
        rated=rated_of(histories, current, scale),
        holdings=holdings_of(histories, years, known, scale, None),
        histories=len(np.unique(histories.issuers[counted])),
        withdrawals=np.bincount(exits, minlength=scale.default),
        unfollowed_years=gaps[at_risk & ~paired].sum() + step * gone.sum(),
        symbols=histories.symbols,
    )


def lay_periods(
    ends: np.ndarray, last: float, years: float, anchor: float, dated: bool
) -> tuple[Periods, np.ndarray]:
    """Equal periods up to the time `last`, and for each span's end the one that it lies in."""
    slack = min(NEAR, years / 4)
    periods = Periods.covering(ends.min(initial=last) - slack, last - slack, years, anchor, dated)
    return periods, (periods.edges.searchsorted(ends - slack) - 1).clip(0, len(periods) - 1)


def add_up(
    periods: np.ndarray,
    years: np.ndarray,
    sources: np.ndarray,
    targets: np.ndarray,
    weights: np.ndarray | None,
    scale: Scale,
) -> Snapshots:
    """One matrix of counts for each period and length of span."""
    lengths, kinds = np.unique(years, return_inverse=True)
    width, size = max(len(lengths), 1), scale.default * scale.withdrawn
    spans, places = np.unique(periods * width + kinds, return_inverse=True)
    require_size(len(spans), size, "pairs of ratings")
    cells = places * size + sources * scale.withdrawn + targets
    counts = np.bincount(cells, weights, len(spans) * size).astype(float)
    return Snapshots(
        spans // width, lengths[spans % width], counts.reshape(-1, scale.default, scale.withdrawn)
    )


def warn_of_lost_defaults(sample: Sample, inputs: RatingMigrationInputs, scale: Scale) -> None:
    """A defaulter is often withdrawn before the next snapshot, and is then censored."""
    held = np.flatnonzero(inputs.seen.issuer_years + inputs.withdrawals)
    if not held.size:
        return
    exits, defaults = inputs.withdrawals[held[-1]], inputs.seen.moves[held[-1], -1]
    if exits > defaults:
        sample.warn(
            "defaults_lost",
            f"Of the issuers in the worst rating, {quote(scale.ratings[held[-1]])}, {exits:,.0f} "
            f"were withdrawn or left the data, and only {defaults:,} were seen in default. A "
            "defaulter is often withdrawn before the next snapshot, so the default probabilities "
            "may be far too low. Record each defaulter as D, or give a column default_date.",
        )


def warn_if_snapshots(sample: Sample, histories: Histories, window: Observation) -> None:
    """For data that is read as actions: most rows follow on the next date, and many repeat."""
    later = np.flatnonzero(~histories.opening & (histories.rows < window.rows.stop))
    repeats = np.count_nonzero(histories.ratings[later] == histories.previous[later])
    if len(later) < _FEWEST_PAIRS or repeats < len(later) / 3:
        return
    times = calendar_years(sample.moments[histories.rows])
    gaps = times[later] - times[later - 1]
    usual = np.median(gaps)
    regular = np.mean(np.abs(gaps - usual) < NEAR) > 0.7
    shared = len(np.unique(times[later])) < len(later) / 2
    if regular and shared and usual > MONTH - NEAR:
        sample.warn(
            "looks_like_snapshots",
            f"The column {quote(sample.header(sample.timeline.role))} has the issuers on the same "
            f"dates, about {12 * usual:.0f} months apart, and {repeats / len(later):.0%} of the "
            "rows repeat a rating, as snapshots do. They were read as dated actions, which "
            "misstates default probabilities and keeps the issuers that left at risk. Set "
            'observation to "snapshots".',
        )


def _usual_step(gaps: np.ndarray, dated: bool) -> float:
    if not gaps.size:
        return 1.0
    step = float(np.quantile(gaps, 0.5, method="higher"))
    return round(step / MONTH) / 12 if dated and step > MONTH else step


def _since(times: np.ndarray, origin: float, dated: bool) -> np.ndarray:
    years = times - origin
    return np.where(np.abs(years) < NEAR, 0.0, in_whole_months(years)) if dated else years
