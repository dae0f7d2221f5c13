"""The law of the number of defaults among the issuers of each rating.

Given the hidden state's path the issuers are independent, so the count is a sum of binomials.
"""

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from workers.engines.common.arrays import Matrix, Vector

# Paths are sorted by their mean count, and those of one stratum share their mean chances.
_STRATA = 200
_REACH = 12


def count_law(issuers: Vector, chances: Matrix) -> Vector:
    """P(0), P(1), ..., from the chances of default [path, rating] on equally likely paths."""
    strata = np.array_split(chances[np.argsort(chances @ issuers)], min(_STRATA, len(chances)))
    shares = np.array([len(stratum) for stratum in strata]) / len(chances)
    chances = np.array([stratum.mean(axis=0) for stratum in strata])
    law = np.zeros(int(issuers.sum()) + 1)
    for share, own in zip(shares, chances, strict=True):
        total = np.ones(1)
        for count, chance in zip(issuers, own, strict=True):
            total = np.convolve(total, _binomial(count, chance, len(strata) == 1))
        law[: len(total)] += share * total
    return np.trim_zeros(law / law.sum(), "b")


def _binomial(count: float, chance: float, far: bool) -> Vector:
    """Up to where it is negligible; much further if no other path is there to give the tail."""
    mean = count * chance
    defaults = np.arange(min(count, mean + _REACH * (1 + 4 * far) * (np.sqrt(mean) + 1)) // 1 + 1)
    ways = gammaln(count + 1) - gammaln(defaults + 1) - gammaln(count - defaults + 1)
    return np.exp(ways + xlogy(defaults, chance) + xlog1py(count - defaults, -chance))
