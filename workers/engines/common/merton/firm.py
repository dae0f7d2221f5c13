"""What is seen of a firm, and how its assets move between the rows.

Money that is borrowed, or raised in shares, adds to the assets and is no return on them. So with
`financing` a step ends at the debt that its start assumed, and at the equity of the shares that its
start had. The next step starts from the assets that price the row's own equity at its own debt.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from workers.engines.common.arrays import Flags, Integers, Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.merton import firms
from workers.engines.common.merton.firms import Firms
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

    # The firm as the only one of many, from which the fields below are taken.
    alone: Firms = field(init=False)
    # These two have a value for each step, and the next four for each row.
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
        columns = self.times, self.equity, self.debt, self.rate, self.maturity
        terms = self.payout, self.barrier_ratio, self.financing, self.debt_rate, self.share_price
        alone = Firms.of(np.array([0, len(self.times)]), columns, *terms)
        rows, priced = alone.rows, alone.priced.item()
        vars(self).update(
            alone=alone,
            steps=rows[firms.STEP, :-1],
            debt_growth=rows[firms.DEBT_GROWTH, :-1],
            log_equity=rows[firms.LOG_EQUITY],
            carry=rows[firms.CARRY],
            issued=rows[firms.ISSUED],
            shift=rows[firms.SHIFT],
            equity_changes=rows[firms.EQUITY_CHANGE, : max(priced - 1, 0)],
            log_jacobian=alone.log_jacobian.item(),
            is_complete=0 < priced == len(self.times),
        )

    @cached_property
    def observed(self) -> Flags:
        return ~np.isnan(self.equity)

    @property
    def barrier(self) -> float:
        """The log cover at which the firm defaults before maturity."""
        return self.alone.barrier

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
