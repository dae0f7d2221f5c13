"""KMV's iteration: a volatility implies assets, and their realised volatility is the next one."""

import math

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.duan import Fitted, paired_estimates
from workers.engines.common.merton.firm import VOLATILITY, Firm
from workers.engines.common.merton.inversion import implied_steps
from workers.engines.common.merton.profile import Terms, density_at
from workers.engines.common.merton.realised import riskless_volatility

_LEAST, _MOST = VOLATILITY.lower, VOLATILITY.upper
_MAX_ITERATIONS = 2000
_DIFFERENCE = 1e-4
# The secant is trusted for a leap of up to this share of the volatility.
_NEAR = 0.1


def fit_kmv(
    firm: Firm, progress: Progress = no_progress, drift: float | None = None, robust: bool = False
) -> Fitted:
    """Iterates σ ← g(σ), the realised volatility of the assets that σ implies.

    At the true σ, g has variance σ²/2n over n steps. The fixed point has that over (1 − g′)².
    """
    progress(0.0)
    steps, start = firm.steps, max(riskless_volatility(firm), _LEAST)
    found_drift, volatility, drift_slope, slope, converged, surprises = _iterate(
        *firm.terms, math.nan if drift is None else drift, start
    )
    if not _LEAST < volatility < _MOST:
        raise EngineError(
            "infeasible_parameters",
            f"The KMV iteration left the volatility's range, at {volatility:.3g}. "
            'Check the data and its clock, or use method "mle".',
        )
    variance = volatility**2 / (2 * len(steps) * (1 - slope) ** 2) if converged else math.nan
    influence = variance_influence(surprises, steps, volatility) * (volatility / (1 - slope))
    free = (found_drift, drift_slope, surprises) if drift is None else None
    estimates, influences = paired_estimates(firm, volatility, variance, influence, free, robust)
    height = density_at(*firm.terms, found_drift, volatility)[0] + firm.log_jacobian
    return Fitted(estimates, height, converged, influences)


@subkernel
def _realised(terms: Terms, volatility: float) -> tuple[float, float, Vector]:
    """The drift and the volatility of the implied assets, and each step's surprise."""
    log_equity, shift, carry, maturity, steps, debt_growth, barrier, drift = terms
    deviation, surprises = np.empty(len(maturity)), np.empty(len(steps))
    for t in range(len(maturity)):
        deviation[t] = volatility * math.sqrt(maturity[t])
    cover, arrival, _ = implied_steps(log_equity, shift, carry, deviation, barrier)
    gain = span = squares = 0.0
    for t in range(len(steps)):
        surprises[t] = arrival[t + 1] - cover[t] + debt_growth[t]
        gain, span = gain + surprises[t], span + steps[t]
    found_drift = gain / span + volatility**2 / 2 if math.isnan(drift) else drift
    for t in range(len(steps)):
        surprises[t] -= (found_drift - volatility**2 / 2) * steps[t]
        squares += surprises[t] ** 2 / steps[t]
    return found_drift, math.sqrt(squares / len(steps)), surprises


@kernel
def _iterate(
    log_equity: Vector,
    shift: Vector,
    carry: Vector,
    maturity: Vector,
    steps: Vector,
    debt_growth: Vector,
    barrier: float,
    drift: float,
    volatility: float,
) -> tuple[float, float, float, float, bool, Vector]:
    """The last drift and g, their slopes in σ, whether g is a fixed point, and the surprises."""
    terms = log_equity, shift, carry, maturity, steps, debt_growth, barrier, drift
    previous = last_gap = math.nan
    for _ in range(_MAX_ITERATIONS):
        found_drift, reached, surprises = _realised(terms, volatility)
        gap = reached - volatility
        converged = abs(gap) < 1e-10 * volatility
        if converged or not _LEAST < reached < _MOST:
            break
        # Close to where the iteration is heading, the secant gets there in far fewer steps.
        closing = (last_gap - gap) / (volatility - previous)
        leap = gap / closing if abs(gap) < _NEAR * volatility * closing else gap
        previous, last_gap, volatility = volatility, gap, volatility + leap
    step = _DIFFERENCE * volatility
    above, below = _realised(terms, volatility + step), _realised(terms, volatility - step)
    drift_slope, slope = (above[0] - below[0]) / (2 * step), (above[1] - below[1]) / (2 * step)
    return found_drift, reached, drift_slope, slope, converged, surprises


def variance_influence(surprises: Vector, steps: Vector, volatility: float) -> Vector:
    """Each step's share in the error of the log of a realised volatility."""
    return (surprises**2 / (steps * volatility**2) - 1) / (2 * len(steps))
