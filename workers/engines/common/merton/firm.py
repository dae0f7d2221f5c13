"""What is seen of a firm, and how its assets move between the rows.

Money that is borrowed, or raised in shares, adds to the assets and is no return on them. So with
`financing` a step ends at the debt that its start assumed, and at the equity of the shares that its
start had. The next step starts from the assets that price the row's own equity at its own debt.
"""

import math
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from workers.engines.common.arrays import Flags, Integers, Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.kernels import kernel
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

    # What follows from those. The first two have a value for each step, and the next for each row.
    steps: Vector = field(init=False)
    # The log change in the debt that the step counts.
    debt_growth: Vector = field(init=False)
    # In units of the discounted debt.
    log_equity: Vector = field(init=False)
    carry: Vector = field(init=False)
    # The log change in the number of shares, where it counts as financing.
    issued: Vector = field(init=False)
    # What financing adds to `log_equity`, after the step into the row has ended.
    shift: Vector = field(init=False)
    # The log return on equity from each row that has it to the next.
    equity_changes: Vector = field(init=False)
    # Turns the log density of log equity, given the first row, into that of equity.
    log_jacobian: float = field(init=False)
    # Whether every row has its equity.
    is_complete: bool = field(init=False)

    def __post_init__(self) -> None:
        given = self.times, self.equity, self.debt, self.rate, self.maturity
        debt_rate = _NONE if self.debt_rate is None else self.debt_rate
        prices = self.share_price if self.financing and self.share_price is not None else _NONE
        derived = _derive(*given, self.payout, self.financing, debt_rate, prices)
        vars(self).update(zip(_DERIVED, derived, strict=True))

    @cached_property
    def observed(self) -> Flags:
        return ~np.isnan(self.equity)

    @property
    def barrier(self) -> float:
        """The log cover at which the firm defaults before maturity."""
        return math.log(self.barrier_ratio) if self.barrier_ratio > 0 else -math.inf

    @property
    def terms(self) -> tuple[Vector, Vector, Vector, Vector, Vector, Vector, float]:
        """The first arguments of the kernels for a constant drift and volatility."""
        by_row = self.log_equity, self.shift, self.carry, self.maturity
        return *by_row, self.steps, self.debt_growth, self.barrier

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


_DERIVED = tuple(part.name for part in fields(Firm) if not part.init)
_NONE = np.empty(0)


@kernel
def _derive(
    times: Vector,
    equity: Vector,
    debt: Vector,
    rate: Vector,
    maturity: Vector,
    payout: float,
    financing: bool,
    debt_rate: Vector,
    share_price: Vector,
) -> tuple[Vector, Vector, Vector, Vector, Vector, Vector, Vector, float, bool]:
    """The fields of a `Firm` that follow from the others. An array that it lacks is empty."""
    rows = len(times)
    steps, debt_growth = np.empty(max(rows - 1, 0)), np.zeros(max(rows - 1, 0))
    log_equity, carry, changes = np.empty(rows), np.empty(rows), np.empty(rows)
    issued, shift = np.zeros(rows), np.zeros(rows)
    # The last row with equity, and how many had it before that one.
    last, returns = -1, 0
    log_jacobian = last_log = 0.0
    for t in range(rows):
        log_equity[t] = math.log(equity[t] / debt[t]) + rate[t] * maturity[t]
        carry[t] = (rate[t] - payout) * maturity[t]
        if not math.isnan(equity[t]):
            own_log = math.log(equity[t])
            if last >= 0:
                if len(share_price) and not math.isnan(share_price[t] + share_price[last]):
                    shares = equity[t] / share_price[t], equity[last] / share_price[last]
                    issued[t] = math.log(shares[0] / shares[1])
                changes[returns], returns = own_log - last_log - issued[t], returns + 1
                log_jacobian -= own_log - issued[t]
            last, last_log = t, own_log
        if t > 0:
            steps[t - 1] = times[t] - times[t - 1]
            borrowed = math.log(debt[t] / debt[t - 1]) if debt[t] != debt[t - 1] else 0.0
            if not financing:
                debt_growth[t - 1] = borrowed
            elif len(debt_rate):
                debt_growth[t - 1] = debt_rate[t - 1] * steps[t - 1]
            shift[t] = issued[t] + (debt_growth[t - 1] - borrowed)
    by_row, is_complete = (log_equity, carry, issued, shift), last >= 0 and returns == rows - 1
    return steps, debt_growth, *by_row, changes[:returns], log_jacobian, is_complete
