"""What is seen of a firm, and how its assets move between the rows."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from workers.engines.common.arrays import Flags, Integers, Vector
from workers.engines.common.estimates import Parameter
from workers.engines.common.merton.pricing import implied_covers

DRIFT = Parameter("drift", -1000.0, 1000.0)
VOLATILITY = Parameter("volatility", 1e-7, 20.0, log=True)
NOISE = Parameter("noise", 0.0, 1.0)


@dataclass(frozen=True)
class Motion:
    """The mean and variance of the log cover's n − 1 steps, and σ√T on each of the n rows."""

    mean: Vector
    variance: Vector
    deviation: Vector


@dataclass(frozen=True)
class Firm:
    """One value per row, in time order. Times and maturities are in years; debt is face value.

    Equity is NaN where it is missing, which only the filters accept.
    """

    times: Vector
    equity: Vector
    debt: Vector
    rate: Vector
    maturity: Vector
    payout: float = 0.0
    barrier_ratio: float = 0.0

    @cached_property
    def steps(self) -> Vector:
        return self.times[1:] - self.times[:-1]

    @cached_property
    def debt_growth(self) -> Vector:
        return np.log(self.debt[1:] / self.debt[:-1])

    @cached_property
    def log_equity(self) -> Vector:
        """In units of the discounted debt."""
        return np.log(self.equity / self.debt) + self.rate * self.maturity

    @cached_property
    def carry(self) -> Vector:
        return (self.rate - self.payout) * self.maturity

    @cached_property
    def observed(self) -> Flags:
        return ~np.isnan(self.equity)

    @cached_property
    def log_jacobian(self) -> float:
        """Turns the log density of log equity, given the first row, into that of equity."""
        return -float(np.log(self.equity[self.observed][1:]).sum())

    @property
    def barrier(self) -> float:
        """The log cover at which the firm defaults before maturity."""
        return math.log(self.barrier_ratio) if self.barrier_ratio > 0 else -math.inf

    def take(self, rows: Flags | Integers | slice) -> Self:
        return replace(
            self,
            times=self.times[rows],
            equity=self.equity[rows],
            debt=self.debt[rows],
            rate=self.rate[rows],
            maturity=self.maturity[rows],
        )

    def motion(self, drift: float, volatility: float) -> Motion:
        """The motion at a constant drift and volatility."""
        mean = (drift - volatility**2 / 2) * self.steps - self.debt_growth
        return Motion(mean, volatility**2 * self.steps, volatility * np.sqrt(self.maturity))

    def implied(self, deviation: Vector) -> tuple[Vector, Vector]:
        """The log cover ln(A/K) that prices each row's equity, and the elasticity ∂ln E/∂ln A."""
        return implied_covers(self.log_equity, self.carry, deviation, self.barrier)
