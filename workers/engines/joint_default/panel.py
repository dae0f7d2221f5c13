"""What is seen of the firms, and the assets that it implies by (8).

With financing, a step ends at the debt of its start, grown at the rate, and at the equity of its
start's shares. The filter then sees each firm's first assets and the sum of such steps' returns.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.inversion import implied_steps
from workers.engines.joint_default.defaults.orthant import inverse_mills

Grid = NDArray[np.bool_]


@dataclass(frozen=True)
class Assets:
    """Log assets (date, firm), less any financing, and what turns their density into equity's.

    A slope is the derivative in the firm's pricing volatility.
    """

    logs: Matrix
    logs_slope: Matrix
    log_jacobian: float
    log_jacobian_slope: Vector
    # Each cell's part of the Jacobian, and the assets that price its own equity at its own debt.
    log_jacobians: Matrix
    values: Matrix


@dataclass(frozen=True)
class Financing:
    """(date, firm): the rate at which debt is expected to grow, and any share price."""

    rate: Matrix
    share_price: Matrix | None = None


@dataclass(frozen=True)
class Panel:
    """Equity and debt (date, firm), NaN where a firm is not seen. Times are in years."""

    times: Vector
    equity: Matrix
    debt: Matrix
    # Without it, a change in the debt or in the shares is a return on the assets.
    financing: Financing | None = None

    @property
    def size(self) -> int:
        return self.equity.shape[1]

    @cached_property
    def seen(self) -> Grid:
        return ~np.isnan(self.equity)

    @cached_property
    def first(self) -> Integers:
        """The date on which each firm is first seen."""
        return self.seen.argmax(axis=0)

    @cached_property
    def counted(self) -> Grid:
        """The cells that the likelihood has a term for: all but each firm's first."""
        return self.seen & (np.arange(len(self.times))[:, None] > self.first)

    @cached_property
    def steps(self) -> tuple[Vector, Integers]:
        """The distinct lengths of a step, to rounding, and which of them each step has."""
        lengths = np.diff(self.times)
        rounded = np.round(np.log(lengths), 11)
        _, example, kinds = np.unique(rounded, return_index=True, return_inverse=True)
        return lengths[example], kinds

    @cached_property
    def usual_step(self) -> float:
        """The median time between two rows of one firm."""
        steps = [np.diff(self.times[seen]) for seen in self.seen.T]
        return float(np.median(np.concatenate(steps)))

    def alone(self, firm: int) -> Self:
        """One firm, on the dates of all."""
        financing = self.financing
        if financing:
            prices = None if financing.share_price is None else financing.share_price[:, [firm]]
            financing = Financing(financing.rate[:, [firm]], prices)
        return type(self)(self.times, self.equity[:, [firm]], self.debt[:, [firm]], financing)

    def firm(self, firm: int) -> Firm:
        """One firm as the structural engine sees it: debt at present value needs no rate."""
        rows = self.seen[:, firm]
        ones = np.ones(rows.sum())
        plain = Firm(
            self.times[rows], self.equity[rows, firm], self.debt[rows, firm], 0 * ones, ones
        )
        if not self.financing:
            return plain
        rate, prices = self.financing.rate[rows, firm], self.financing.share_price
        prices = None if prices is None else prices[rows, firm]
        return replace(plain, financing=True, debt_rate=rate, share_price=prices)

    def assets(self, pricing_volatility: Vector) -> Assets:
        """Inverts (8) at each firm's M. The Jacobian is the last two sums of (9)."""
        # Firm by firm, so that each inversion starts from the date before.
        seen, counted = self.seen.T, self.counted.T[self.seen.T]
        firms = np.nonzero(seen)[0]
        equity, debt, deviation = self.equity.T[seen], self.debt.T[seen], pricing_volatility[firms]
        shift, issued = self._financed
        cover, arrival, elasticity = implied_steps(
            np.log(equity / debt), shift, 0 * debt, deviation, -np.inf
        )
        d = arrival / deviation + deviation / 2
        mills = inverse_mills(d)
        jacobians = issued - np.log(elasticity * equity)
        logs = own = self._spread(cover + np.log(debt), np.nan)
        logs_slope = self._spread(-mills, np.nan)
        if self.financing:
            # Financing adds the jump in the cover, and that in the debt: `issued` less `shift`.
            logs = own - self._spread(cover - arrival + issued - shift, 0.0).cumsum(axis=0)
            jumps = self._spread(inverse_mills(cover / deviation + deviation / 2) - mills, 0.0)
            logs_slope += jumps.cumsum(axis=0) - jumps
        slopes = mills * (mills + d) / deviation
        return Assets(
            logs,
            logs_slope,
            float(jacobians[counted].sum()),
            np.bincount(firms[counted], slopes[counted], self.size).astype(float),
            self._spread(jacobians * counted, 0.0),
            np.exp(own),
        )

    @cached_property
    def _financed(self) -> tuple[Vector, Vector]:
        """Each firm's `shift` and `issued`, one firm after another."""
        firms = [self.firm(firm) for firm in range(self.size)]
        shift, issued = np.hstack([(firm.shift, firm.issued) for firm in firms])
        return shift, issued

    def _spread(self, cells: Vector, blank: float) -> Matrix:
        """(date, firm), from the cells that are seen, one firm after another."""
        matrix = np.full(self.equity.shape, blank)
        matrix.T[self.seen.T] = cells
        return matrix
