"""KMV's iteration, to the volatility that the assets which it implies do have."""

import math

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.merton.duan import Fitted, duan_log_likelihood, paired_estimates
from workers.engines.common.merton.firm import VOLATILITY, Firm
from workers.engines.common.merton.realised import riskless_volatility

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
    drift_slope, slope = (above[0] - below[0]) / (2 * step), (above[1] - below[1]) / (2 * step)
    variance = reached**2 / (2 * len(steps) * (1 - slope) ** 2) if converged else math.nan
    influence = variance_influence(surprises, steps, reached) * (reached / (1 - slope))
    free = (found, drift_slope, surprises) if drift is None else None
    estimates, influences = paired_estimates(firm, reached, variance, influence, free, robust)
    height = duan_log_likelihood(firm, firm.motion(found, reached))
    return Fitted(estimates, height, converged, influences)


def variance_influence(surprises: Vector, steps: Vector, volatility: float) -> Vector:
    """Each step's share in the error of the log of a realised volatility."""
    return (surprises**2 / (steps * volatility**2) - 1) / (2 * len(steps))
