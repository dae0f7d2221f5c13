"""Where many firms stand on their last rows, at constant parameters and with no noise."""

import math
from typing import NamedTuple

import numpy as np

from workers.engines.common.arrays import Cube, Flags, Integers, Matrix, Vector
from workers.engines.common.estimation.estimates import ranges_of
from workers.engines.common.estimation.jumps import find_jumps
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.firm import DRIFT, VOLATILITY
from workers.engines.common.merton.firms import (
    CARRY,
    DEBT,
    LOG_EQUITY,
    MATURITY,
    RATE,
    ROOT_MATURITY,
    Firms,
)
from workers.engines.common.merton.inversion import implied_steps
from workers.engines.common.merton.profile import density_at
from workers.engines.structural.assessment import interval_ends
from workers.engines.structural.figures import FIGURES, compute_figures

_RANGES = ranges_of([DRIFT, VOLATILITY])
_FIGURES = len(FIGURES)


class Standing(NamedTuple):
    # [firm]: the log density of log equity, and whether assets price it on every row.
    log_density: Vector
    feasible: Flags
    # [firm, maturity, FIGURES], at the debt's own maturity and then at each horizon.
    figures: Cube
    # [firm]: what `find_jumps` gives.
    jumps: Matrix
    # [row], as in `State`.
    residuals: Vector


def standing_of(firms: Firms, values: Matrix, covariance: Cube, horizons: Vector) -> Standing:
    """At each firm's drift and volatility. Their covariance is 0 for what is taken as known."""
    terms = firms.bounds, firms.rows, firms.payout, firms.barrier
    return Standing(*_stand(*terms, values, covariance, horizons, _RANGES))


@subkernel
def _figures(
    row: Vector, cover: float, scenarios: Matrix, maturity: Vector, payout: float, barrier: float
) -> Matrix:
    """[FIGURES, maturity] on one row. Each scenario prices equity at the row's own maturity."""
    size, count = len(maturity), len(scenarios)
    own = np.empty(count)
    for k in range(count):
        own[k] = scenarios[k, 1] * row[ROOT_MATURITY]
    log_equity, carry = np.full(count, row[LOG_EQUITY]), np.full(count, row[CARRY])
    implied = implied_steps(log_equity, np.zeros(count), carry, own, barrier)[0]
    covers, gain, deviation = np.empty((3, size, count))
    for t in range(size):
        for k in range(count):
            drift, volatility = scenarios[k, 0], scenarios[k, 1]
            covers[t, k], deviation[t, k] = implied[k], volatility * math.sqrt(maturity[t])
            gain[t, k] = maturity[t] * (drift - volatility**2 / 2)
    known = np.full(size, cover)
    belief = np.arange(size + 1), known, np.ones(size), known, known
    terms = np.full(size, row[DEBT]), np.full(size, row[RATE]), maturity, payout, barrier
    return compute_figures(*belief, covers, gain, deviation, *terms)


@kernel
def _stand(
    bounds: Integers,
    rows: Matrix,
    payout: float,
    barrier: float,
    values: Matrix,
    covariance: Cube,
    horizons: Vector,
    ranges: Matrix,
) -> tuple[Vector, Flags, Cube, Matrix, Vector]:
    firms, maturity = len(values), np.empty(1 + len(horizons))
    density, feasible = np.empty(firms), np.ones(firms, np.bool_)
    figures, jumps = np.empty((firms, len(maturity), _FIGURES)), np.empty((firms, 3))
    residuals = np.empty(rows.shape[1])
    for firm in range(firms):
        first, own = bounds[firm], rows[:, bounds[firm] : bounds[firm + 1]]
        drift, volatility = values[firm]
        density[firm], covers, surprises = density_at(own, barrier, drift, volatility)
        for t in range(len(covers)):
            residuals[first + t] = surprises[t]
            feasible[firm] &= not math.isnan(covers[t])
        jumps[firm, 0], jumps[firm, 1], jumps[firm, 2] = find_jumps(surprises)
        for k in range(len(maturity)):
            maturity[k] = horizons[k - 1] if k else own[MATURITY, -1]
        scenarios = interval_ends(values[firm], covariance[firm], ranges)
        found = _figures(own[:, -1], covers[-1], scenarios, maturity, payout, barrier)
        for k in range(len(maturity)):
            for figure in range(_FIGURES):
                figures[firm, k, figure] = found[figure, k]
    return density, feasible, figures, jumps, residuals
