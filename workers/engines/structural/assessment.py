"""A firm's credit risk on chosen rows and maturities, with the error of the estimates in it."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.estimation.estimates import NORMAL_95
from workers.engines.common.kernels import kernel
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.inversion import implied_covers, implied_steps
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
        if self.state.smoothed is None and firm.is_complete and not process.varies:
            by_row = firm.log_equity, firm.carry, firm.maturity, firm.debt, firm.rate
            assumed = process.drift.values.item() if process.assumes_drift else math.nan
            cover, payout, barrier = self.state.filtered.covers, firm.payout, firm.barrier
            return _at_constants(
                cover, *by_row, rows, maturity, scenarios, assumed, payout, barrier
            )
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
        ranges = [(kind.lower, kind.upper, kind.log) for kind in self.process.parameters]
        covariance = _KNOWN if self.covariance is None else self.covariance
        return _interval_ends(self.process.values, covariance, _as_matrix(*ranges))


@lru_cache(maxsize=16)
def _as_matrix(*rows: tuple[float, ...]) -> Matrix:
    return np.array(rows, float)


@kernel
def _interval_ends(values: Vector, covariance: Matrix, ranges: Matrix) -> Matrix:
    """[scenario, value]: the estimates, and then both ends of their intervals.

    They move along independent directions, the columns of Cholesky's factor with volatility first.
    `ranges` has each value's least and greatest, and 1 if it moves in logs.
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


@kernel
def _at_constants(
    cover: Vector,
    log_equity: Vector,
    carry: Vector,
    own_maturity: Vector,
    debt: Vector,
    rate: Vector,
    rows: Integers,
    maturity: Vector,
    scenarios: Matrix,
    assumed_drift: float,
    payout: float,
    barrier: float,
) -> Matrix:
    """`Assessment.figures` in one kernel, for constant parameters and equity with no noise.

    A scenario has the drift, unless one is assumed, and then the volatility.
    """
    size, count, free = len(rows), len(scenarios), math.isnan(assumed_drift)
    starts, known = np.zeros(size + 1, np.int64), np.empty(size)
    debts, rates = np.empty(size), np.empty(size)
    gain, deviation = np.empty((size, count)), np.empty((size, count))
    # One cell for each row and scenario. Equity is priced at the row's own maturity.
    cells = size * count
    log_equities, carries, own_deviation = np.empty(cells), np.empty(cells), np.empty(cells)
    for t, row in enumerate(rows):
        starts[t + 1], known[t], debts[t], rates[t] = t + 1, cover[row], debt[row], rate[row]
        for k in range(count):
            drift, volatility = scenarios[k, 0] if free else assumed_drift, scenarios[k, int(free)]
            gain[t, k] = maturity[t] * (drift - volatility**2 / 2)
            deviation[t, k], cell = volatility * math.sqrt(maturity[t]), t * count + k
            log_equities[cell], carries[cell] = log_equity[row], carry[row]
            own_deviation[cell] = volatility * math.sqrt(own_maturity[row])
    covers = implied_steps(log_equities, np.zeros(cells), carries, own_deviation, barrier)[0]
    belief = starts, known, np.ones(size), known, known
    terms = debts, rates, maturity, payout, barrier
    return compute_figures(*belief, covers.reshape(size, count), gain, deviation, *terms)
