"""A firm's credit risk on chosen rows and maturities, with the error of the estimates in it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.estimation.estimates import NORMAL_95, ranges_of
from workers.engines.common.kernels import kernel
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.structural.figures import compute_figures
from workers.engines.structural.kalman import Smoothed, smooth
from workers.engines.structural.process import Process
from workers.engines.structural.state import State

_KNOWN = np.empty((0, 0))


@dataclass(frozen=True)
class Assessment:
    """`covariance` is that of `process.values`, with zeros for those that are taken as known."""

    firm: Firm
    process: Process
    state: State
    covariance: Matrix | None = None

    @property
    def has_intervals(self) -> bool:
        """Whether anything is known to be uncertain."""
        return self.covariance is not None or not self.state.filtered.is_exact

    def figures(self, rows: Integers, maturity: Vector, smoothed: bool = False) -> Matrix:
        """[FIGURES, row] if the debt fell due after `maturity`, in the firm's money."""
        firm, process, scenarios = self.firm, self.process, self._scenarios()
        belief = ((smoothed and self.state.smoothed) or self.state.filtered).take(rows)
        gain, deviation = process.gains(scenarios, firm.times[rows], maturity)
        if self.state.smoothed is not None:
            laws = (law.mean if smoothed else law.filtered_mean for law in self._smoothers)
            covers = np.column_stack([means[rows] for means in laws])
        elif len(scenarios) > 1 and firm.is_complete:
            covers = self._implied(rows, scenarios)
        else:
            covers = belief.covers[:, None].repeat(len(scenarios), axis=1)
        nodes = belief.starts, belief.covers, belief.weights, belief.lower, belief.upper
        terms = firm.debt[rows], firm.rate[rows], maturity, firm.payout, firm.barrier
        return compute_figures(*nodes, covers, gain, deviation, *terms)

    def _implied(self, rows: Integers, scenarios: Matrix) -> Matrix:
        """[row, scenario]: the log cover that prices equity."""
        firm = self.firm
        _, deviation = self.process.gains(scenarios, firm.times[rows], firm.maturity[rows])
        cells = rows.repeat(len(scenarios))
        terms = firm.log_equity[cells], firm.carry[cells], deviation.ravel(), firm.barrier
        return implied_covers(*terms)[0].reshape(deviation.shape)

    @cached_property
    def _smoothers(self) -> list[Smoothed]:
        """Each scenario's approximate law of the assets: all that a sensitivity needs."""
        return [smooth(self.firm, self.process.with_values(values)) for values in self._scenarios()]

    def _scenarios(self) -> Matrix:
        covariance = _KNOWN if self.covariance is None else self.covariance
        return interval_ends(self.process.values, covariance, ranges_of(self.process.parameters))


@kernel
def interval_ends(values: Vector, covariance: Matrix, ranges: Matrix) -> Matrix:
    """[scenario, value]: the estimates, and then both ends of their intervals.

    They move along independent directions, the columns of Cholesky's factor with volatility first.
    """
    size, count = len(covariance), 1
    least, greatest, moves_in_logs = ranges[:, 0], ranges[:, 1], ranges[:, 2]
    out, left = np.empty((1 + 2 * size, len(values))), covariance.copy()
    direction = np.empty(size)
    for j in range(len(values)):
        out[0, j] = values[j]
    for in_logs in (1.0, 0.0):
        for k in range(size):
            if moves_in_logs[k] != in_logs or not left[k, k] > 0:
                continue
            for j in range(size):
                direction[j] = left[k, j] / math.sqrt(left[k, k])
            for j in range(size):
                for i in range(size):
                    left[j, i] -= direction[j] * direction[i]
                for side, reach in enumerate((NORMAL_95, -NORMAL_95)):
                    end = values[j] + reach * direction[j]
                    if moves_in_logs[j]:
                        end = values[j] * math.exp(min(reach * direction[j] / values[j], 100.0))
                    out[count + side, j] = min(max(end, least[j]), greatest[j])
            count += 2
    return out[:count]
