"""Rating histories as dated transitions, and the issuers in each rating before each date."""

import numpy as np

from service.models.rating_migration.inputs.histories import Histories, report_spells, row_listing
from service.models.rating_migration.inputs.holdings import holdings_of, rated_of
from service.models.rating_migration.inputs.periods import Periods
from service.models.rating_migration.inputs.prepared import Actions, RatingMigrationInputs
from service.models.rating_migration.symbols import Scale
from service.models.shared.observation import Observation, require_size, steps_between
from service.tables.core.columns import DAY
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.sample import Sample


def read_actions(
    sample: Sample, histories: Histories, window: Observation, scale: Scale, period: float | None
) -> RatingMigrationInputs:
    """`period` is the years over which the hidden state holds, if it does."""
    inside = sample.moments[window.rows].clip(window.start, window.end)
    times = np.concatenate([[window.start], inside, [window.end]])
    distinct = np.append(True, times[1:] != times[:-1])
    # For each row that stands: its moment, −1 before the window, and one past the last after it.
    places = np.concatenate([[-1], np.cumsum(distinct)[1:-1] - 1, [distinct.sum()]])
    moments = places[np.clip(histories.rows - window.rows.start + 1, 0, len(places) - 1)]
    steps = steps_between(times[distinct])
    require_size(len(steps), len(scale.ratings), "ratings")
    issuers = _count_issuers(histories, moments, len(steps), scale)

    observed = (moments >= 0) & (moments < len(steps))
    moved = _transitions(sample, histories, observed, steps @ issuers[:-1], scale)
    report_spells(sample, histories, observed, scale)
    known = moments < len(steps)
    rated = (histories.ratings < scale.default) & known
    rated &= histories.next_rows >= window.rows.start
    withdrawn = observed & (histories.previous < scale.default)
    withdrawn &= histories.ratings == scale.withdrawn
    years = (sample.moments[histories.rows] - window.start).astype(float)
    years /= DAYS_PER_YEAR if times.dtype == DAY else 1
    sources, targets = histories.previous[moved], histories.ratings[moved]
    return RatingMigrationInputs(
        seen=Actions(times[distinct], steps, issuers, moments[moved], sources, targets),
        clock=sample.timeline.role,
        end=window.end,
        periods=Periods.between(times, period) if period else None,
        rated=rated_of(histories, known & (histories.next_rows >= window.rows.stop), scale),
        holdings=holdings_of(histories, years, known, scale, steps.sum()),
        histories=int(np.count_nonzero(np.bincount(histories.issuers[rated]))),
        withdrawals=np.bincount(histories.previous[withdrawn], minlength=scale.default),
        symbols=histories.symbols,
    )


def _count_issuers(
    histories: Histories, moments: np.ndarray, count: int, scale: Scale
) -> np.ndarray:
    """Each row takes one issuer from its previous rating to its new one."""
    width = scale.withdrawn + 1
    arrivals, departures = (
        np.bincount((moments + 1) * width + ratings, minlength=(count + 2) * width)
        for ratings in (histories.ratings, histories.previous)
    )
    changes = (arrivals - departures).reshape(-1, width)[:-1, : scale.default]
    return np.cumsum(changes, axis=0, dtype=float)


def _transitions(
    sample: Sample, histories: Histories, observed: np.ndarray, years: np.ndarray, scale: Scale
) -> np.ndarray:
    """The rows that are transitions, given each rating's issuer-years."""
    moved = observed & (histories.previous < scale.default) & (histories.ratings <= scale.default)
    moved = np.flatnonzero(moved & (histories.ratings != histories.previous))
    exposed = years[histories.previous[moved]] > 0
    if not exposed.all():
        sample.warn(
            "transitions_without_exposure",
            "Not counted, since they leave on the first date a rating that nobody holds after it: "
            f"{row_listing(sample, histories.rows[moved[~exposed]])}.",
        )
    return moved[exposed]
