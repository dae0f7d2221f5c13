"""Who held which rating, and until when: what cohorts and a portfolio take from the histories."""

import numpy as np

from service.models.rating_migration.inputs.histories import Histories
from service.models.rating_migration.inputs.prepared import Holdings, Rated
from service.models.rating_migration.symbols import Scale


def holdings_of(
    histories: Histories, years: np.ndarray, known: np.ndarray, scale: Scale, end: float | None
) -> Holdings:
    """`years` is each row's time, and `known` marks the rows up to the end of the observation.

    Actions are followed to a withdrawal or to `end`. Snapshots, which give no `end`, are followed
    to the last one with a rating.
    """
    ratings, years = histories.ratings[known], years[known]
    last = np.diff(histories.issuers[known], append=-1) != 0
    following, stops = np.roll(ratings, -1), np.where(last, np.inf, np.roll(years, -1))
    defaulted = ~last & (following == scale.default)
    exits = np.where(defaulted, stops, years) if end is None else np.minimum(stops, end)
    closing = np.where(last | (following >= scale.default), np.arange(len(last)), len(last))
    live = ratings < scale.default
    closing = np.minimum.accumulate(closing[::-1])[::-1][live]
    return Holdings(
        ratings[live],
        years[live],
        stops[live],
        exits[closing],
        defaulted[closing],
        np.ones(len(closing)),
    )


def rated_of(histories: Histories, current: np.ndarray, scale: Scale) -> Rated:
    """`current` marks the rows that stand at the end of the observation."""
    current = current & (histories.ratings < scale.default)
    ratings = histories.ratings[current]
    counts = np.bincount(ratings, minlength=scale.default).astype(float)
    return Rated(counts, histories.names, histories.issuers[current], ratings)
