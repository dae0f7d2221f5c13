"""What is seen of a firm, and how its assets move between the rows.

Money that is borrowed, or raised in shares, adds to the assets and is no return on them. So with
`financing` a step ends at the debt that its start assumed, and at the equity of the shares that its
start had. The next step starts from the assets that price the row's own equity at its own debt.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from workers.engines.common.arrays import Flags, Integers, Vector
from workers.engines.common.estimates import Parameter
from workers.engines.common.merton.inversion import implied_covers, implied_steps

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
    # With it, the debt on a row without equity must be that of the row before.
    financing: bool = False
    # With financing: the rate at which a step takes the debt of its first row to grow, if at all.
    debt_rate: Vector | None = None
    # With financing: adjusted for splits. Beside a NaN, the number of shares is taken as level.
    share_price: Vector | None = None

    @cached_property
    def steps(self) -> Vector:
        return self.times[1:] - self.times[:-1]

    @cached_property
    def debt_growth(self) -> Vector:
        """The log change in the debt that each step counts."""
        if not self.financing:
            return np.log(self.debt[1:] / self.debt[:-1])
        if self.debt_rate is None:
            return np.zeros(len(self.steps))
        return self.debt_rate[:-1] * self.steps

    @cached_property
    def issued(self) -> Vector:
        """The log change in the number of shares on each row, where it counts as financing."""
        issued = np.zeros(len(self.times))
        if self.financing and self.share_price is not None:
            rows = np.flatnonzero(self.observed)
            shares = self.equity[rows] / self.share_price[rows]
            issued[rows[1:]] = np.nan_to_num(np.log(shares[1:] / shares[:-1]))
        return issued

    @cached_property
    def shift(self) -> Vector:
        """What financing adds to `log_equity` on each row, after the step into it has ended."""
        shift = self.issued.copy()
        if self.financing:
            shift[1:] += self.debt_growth - np.log(self.debt[1:] / self.debt[:-1])
        return shift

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
    def is_complete(self) -> bool:
        return not math.isnan(self.equity.sum())

    @property
    def _seen(self) -> Flags | slice:
        return slice(None) if self.is_complete else self.observed

    @cached_property
    def log_jacobian(self) -> float:
        """Turns the log density of log equity, given the first row, into that of equity."""
        return -float((np.log(self.equity) - self.issued)[self._seen][1:].sum())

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
            debt_rate=None if self.debt_rate is None else self.debt_rate[rows],
            share_price=None if self.share_price is None else self.share_price[rows],
        )

    def motion(self, drift: float, volatility: float) -> Motion:
        """The motion at a constant drift and volatility."""
        mean = (drift - volatility**2 / 2) * self.steps - self.debt_growth
        return Motion(mean, volatility**2 * self.steps, volatility * np.sqrt(self.maturity))

    def implied(self, deviation: Vector) -> tuple[Vector, Vector]:
        """The log cover ln(A/K) that prices each row's equity, and the elasticity ∂ln E/∂ln A."""
        return implied_covers(self.log_equity, self.carry, deviation, self.barrier)

    def implied_steps(self, deviation: Vector) -> tuple[Vector, Vector, Vector]:
        """Each row's log cover; and that in which the step into it ends, with its elasticity."""
        return implied_steps(self.log_equity, self.shift, self.carry, deviation, self.barrier)

    def asset_changes(self, volatility: float) -> Vector:
        """Each step's log return on the assets that equity implies at a constant volatility."""
        cover, arrival, _ = self.implied_steps(volatility * np.sqrt(self.maturity))
        return arrival[1:] - cover[:-1] + self.debt_growth

    def equity_changes(self) -> Vector:
        """The log return on equity from each row that has it to the next."""
        equity, issued = self.equity[self._seen], self.issued[self._seen]
        return np.log(equity[1:] / equity[:-1]) - issued[1:]
