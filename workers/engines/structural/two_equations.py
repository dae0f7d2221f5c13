"""The textbook estimator: the price of equity, solved together with σ_E = σ ∂ln E/∂ln A.

That is (1.14) of Borkar, Ghosh and Rangarajan (2010) where there is no payout and no barrier. Just
above a barrier σ_E rises again as σ falls, so there may be two solutions, or none.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.control import EngineError
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.constants import Constants, Found, constants_of
from workers.engines.common.merton.firm import VOLATILITY, Firm
from workers.engines.common.merton.firms import (
    CARRY,
    EQUITY_CHANGE,
    LOG_EQUITY,
    MATURITY,
    RATE,
    STEP,
    Firms,
)
from workers.engines.common.merton.pricing import invert
from workers.engines.common.merton.realised import realised_volatility, variance_influence

_HIGHEST = math.log(VOLATILITY.upper)
_SCAN_POINTS = 200
_SCAN_STEP = math.log(VOLATILITY.upper / VOLATILITY.lower) / (_SCAN_POINTS - 1)
_DIFFERENCE = 1e-4

# A row's `log_equity`, `carry`, root of the maturity, `barrier` and equity volatility.
_Row = tuple[float, float, float, float, float]


@dataclass(frozen=True)
class Solutions:
    """For each firm, the highest asset volatility that solves the two equations."""

    constants: Constants
    equity_volatility: Vector
    # ∂ln σ/∂ln σ_E
    sensitivity: Vector
    # A lower solution, or NaN.
    other: Vector


def solve_two_equations(
    firms: Firms, given: Vector, drift: float | None = None, robust: bool = False
) -> Solutions:
    """On the last rows, at the equity volatilities that are `given`, or where NaN the history's.

    Unless a `drift` is given, it is the last rate less the payout.
    """
    equity_volatility, variance, influence = _from_history(firms.bounds, firms.rows, given)
    terms = firms.last(LOG_EQUITY), firms.last(CARRY), firms.last(MATURITY), firms.barrier
    volatility, other, sensitivity = _solve(*terms, equity_volatility).T
    refusals = {
        firm: EngineError(
            "no_solution",
            f"No asset volatility gives this equity a volatility of {equity_volatility[firm]:.4g}. "
            "Check equity_volatility and the units of equity and debt, or lower barrier_ratio.",
        )
        for firm in np.flatnonzero(np.isnan(volatility)).tolist()
    }
    drifts = firms.last(RATE) - firms.payout if drift is None else np.full(len(firms), drift)
    slope = volatility * sensitivity
    influence[1] *= slope.repeat(np.diff(firms.bounds))
    found = Found(np.array([drifts, volatility, variance * slope**2, 0 * slope]), influence)
    constants = constants_of(firms, found, False, robust, refusals)
    constants = replace(constants, converged=[True] * len(firms))
    return Solutions(constants, equity_volatility, sensitivity, other)


@kernel
def _from_history(bounds: Integers, rows: Matrix, given: Vector) -> tuple[Vector, Vector, Matrix]:
    """Each equity volatility; and for its log, the variance and a `by_step` of `Found`."""
    volatility, variance = given.copy(), np.full(len(given), math.nan)
    by_step = np.zeros((2, rows.shape[1]))
    for firm in range(len(given)):
        if math.isnan(given[firm]):
            first, stop = bounds[firm], bounds[firm + 1] - 1
            changes, steps = rows[EQUITY_CHANGE, first:stop], rows[STEP, first:stop]
            volatility[firm], variance[firm] = realised_volatility(changes, steps), 0.5 / len(steps)
            growth = changes.sum() / steps.sum()
            for t, step in enumerate(steps):
                surprise = changes[t] - growth * step
                share = variance_influence(surprise, step, volatility[firm], len(steps))
                by_step[1, first + t] = share
    return volatility, variance, by_step


def solve_each_row(firm: Firm, equity_volatility: Vector) -> Vector:
    """The highest solution on each row, or NaN."""
    return _solve(firm.log_equity, firm.carry, firm.maturity, firm.barrier, equity_volatility)[:, 0]


@subkernel
def _excess(row: _Row, log_volatility: float) -> float:
    """The log of the model's equity volatility over the one given."""
    log_equity, carry, root_maturity, barrier, equity_volatility = row
    deviation = math.exp(log_volatility) * root_maturity
    elasticity = invert(log_equity, carry, deviation, barrier, math.nan)[1]
    return log_volatility + math.log(elasticity / equity_volatility)


@subkernel
def _root(row: _Row, older: float, older_gap: float, newer: float, newer_gap: float) -> float:
    """By false position, in its Illinois form, between two points whose gaps differ in sign."""
    for _ in range(100):
        point = newer - newer_gap * (newer - older) / (newer_gap - older_gap)
        if abs(point - newer) < 1e-14:
            break
        gap = _excess(row, point)
        older, older_gap = (newer, newer_gap) if gap * newer_gap < 0 else (older, older_gap / 2)
        newer, newer_gap = point, gap
    return newer


@kernel
def _solve(
    log_equity: Vector, carry: Vector, maturity: Vector, barrier: float, equity_volatility: Vector
) -> Matrix:
    """For each row, the highest solution, the next, and the first's sensitivity; or NaN."""
    out = np.full((len(carry), 3), math.nan)
    for t in range(len(carry)):
        if not 0 < equity_volatility[t] < math.inf:
            continue
        row = log_equity[t], carry[t], math.sqrt(maturity[t]), barrier, equity_volatility[t]
        # Equity is at least as volatile as the assets, so no solution lies far above its own.
        first = max(int((_HIGHEST - math.log(equity_volatility[t])) / _SCAN_STEP) - 1, 0)
        found, last_gap = 0, math.nan
        for k in range(first, _SCAN_POINTS):
            point = _HIGHEST - k * _SCAN_STEP
            gap = _excess(row, point)
            if gap * last_gap <= 0 and gap != 0:
                root = _root(row, point + _SCAN_STEP, last_gap, point, gap)
                out[t, found], found = math.exp(root), found + 1
                if found == 1:
                    rise = _excess(row, root + _DIFFERENCE) - _excess(row, root - _DIFFERENCE)
                    out[t, 2] = 2 * _DIFFERENCE / rise
                if found == 2 or barrier == -math.inf:
                    break
            last_gap = gap
    return out
