"""Default probabilities of each firm, each pair and each number of firms, by integration.

The paper counts defaults among 10,000 paths, and so reports as 0 whatever is below 1e-4. Here
every probability is a sum of positive terms, which keeps its leading digits however small it is.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.special import ndtr

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.joint_default.defaults.counts import count_estimates, mixed_counts
from workers.engines.joint_default.defaults.lattice import mean_and_error
from workers.engines.joint_default.defaults.orthant import bivariate, orthant
from workers.engines.joint_default.forecast import Forecast

# Up to this many firms, every pattern of defaults is an orthant of its own.
_FEW_FIRMS = 4
# Up to this many, the default of all is.
_MANY_FIRMS = 150
_PAIRS_AT_ONCE = 2000
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Counts:
    """The chance of 0, 1, ..., n defaults.

    An error is a 99% bound if the chance was integrated, and a standard error if simulated.
    """

    probabilities: Vector
    errors: Vector
    any_error: float

    @property
    def all_default(self) -> float:
        return float(self.probabilities[-1])

    @property
    def expected(self) -> float:
        return float(self.probabilities @ np.arange(len(self.probabilities)))

    @property
    def any_default(self) -> float:
        return min(float(self.probabilities[1:].sum()), 1.0)


@dataclass(frozen=True)
class Pairs:
    """(firm, firm): the chance that both default, with each firm's own on the diagonal."""

    probabilities: Matrix
    errors: Matrix
    # Of the default indicators. NaN where a firm's fate is certain.
    correlations: Matrix


def integrate_pairs(law: Forecast, progress: Progress = no_progress) -> Pairs:
    limits = law.limits
    both, errors, covariances = np.diag(ndtr(limits)), *np.zeros((2, len(limits), len(limits)))
    rare, signs = ndtr(-np.abs(limits)), np.where(limits > 0, -1.0, 1.0)
    rows, columns = np.triu_indices(len(limits), 1)
    for start in range(0, len(rows), _PAIRS_AT_ONCE):
        progress(start / len(rows))
        i, j = rows[start : start + _PAIRS_AT_ONCE], columns[start : start + _PAIRS_AT_ONCE]
        correlation, sign = law.correlation[i, j], signs[i] * signs[j]
        both[i, j], errors[i, j] = bivariate(limits[i], limits[j], correlation)
        both[j, i], errors[j, i] = both[i, j], errors[i, j]
        # From each firm's rarer fate, so that a nearly certain default does not cancel.
        rarer, _ = bivariate(-np.abs(limits[i]), -np.abs(limits[j]), sign * correlation)
        covariances[i, j] = covariances[j, i] = sign * (rarer - rare[i] * rare[j])
    return Pairs(both, errors, default_correlations(covariances, rare))


def default_correlations(covariances: Matrix, probabilities: Vector) -> Matrix:
    std = np.sqrt(probabilities * (1 - probabilities))
    std = np.where(std > 0, std, np.nan)
    return np.clip(covariances / std / std[:, None], -1, 1)


def integrate_counts(law: Forecast, progress: Progress = no_progress) -> Counts:
    size = len(law.limits)
    if np.count_nonzero(law.correlation) == size:
        exact = mixed_counts(ndtr(law.limits)[None], ndtr(-law.limits)[None], np.ones(1))
        return Counts(exact, np.zeros(size + 1), 0.0)
    if size <= _FEW_FIRMS:
        probabilities, errors = _by_pattern(law)
        return _summing_to_one(probabilities, errors, float(errors[1:].sum()))
    estimates = count_estimates(law, stage(progress, 0, 0.7))
    probabilities, errors = mean_and_error(estimates)
    if size <= _MANY_FIRMS:
        probabilities[-1], errors[-1] = orthant(law.limits, law.correlation)
        # Near 1, an orthant says too little of its complement.
        if probabilities[0] < min(1000 * errors[0], 0.9):
            probabilities[0], errors[0] = orthant(-law.limits, law.correlation)
    any_error = mean_and_error(estimates[:, 1:].sum(axis=1))[1]
    return _summing_to_one(probabilities, errors, float(any_error))


def _by_pattern(law: Forecast) -> tuple[Vector, Vector]:
    totals = np.zeros((len(law.limits) + 1, 2))
    for pattern in product((1.0, -1.0), repeat=len(law.limits)):
        signs = np.array(pattern)
        totals[pattern.count(1.0)] += orthant(
            signs * law.limits, np.outer(signs, signs) * law.correlation
        )
    return totals[:, 0], totals[:, 1]


def _summing_to_one(probabilities: Vector, errors: Vector, any_error: float) -> Counts:
    """Shares out what the sum misses by the squared errors, so the precise values stay put."""
    rounding = _ROUNDING * probabilities
    # No default is the complement of any, so the smaller of their errors holds for both.
    any_error = min(any_error, errors[0]) + rounding[1:].sum()
    errors = errors + rounding
    weights = (errors / errors.max()) ** 2
    probabilities = probabilities + (1 - probabilities.sum()) * weights / weights.sum()
    errors[0] = min(errors[0], any_error + rounding[0])
    return Counts(np.clip(probabilities, 0, 1), errors, any_error)
