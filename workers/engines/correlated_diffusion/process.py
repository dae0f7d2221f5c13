"""The diffusion's parameters, and its exact transition, (7) of Jones (1999)."""

from dataclasses import dataclass, replace
from typing import Literal, Self, get_args

import numpy as np

from workers.engines.common.arrays import Floats, Integers, Vector
from workers.engines.common.decay import decayed

Dynamics = Literal["zero_drift", "constant_drift", "mean_reverting"]
Structure = Literal["common", "own_volatility", "own_correlation", "own_both"]
STRUCTURES: tuple[Structure, ...] = get_args(Structure)
# Two names with no shocks of their own would have no density.
MAX_OWN_CORRELATION = 0.999


@dataclass(frozen=True, kw_only=True)
class Process:
    """dx = (drift + reversion_speed × (level − x)) dt + volatility dz.

    The form holds all three dynamics, and stays smooth where the speed passes through 0. Where
    names have their own σ or ρ, `volatility` and `correlation` are those of an average name.
    """

    volatility: float
    correlation: float
    reversion_speed: float = 0.0
    level: float = 0.0
    drift: float = 0.0
    own_volatility: Vector | None = None
    own_correlation: Vector | None = None

    @property
    def structure(self) -> Structure:
        return STRUCTURES[
            (self.own_volatility is not None) + 2 * (self.own_correlation is not None)
        ]

    @property
    def volatilities(self) -> Vector:
        """One for each name, or one that all share."""
        return np.array([self.volatility]) if self.own_volatility is None else self.own_volatility

    @property
    def correlations(self) -> Vector:
        """One for each name, or one that all share."""
        own = self.own_correlation
        return np.array([self.correlation]) if own is None else own

    @property
    def scales(self) -> Vector:
        """The `volatilities` over that of the average name."""
        return np.ones(1) if self.own_volatility is None else self.own_volatility / self.volatility

    def with_shocks(self, volatility: Vector | float, correlation: Vector | float) -> Self:
        """A copy with these, each a number that names share or an array of their own."""
        sigma, rho = np.asarray(volatility, dtype=float), np.asarray(correlation, dtype=float)
        return replace(
            self,
            volatility=float(sigma.mean()),
            correlation=float(np.sqrt(rho).mean() ** 2 if rho.ndim else rho),
            own_volatility=sigma if sigma.ndim else None,
            own_correlation=rho if rho.ndim else None,
        )

    def take(self, names: Integers) -> Self:
        """The process of some of the names."""
        return self.with_shocks(
            self.volatility if self.own_volatility is None else self.own_volatility[names],
            self.correlation if self.own_correlation is None else self.own_correlation[names],
        )

    def correlation_range(self, names: int) -> tuple[float, float]:
        if self.structure == "common":
            return lowest_correlation(names), 1.0
        return 0.0, MAX_OWN_CORRELATION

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


@dataclass(frozen=True)
class Transition:
    """φ = (1 − e^{−κh})/κ and v = (1 − e^{−2κh})/2κ, with derivatives in κ. κ may be complex."""

    reach: np.ndarray
    reach_slope: np.ndarray
    variance: np.ndarray
    log_variance_slope: np.ndarray

    @classmethod
    def over(cls, years: Vector, speed: np.ndarray) -> Self:
        share, share_slope = _mean_decay(speed * years)
        reach, reach_slope = years * share, years * years * share_slope
        kept = 1 - speed * reach
        log_slope = reach_slope / reach - years * kept / (1 + kept)
        return cls(reach, reach_slope, reach * (1 + kept) / 2, log_slope)


def lowest_correlation(names: int) -> float:
    """The correlation at which the mean of this many names no longer varies."""
    return -1 / max(names - 1, 1)


def _mean_decay(u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(1 − e^{−u}) / u and its derivative, by their series where the formulas cancel."""
    small = np.abs(u.real) < 1e-3
    safe = np.where(small, 1.0, u)
    lost = -np.expm1(-safe)
    share = lost / safe
    return (
        np.where(small, 1 - u * (1 / 2 - u * (1 / 6 - u / 24)), share),
        np.where(small, u * (1 / 3 - u * (1 / 8 - u / 30)) - 1 / 2, (1 - lost - share) / safe),
    )
