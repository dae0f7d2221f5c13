"""The law of a count whose events are independent given their integrated rate Λ, which is random.

Where the exposure E stays, the count is Poisson with the mean EΛ. Where each event removes one
from it, the count is binomial, with E trials and the chance 1 − exp(−Λ).
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import betainc, pdtrc

from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.common.control import EngineError
from workers.engines.common.regimes.occupation import integral_law

_NEGLIGIBLE = 1e-12
_MAX_LISTED = 1e6
# Beyond this, the sum of two counts is no longer exact.
_MAX_WHOLE = 2.0**52
# The law of a count with more values than this is interpolated between so many.
_KNOTS = 2_000


class CountLaw(ABC):
    """A law on 0, 1, 2, ..., given by its upper tail."""

    @property
    @abstractmethod
    def size(self) -> float:
        """A count from which a search for a quantile may start."""

    @abstractmethod
    def exceedance(self, counts: Floats) -> Floats:
        """P(N > count), for whole counts from 0."""

    def quantiles(self, levels: Vector) -> Vector:
        """The least counts that are not exceeded with these probabilities."""
        low, high = np.full(len(levels), -1.0), np.full(len(levels), np.ceil(self.size) + 1)
        while high.max() < _MAX_WHOLE and (exceeded := self.exceedance(high) > 1 - levels).any():
            low, high = np.where(exceeded, high, low), np.where(exceeded, 2 * high, high)
        require_countable(high.max(), _MAX_WHOLE)
        while (high - low > 1).any():
            middle = np.ceil((low + high) / 2)
            exceeded = self.exceedance(middle) > 1 - levels
            low, high = np.where(exceeded, middle, low), np.where(exceeded, high, middle)
        return high

    def law(self) -> Vector:
        """[k]: the chance of k events, up to where the rest is negligible."""
        first, last = self.quantiles(np.array([1e-15, 1 - _NEGLIGIBLE]))
        require_countable(last)
        knots = np.unique(np.linspace(max(first - 1, 0), last, _KNOTS).round()).astype(float)
        exceedance = np.interp(np.arange(last + 1), knots, self.exceedance(knots))
        return np.maximum(-np.diff(exceedance, prepend=1.0), 0.0)


def require_countable(count: float, most: float = _MAX_LISTED) -> None:
    """Refuses a law with too many values to list."""
    if count >= most:
        raise EngineError(
            "too_large", f"The count could pass {most:,.0f}, which is too many to list its law."
        )


@dataclass(frozen=True)
class MixedCount(CountLaw):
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
    def size(self) -> float:
        return self.exposure * float(self.integrals.max())

    def exceedance(self, counts: Floats) -> Floats:
        counts = counts[..., None]
        if not self.depleting:
            return pdtrc(counts, self.exposure * self.integrals) @ self.weights
        rest = np.maximum(self.exposure - counts, 1.0)
        above = betainc(counts + 1, rest, -np.expm1(-self.integrals))
        return (above * (counts < self.exposure)) @ self.weights


@dataclass(frozen=True)
class NegativeBinomial(CountLaw):
    """A Poisson count whose mean has a gamma law, with this shape and scale."""

    shape: float
    scale: float

    @property
    def size(self) -> float:
        return self.shape * self.scale

    def exceedance(self, counts: Floats) -> Floats:
        return betainc(counts + 1, self.shape, self.scale / (1 + self.scale))
