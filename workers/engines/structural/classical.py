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
    realised_volatility,
    riskless_volatility,
)
from workers.engines.common.merton.firm import VOLATILITY, Firm
from workers.engines.common.merton.pricing import implied_covers

_MAX_ITERATIONS = 2000
_DIFFERENCE = 1e-4


def fit_kmv(firm: Firm, progress: Progress = no_progress) -> Fitted:
    """Iterates σ ← g(σ), the realised volatility of the assets that σ implies.

    At the true σ, g has variance σ²/2n over n steps. The fixed point has that over (1 − g′)².
    """
    root_maturity = np.sqrt(firm.maturity)

    def realised(volatility: float) -> tuple[float, float]:
        """The drift and the volatility of the implied assets."""
        progress(0.0)
        cover, _ = firm.implied(volatility * root_maturity)
        changes = cover[1:] - cover[:-1] + firm.debt_growth
        drift = changes.sum() / firm.steps.sum() + volatility**2 / 2
        return drift, realised_volatility(changes, firm.steps)

    volatility = max(riskless_volatility(firm), VOLATILITY.lower)
    for _ in range(_MAX_ITERATIONS):
        previous, (drift, volatility) = volatility, realised(volatility)
        if not VOLATILITY.lower < volatility < VOLATILITY.upper:
            raise EngineError(
                "infeasible_parameters",
                f"The KMV iteration left the volatility's range, at {volatility:.3g}. "
                'Check the data and its clock, or use method "mle".',
            )
        converged = abs(volatility / previous - 1) < 1e-10
        if converged:
            break
    step = _DIFFERENCE * volatility
    drift_slope, slope = np.subtract(realised(volatility + step), realised(volatility - step))
    variance = volatility**2 / (2 * len(firm.steps) * (1 - slope / (2 * step)) ** 2)
    estimates = paired_estimates(
        firm, drift, volatility, variance if converged else math.nan, drift_slope / (2 * step)
    )
    return Fitted(estimates, duan_log_likelihood(firm, firm.motion(drift, volatility)), converged)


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
