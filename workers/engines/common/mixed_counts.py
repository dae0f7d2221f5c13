"""The law of a count whose events are independent given their integrated rate Λ, which is random.

Where the exposure E stays, the count is Poisson with the mean EΛ. Where each event removes one
from it, the count is binomial, with E trials and the chance 1 − exp(−Λ).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betainc, pdtrc

from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.common.occupation import integral_law

_NEGLIGIBLE = 1e-12
_MAX_ROWS = 10_000


@dataclass(frozen=True)
class MixedCount:
    """Λ takes the values `integrals` with the chances `weights`."""

    integrals: Vector
    weights: Vector
    exposure: float = 1.0
    depleting: bool = False

    @classmethod
    def under_regimes(
        cls,
        switching: Matrix,
        rates: Vector,
        belief: Vector,
        horizon: float,
        exposure: float = 1.0,
        depleting: bool = False,
    ) -> Self:
        """The count up to the horizon, at `rates` [regime] per year and unit of exposure."""
        return cls(*integral_law(switching, rates, belief, horizon, exposure), exposure, depleting)

    @property
    def means(self) -> Vector:
        """The mean count at each value of Λ."""
        return self.exposure * (-np.expm1(-self.integrals) if self.depleting else self.integrals)

    def exceedance(self, counts: Floats) -> Floats:
        """P(N > count), for whole counts from 0."""
        counts = counts[..., None]
        if not self.depleting:
            return pdtrc(counts, self.means) @ self.weights
        rest = np.maximum(self.exposure - counts, 1.0)
        above = betainc(counts + 1, rest, -np.expm1(-self.integrals))
        return (above * (counts < self.exposure)) @ self.weights

    def quantiles(self, levels: Vector) -> Vector:
        """The least counts that are not exceeded with these probabilities."""
        most = self.means.max()
        low, high = np.full(len(levels), -1.0), np.full(len(levels), most + 10 * most**0.5 + 30)
        high = np.ceil(high)
        # Beyond 2⁵³ neighbouring counts are one number.
        while (high - low > np.maximum(1, 1e-15 * high)).any():
            middle = np.ceil((low + high) / 2)
            exceeded = self.exceedance(middle) > 1 - levels
            low, high = np.where(exceeded, middle, low), np.where(exceeded, high, middle)
        return high

    def law(self) -> tuple[Vector, Vector]:
        """Counts from 0, and their probabilities. Very many are given as the upper ends of bins."""
        last = self.quantiles(np.array([1 - _NEGLIGIBLE]))[0]
        rows = int(last) + 1 if last < _MAX_ROWS else _MAX_ROWS // 10
        counts = np.round(np.linspace(0, last, rows))
        return counts, np.maximum(-np.diff(self.exceedance(counts), prepend=1.0), 0.0)
