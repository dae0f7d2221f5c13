"""Many firms as one matrix, so that a kernel takes them all in one call. `firm` has the terms."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

# The lines of `Firms.rows`. What belongs to a step stands on the row at which it starts.
LOG_EQUITY, SHIFT, CARRY, ROOT_MATURITY, STEP, DEBT_GROWTH = range(6)
EQUITY_CHANGE, ISSUED, MATURITY, DEBT, RATE = range(6, 11)
# The first six of them for one firm, then the barrier and the drift.
Terms = tuple[Vector, Vector, Vector, Vector, Vector, Vector, float, float]
_NONE = np.empty(0)


@dataclass(frozen=True)
class Firms:
    """Firm k has the rows from `bounds[k]` to `bounds[k + 1]`."""

    bounds: Integers
    rows: Matrix
    # For each firm: its `log_jacobian`, and how many of its rows have equity.
    log_jacobian: Vector
    priced: Integers
    payout: float
    barrier: float

    @classmethod
    def of(
        cls,
        bounds: Integers,
        columns: Sequence[Vector],
        payout: float,
        barrier_ratio: float,
        financing: bool,
        debt_rate: Vector | None = None,
        share_price: Vector | None = None,
    ) -> Self:
        """`columns` are the times, equity, debt, rate and maturity, with the firms end to end."""
        debt_rate = _NONE if debt_rate is None else debt_rate
        prices = share_price if financing and share_price is not None else _NONE
        times, equity, debt, rate, maturity = columns
        given = times, equity, debt, rate, maturity, payout, financing, debt_rate, prices
        barrier = math.log(barrier_ratio) if barrier_ratio > 0 else -math.inf
        return cls(bounds, *_derive(bounds, *given), payout, barrier)

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def last(self, line: int) -> Vector:
        """Each firm's value on its last row."""
        return self.rows[line, self.bounds[1:] - 1]

    def total(self, line: int) -> Vector:
        """Each firm's sum over its steps."""
        return np.add.reduceat(self.rows[line], self.bounds[:-1])


@subkernel
def terms_of(rows: Matrix, barrier: float, drift: float) -> Terms:
    """Of one firm's rows."""
    by_row = rows[LOG_EQUITY], rows[SHIFT], rows[CARRY], rows[ROOT_MATURITY]
    return (*by_row, rows[STEP, :-1], rows[DEBT_GROWTH, :-1], barrier, drift)


@kernel
def _derive(
    bounds: Integers,
    times: Vector,
    equity: Vector,
    debt: Vector,
    rate: Vector,
    maturity: Vector,
    payout: float,
    financing: bool,
    debt_rate: Vector,
    share_price: Vector,
) -> tuple[Matrix, Vector, Integers]:
    """`rows`, `log_jacobian` and `priced`. An array that the firms lack is empty."""
    rows, firms = np.zeros((RATE + 1, len(times))), len(bounds) - 1
    log_jacobian, priced = np.zeros(firms), np.zeros(firms, np.int64)
    for firm in range(firms):
        # `last` is the last row with equity.
        first, last, last_log = bounds[firm], -1, 0.0
        for t in range(first, bounds[firm + 1]):
            rows[MATURITY, t], rows[DEBT, t], rows[RATE, t] = maturity[t], debt[t], rate[t]
            rows[ROOT_MATURITY, t] = math.sqrt(maturity[t])
            rows[LOG_EQUITY, t] = math.log(equity[t] / debt[t]) + rate[t] * maturity[t]
            rows[CARRY, t], issued = (rate[t] - payout) * maturity[t], 0.0
            if not math.isnan(equity[t]):
                own_log = math.log(equity[t])
                if last >= 0:
                    if len(share_price) and not math.isnan(share_price[t] + share_price[last]):
                        shares = equity[t] / share_price[t], equity[last] / share_price[last]
                        issued = math.log(shares[0] / shares[1])
                    rows[EQUITY_CHANGE, first + priced[firm] - 1] = own_log - last_log - issued
                    log_jacobian[firm] -= own_log - issued
                last, last_log, priced[firm] = t, own_log, priced[firm] + 1
            if t > first:
                step, growth = times[t] - times[t - 1], 0.0
                borrowed = math.log(debt[t] / debt[t - 1]) if debt[t] != debt[t - 1] else 0.0
                if not financing:
                    growth = borrowed
                elif len(debt_rate):
                    growth = debt_rate[t - 1] * step
                rows[STEP, t - 1], rows[DEBT_GROWTH, t - 1] = step, growth
                rows[ISSUED, t], rows[SHIFT, t] = issued, issued + (growth - borrowed)
    return rows, log_jacobian, priced
