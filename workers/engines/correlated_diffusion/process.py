"""The diffusion's parameters, and its exact transition, (7) of Jones (1999)."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from workers.engines.common.arrays import Floats
from workers.engines.common.decay import decayed

Dynamics = Literal["zero_drift", "constant_drift", "mean_reverting"]


@dataclass(frozen=True, kw_only=True)
class Process:
    """dx = (drift + reversion_speed × (level − x)) dt + volatility dz.

    The form holds all three dynamics, and stays smooth where the speed passes through 0.
    """

    volatility: float
    correlation: float
    reversion_speed: float = 0.0
    level: float = 0.0
    drift: float = 0.0

    @property
    def long_run_mean(self) -> float:
        return self.level + self.drift / self.reversion_speed

    def mirrored(self) -> Self:
        """The process of −x, which falls to a barrier when x rises to one."""
        return replace(self, level=-self.level, drift=-self.drift)

    def drift_at(self, values: Floats | float) -> Floats | float:
        return self.drift + self.reversion_speed * (self.level - values)

    def mean_change(self, values: Floats | float, years: Floats) -> Floats:
        """The expected move from `values` over `years`."""
        return self.drift_at(values) * decayed(self.reversion_speed, years)

    def deviation(self, years: Floats) -> Floats:
        """The standard deviation of a move over `years`: the root of the paper's s."""
        return self.volatility * np.sqrt(decayed(2 * self.reversion_speed, years))


def lowest_correlation(names: int) -> float:
    """The correlation at which the mean of this many names no longer varies."""
    return -1 / max(names - 1, 1)
