"""The log-likelihood's gradient period by period, from which robust intervals follow.

By Fisher's identity the gradient is the expectation, given the whole record, of that of the events
and the hidden path together. That is a sum over time, and a period's score is its part of the sum.
"""

from dataclasses import replace

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.counting_process.filtering import smooth, split
from workers.engines.counting_process.record import Record
from workers.engines.counting_process.space import Space

# Enough to trace the few slow cosines that the intervals use.
_PERIODS = 32


def constant_rate_scores(record: Record, rates: Vector) -> Matrix:
    """[period, type]: N/rate − T."""
    firsts = record.periods(_PERIODS)
    periods = record.joined(firsts)
    exposure_years = (periods.steps[:, None] * periods.exposure)[:, record.pools]
    return periods.counts.toarray() / rates - exposure_years


def regime_scores(record: Record, space: Space, values: Vector) -> Matrix:
    """[period, value]. Only the first period has the term of the starting law."""
    regimes = space.regimes(values)
    first, *later = split(record, regimes, smooth(record, regimes), record.periods(_PERIODS))
    started = replace(space, initial=regimes.initial)
    return np.array(
        [space.gradient(values, regimes, first)]
        + [started.gradient(values, regimes, period) for period in later]
    )
