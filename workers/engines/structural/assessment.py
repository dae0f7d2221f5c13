"""A firm's credit risk on chosen rows and maturities, with the error of the estimates in it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.estimates import NORMAL_95
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.structural.figures import compute_figures
from workers.engines.structural.kalman import Smoothed, smooth
from workers.engines.structural.process import Process
from workers.engines.structural.state import State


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
        firm, scenarios = self.firm, self._scenarios
        belief = ((smoothed and self.state.smoothed) or self.state.filtered).take(rows)
        gain, deviation = self.process.gains(scenarios, firm.times[rows], maturity)
        if self.state.smoothed is not None:
            laws = (law.mean if smoothed else law.filtered_mean for law in self._smoothers)
            covers = np.column_stack([means[rows] for means in laws])
        elif len(scenarios) > 1 and firm.is_complete:
            covers = self._implied(rows)
        else:
            covers = belief.covers[:, None].repeat(len(scenarios), axis=1)
        nodes = belief.starts, belief.covers, belief.weights, belief.lower, belief.upper
        terms = firm.debt[rows], firm.rate[rows], maturity, firm.payout, firm.barrier
        return compute_figures(*nodes, covers, gain, deviation, *terms)

    def _implied(self, rows: Integers) -> Matrix:
        """[row, scenario]: the log cover that prices equity."""
        firm, scenarios = self.firm, self._scenarios
        _, deviation = self.process.gains(scenarios, firm.times[rows], firm.maturity[rows])
        cells = rows.repeat(len(scenarios))
        terms = firm.log_equity[cells], firm.carry[cells], deviation.ravel(), firm.barrier
        return implied_covers(*terms)[0].reshape(deviation.shape)

    @cached_property
    def _smoothers(self) -> list[Smoothed]:
        """Each scenario's approximate law of the assets: all that a sensitivity needs."""
        return [smooth(self.firm, self.process.with_values(values)) for values in self._scenarios]

    @cached_property
    def _scenarios(self) -> Matrix:
        """[scenario, value]: the estimates, and then both ends of their intervals.

        They move along independent directions, the columns of Cholesky's factor with volatility
        first. So few numbers are quicker in lists than in arrays.
        """
        values = self.process.values.tolist()
        if self.covariance is None:
            return np.array([values])
        parameters, scenarios, left = self.process.parameters, [values], self.covariance.tolist()
        for k in sorted(range(len(values)), key=lambda k: not parameters[k].log):
            if not left[k][k] > 0:
                continue
            direction = [cell / math.sqrt(left[k][k]) for cell in left[k]]
            left = [
                [cell - own * other for cell, other in zip(row, direction, strict=True)]
                for row, own in zip(left, direction, strict=True)
            ]
            for reach in (NORMAL_95, -NORMAL_95):
                ends = []
                for value, move, kind in zip(values, direction, parameters, strict=True):
                    end = value + reach * move
                    if kind.log:
                        end = value * math.exp(min(reach * move / value, 100))
                    ends.append(min(max(end, kind.lower), kind.upper))
                scenarios.append(ends)
        return np.array(scenarios)
