"""Shocks with fat tails, or with calm and wild spells, made from standard normal ones.

A normal zₜ becomes εₜ = zₜ √(wₜhₜ). With wₜ = (ν − 2)/χ²(ν) that is Student's t at unit variance,
and hₜ₊₁ = 1 − α − β + αεₜ² + βhₜ is Bollerslev's (1986) GARCH(1,1), whose mean is 1.
"""

from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from workers.engines.common.arrays import Floats

# Steps before the first, over which the variance forgets that it started at 1.
_BURN_IN = 1000


@dataclass(frozen=True)
class ShockLaw:
    """Normal by default."""

    degrees_of_freedom: float | None = None
    alpha: float = 0.0
    beta: float = 0.0

    def draw(self, random: np.random.Generator, *shape: int) -> Floats:
        """Uncorrelated shocks of unit variance, [step, ...].

        Series that are drawn together share their wild steps, which the first series drives. The
        normal law takes from `random` just what `standard_normal` does.
        """
        normal = random.standard_normal(shape)
        if not normal.size or self == NORMAL:
            return normal
        steps = len(normal)
        variance = np.ones(_BURN_IN + steps)
        if self.degrees_of_freedom:
            freedom = self.degrees_of_freedom
            variance = (freedom - 2) / random.chisquare(freedom, len(variance))
        if self.alpha:
            first = np.append(random.standard_normal(_BURN_IN), normal.reshape(steps, -1)[:, 0])
            kept = (self.alpha * variance * first**2 + self.beta)[:-1].tolist()
            floor = 1 - self.alpha - self.beta
            variance *= list(accumulate(kept, lambda last, k: floor + k * last, initial=1.0))
        return (normal.T * np.sqrt(variance[_BURN_IN:])).T


NORMAL = ShockLaw()
