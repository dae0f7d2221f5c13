"""KMV's iteration: a volatility implies assets, and their realised volatility is the next one."""

import math

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.control import EngineError
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.constants import Constants, Found, constants_of
from workers.engines.common.merton.firm import VOLATILITY
from workers.engines.common.merton.firms import STEP, Firms, Terms, terms_of
from workers.engines.common.merton.profile import implied_at
from workers.engines.common.merton.realised import riskless_volatility, variance_influence

_LEAST, _MOST = VOLATILITY.lower, VOLATILITY.upper
_MAX_ITERATIONS = 2000
_DIFFERENCE = 1e-4
# The secant is trusted for a leap of up to this share of the volatility.
_NEAR = 0.1


def fit_kmv(firms: Firms, drift: float | None = None, robust: bool = False) -> Constants:
    """Iterates σ ← g(σ), the realised volatility of the assets that σ implies.

    At the true σ, g has variance σ²/2n over n steps. The fixed point has that over (1 − g′)².
    """
    given = math.nan if drift is None else drift
    found = Found(*_iterate_each(firms.bounds, firms.rows, firms.barrier, given))
    refusals = {
        firm: EngineError(
            "infeasible_parameters",
            f"The KMV iteration left the volatility's range, at {volatility:.3g}. "
            'Check the data and its clock, or use method "mle".',
        )
        for firm, volatility in enumerate(found.by_firm[1].tolist())
        if not _LEAST < volatility < _MOST
    }
    return constants_of(firms, found, drift is None, robust, refusals)


@subkernel
def _realised(terms: Terms, volatility: float) -> tuple[float, float, Vector]:
    """The drift and the volatility of the implied assets, and each step's surprise."""
    steps, debt_growth = terms[4:6]
    drift, cover, arrival, _ = implied_at(terms, volatility)
    surprises, squares = np.empty(len(steps)), 0.0
    for t in range(len(steps)):
        gain = arrival[t + 1] - cover[t] + debt_growth[t]
        surprises[t] = gain - (drift - volatility**2 / 2) * steps[t]
        squares += surprises[t] ** 2 / steps[t]
    return drift, math.sqrt(squares / len(steps)), surprises


@subkernel
def _iterate(terms: Terms, volatility: float) -> tuple[float, float, float, float, bool, Vector]:
    """The last drift and g, their slopes in σ, whether g is a fixed point, and the surprises."""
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


@kernel
def _iterate_each(
    bounds: Integers, rows: Matrix, barrier: float, drift: float
) -> tuple[Matrix, Matrix]:
    """The arrays of `Found`."""
    found, by_step = np.empty((4, len(bounds) - 1)), np.zeros((2, rows.shape[1]))
    for firm in range(len(bounds) - 1):
        first, own = bounds[firm], rows[:, bounds[firm] : bounds[firm + 1]]
        start = max(riskless_volatility(own), _LEAST)
        found[0, firm], volatility, found[3, firm], slope, converged, surprises = _iterate(
            terms_of(own, barrier, drift), start
        )
        steps, scale = len(surprises), volatility / (1 - slope)
        found[1, firm] = volatility
        found[2, firm] = scale**2 / (2 * steps) if converged else math.nan
        for t, surprise in enumerate(surprises):
            share = variance_influence(surprise, own[STEP, t], volatility, steps)
            by_step[0, first + t], by_step[1, first + t] = surprise, share * scale
    return found, by_step
