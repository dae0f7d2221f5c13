"""The two estimators that came before the likelihood: KMV's iteration, and the two equations."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.merton.duan import (
    Fitted,
    duan_log_likelihood,
    paired_estimates,
    riskless_volatility,
)
from workers.engines.common.merton.firm import VOLATILITY, Firm
from workers.engines.common.merton.pricing import implied_covers

_MAX_ITERATIONS = 2000
_DIFFERENCE = 1e-4
_NEAR = 0.1


def fit_kmv(
    firm: Firm, progress: Progress = no_progress, drift: float | None = None, robust: bool = False
) -> Fitted:
    """Iterates σ ← g(σ), the realised volatility of the assets that σ implies.

    At the true σ, g has variance σ²/2n over n steps. The fixed point has that over (1 − g′)².
    """
    steps, weights = firm.steps, 1 / (firm.steps * len(firm.steps))
    span = firm.times.item(-1) - firm.times.item(0)

    def realised(volatility: float) -> tuple[float, float, Vector]:
        """The drift and the volatility of the implied assets, and each step's surprise."""
        progress(0.0)
        changes, half = firm.asset_changes(volatility), volatility**2 / 2
        found = float(changes.sum()) / span + half if drift is None else drift
        surprises = changes - (found - half) * steps
        return found, math.sqrt(surprises @ (surprises * weights)), surprises

    volatility = max(riskless_volatility(firm), VOLATILITY.lower)
    previous = last_gap = math.nan
    for _ in range(_MAX_ITERATIONS):
        found, reached, surprises = realised(volatility)
        if not VOLATILITY.lower < reached < VOLATILITY.upper:
            raise EngineError(
                "infeasible_parameters",
                f"The KMV iteration left the volatility's range, at {reached:.3g}. "
                'Check the data and its clock, or use method "mle".',
            )
        gap = reached - volatility
        if converged := abs(gap) < 1e-10 * volatility:
            break
        # Close to where the iteration is heading, the secant gets there in far fewer steps.
        closing = (last_gap - gap) / (volatility - previous)
        leap = gap / closing if abs(gap) < _NEAR * volatility * closing else gap
        previous, last_gap, volatility = volatility, gap, volatility + leap
    step = _DIFFERENCE * volatility
    above, below = realised(volatility + step), realised(volatility - step)
    drift_slope, slope = ((above[k] - below[k]) / (2 * step) for k in (0, 1))
    variance = reached**2 / (2 * len(steps) * (1 - slope) ** 2) if converged else math.nan
    influence = variance_influence(surprises, steps, reached) * (reached / (1 - slope))
    free = (found, drift_slope, surprises) if drift is None else None
    estimates, influences = paired_estimates(firm, reached, variance, influence, free, robust)
    height = duan_log_likelihood(firm, firm.motion(found, reached))
    return Fitted(estimates, height, converged, influences)


def variance_influence(surprises: Vector, steps: Vector, volatility: float) -> Vector:
    """Each step's share in the error of the log of a realised volatility."""
    return (surprises**2 / (steps * volatility**2) - 1) / (2 * len(steps))


@dataclass(frozen=True)
class Solution:
    """The highest asset volatility that solves the two equations, and any lower ones."""

    volatility: float
    # ∂ln σ/∂ln σ_E
    sensitivity: float
    others: list[float]


def solve_two_equations(firm: Firm, equity_volatility: float) -> Solution:
    """Solves, on the last row, the price of equity together with σ_E = σ ∂ln E/∂ln A.

    That is (1.14) of Borkar, Ghosh and Rangarajan (2010) where there is no payout and no barrier.
    Just above a barrier σ_E rises again as σ falls, so there may be two solutions, or none.
    """

    def excess(log_volatility: Vector) -> Vector:
        rows = np.full(len(log_volatility), -1)
        deviation = np.exp(log_volatility) * np.sqrt(firm.maturity[-1])
        terms = firm.log_equity[rows], firm.carry[rows], deviation, firm.barrier
        return log_volatility + np.log(implied_covers(*terms)[1] / equity_volatility)

    scan = np.linspace(math.log(VOLATILITY.upper), math.log(VOLATILITY.lower), 200)
    gaps = excess(scan)
    roots = [
        brentq(lambda point: excess(np.array([point])).item(), scan[k], scan[k + 1], xtol=1e-14)
        for k in np.flatnonzero((gaps[:-1] * gaps[1:] <= 0) & (gaps[1:] != 0))
    ]
    if not roots:
        raise EngineError(
            "no_solution",
            f"No asset volatility gives this equity a volatility of {equity_volatility:.4g}. "
            "Check equity_volatility and the units of equity and debt, or lower barrier_ratio.",
        )
    below, above = excess(roots[0] + np.array([-_DIFFERENCE, _DIFFERENCE]))
    volatility, *others = np.exp(roots).tolist()
    return Solution(volatility, 2 * _DIFFERENCE / (above - below), others)
