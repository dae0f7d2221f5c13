"""Default rates as the agencies publish them, which assume no Markov chain.

On each anniversary of the start, the issuers in a rating form a cohort, which is followed whatever
its later ratings. Kaplan and Meier's estimate, over all of a rating's cohorts, censors withdrawals.
"""

import numpy as np

from workers.engines.common.arrays import Flags, Integers, Matrix, Vector

_DAYS_PER_YEAR = 365.25
_MAX_COHORTS = 100
_SLACK = 1e-6


def cohort_defaults(
    ratings: Integers,
    starts: Vector,
    stops: Vector,
    exits: Vector,
    defaulted: Flags,
    weights: Vector,
    size: int,
    horizons: Vector,
) -> tuple[Matrix, Matrix]:
    """[horizon, rating]: the default rate, NaN where nobody was followed so long, and its error.

    Each rating is held from its start to before its stop, and its issuer is followed to its exit.
    The error is Greenwood's, times √horizon, since one default is in that many cohorts.
    """
    days = _days(horizons)
    width, years = int(days.max()) + 2, exits.max(initial=0)
    events, ends = np.zeros((2, size * width))
    for origin in np.arange(0, years - _SLACK, np.ceil(max(years, 1) / _MAX_COHORTS)) + _SLACK:
        held = np.flatnonzero((starts <= origin) & (stops > origin))
        cells = ratings[held] * width + _days(exits[held] - origin).clip(0, width - 1)
        ends += np.bincount(cells, weights[held], len(ends))
        events += np.bincount(cells, weights[held] * defaulted[held], len(ends))
    events, ends = events.reshape(size, width), ends.reshape(size, width)
    at_risk = np.cumsum(ends[:, ::-1], axis=1)[:, ::-1]
    survival = np.cumprod(1 - events / np.maximum(at_risk, 1), axis=1)[:, days]
    spread = np.cumsum(events / np.maximum(at_risk * (at_risk - events), 1), axis=1)[:, days]
    # A year of the calendar is up to a day short of 365.25.
    known = (at_risk[:, np.maximum(days - 1, 1)] > 0) | (survival == 0)
    errors = survival * np.sqrt(spread * np.maximum(horizons, 1))
    return np.where(known, 1 - survival, np.nan).T, errors.T


def _days(years: Vector) -> Integers:
    return np.ceil(years * _DAYS_PER_YEAR - _SLACK).astype(np.int64)
