"""The distribution of the number of defaults among many firms, by integration over their factors.

Given the factors the firms are independent, and the distribution follows one firm at a time. The
first factor is drawn from a logistic law much wider than its own, so that the far tail is reached.

The exact mean number of defaults checks the result. It is missed where rare defaults hang on the
lesser factors. Then as many points again are drawn given the default of one firm, picked in
proportion to its probability, and each point is weighted against the mixture of both laws.
"""

import numpy as np
from scipy.special import logit, ndtr, ndtri, ndtri_exp

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress
from workers.engines.common.kernels import kernel
from workers.engines.joint_default.defaults.lattice import SHIFTS, lattice_points
from workers.engines.joint_default.defaults.orthant import FAR
from workers.engines.joint_default.forecast import Forecast

_POINTS = 2039
_WIDTH = 2.0
_MEAN_TOLERANCE = 1e-4
_NEGLIGIBLE = 1e-290


@kernel
def mixed_counts(defaults: Matrix, survivals: Matrix, weights: Vector) -> Vector:
    """The weighted sum, over points (rows), of the count's law among independent firms."""
    size = defaults.shape[1]
    total, old, new = np.zeros(size + 1), np.zeros(size + 2), np.zeros(size + 2)
    for point in range(len(weights)):
        # Entry k + 1 is the chance of k defaults. Those from `low` to `high` are not negligible.
        low = high = 1
        old[0], old[1], old[2] = 0.0, weights[point], 0.0
        for firm in range(size):
            fails, lives = defaults[point, firm], survivals[point, firm]
            high += 1
            old[low - 1] = old[high] = 0.0
            for k in range(low, high + 1):
                new[k] = old[k] * lives + old[k - 1] * fails
            old, new = new, old
            while low < high and old[high] < _NEGLIGIBLE:
                high -= 1
            while low < high and old[low] < _NEGLIGIBLE:
                low += 1
        for k in range(low, high + 1):
            total[k - 1] += old[k]
    return total


def count_estimates(law: Forecast, progress: Progress) -> Matrix:
    """An estimate of the distribution from each shift of the lattice: (shift, count)."""
    expected = ndtr(law.limits).sum()
    points = lattice_points(_POINTS, law.loadings.shape[1])
    wide = _integrate(law, [_wide(shift) for shift in points], False, progress)
    mean = wide.mean(axis=0) @ np.arange(wide.shape[1])
    if abs(mean - expected) <= _MEAN_TOLERANCE * expected + _NEGLIGIBLE:
        return wide
    more = lattice_points(_POINTS, law.loadings.shape[1] + 2)
    mixed = [np.vstack([_wide(points[k]), _given_default(law, more[k])]) for k in range(SHIFTS)]
    return _integrate(law, mixed, True, progress)


def _wide(points: Matrix) -> Matrix:
    factors = ndtri(points)
    factors[:, 0] = _WIDTH * logit(points[:, 0])
    return factors


def _given_default(law: Forecast, points: Matrix) -> Matrix:
    cumulative = np.cumsum(ndtr(law.limits))
    firms = np.searchsorted(cumulative / cumulative[-1], points[:, 0])
    value = ndtri_exp(np.log(points[:, 1]) + np.log(ndtr(law.limits[firms])))
    loadings, free = law.loadings[firms], ndtri(points[:, 2:])
    # Given X = l'F + own part, F has the mean lX, and along l it keeps the own part's variance.
    kept = 1 / (1 + law.own_std[firms])
    return free + loadings * (value - kept * (loadings * free).sum(axis=1))[:, None]


def _integrate(law: Forecast, shifts: list[Matrix], mixed: bool, progress: Progress) -> Matrix:
    estimates = []
    for done, factors in enumerate(shifts):
        progress(done / len(shifts))
        scores = (np.clip(law.limits, -FAR, FAR) - factors @ law.loadings.T) / law.own_std
        rare = ndtr(-np.abs(scores))
        defaults, survivals = np.where(scores < 0, [rare, 1 - rare], [1 - rare, rare])
        first = np.minimum(np.abs(factors[:, 0]), FAR - 2)
        # The density of the points over that of the factors.
        odds = np.exp(first**2 / 2 - first / _WIDTH) / (1 + np.exp(-first / _WIDTH)) ** 2
        odds *= np.sqrt(2 * np.pi) / _WIDTH
        if mixed:
            odds += defaults.sum(axis=1) / ndtr(law.limits).sum()
        estimates.append(mixed_counts(defaults, survivals, 1 / (odds * _POINTS)))
    return np.array(estimates)
