"""What is seen of the firms, and the assets that it implies by (8)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.common.orthant import inverse_mills

Grid = NDArray[np.bool_]


@dataclass(frozen=True)
class Assets:
    """Log assets (date, firm), and what turns their log density into that of equity.

    Each has its derivative in the firm's pricing volatility beside it.
    """

    logs: Matrix
    logs_slope: Matrix
    log_jacobian: float
    log_jacobian_slope: Vector


@dataclass(frozen=True)
class Panel:
    """Equity and debt (date, firm), NaN where a firm is not seen. Times are in years."""

    times: Vector
    equity: Matrix
    debt: Matrix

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
        return type(self)(self.times, self.equity[:, [firm]], self.debt[:, [firm]])

    def firm(self, firm: int) -> Firm:
        """One firm as the structural engine sees it: debt at present value needs no rate."""
        rows = self.seen[:, firm]
        ones = np.ones(rows.sum())
        return Firm(
            self.times[rows], self.equity[rows, firm], self.debt[rows, firm], 0 * ones, ones
        )

    def assets(self, pricing_volatility: Vector) -> Assets:
        """Inverts (8) at each firm's M. The Jacobian is the last two sums of (9)."""
        # Firm by firm, so that each inversion starts from the date before.
        seen, counted = self.seen.T, self.counted.T[self.seen.T]
        firms = np.nonzero(seen)[0]
        equity, debt, deviation = self.equity.T[seen], self.debt.T[seen], pricing_volatility[firms]
        cover, elasticity = implied_covers(np.log(equity / debt), 0 * debt, deviation, -np.inf)
        d = cover / deviation + deviation / 2
        mills = inverse_mills(d)
        logs, logs_slope = np.full((2, *self.equity.shape), np.nan)
        logs.T[seen], logs_slope.T[seen] = cover + np.log(debt), -mills
        slopes = mills * (mills + d) / deviation
        return Assets(
            logs,
            logs_slope,
            -float(np.log(elasticity * equity)[counted].sum()),
            np.bincount(firms[counted], slopes[counted], self.size).astype(float),
        )
