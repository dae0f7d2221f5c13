"""The maximum of Duan's likelihood over a constant drift and volatility, for many firms at once.

The drift that is best at a volatility has a closed form, so the search is over volatility alone: a
scan for peaks, parabolas through each, and a last Newton step that verifies the best.
"""

import math

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.density import log_density
from workers.engines.common.merton.firm import VOLATILITY
from workers.engines.common.merton.firms import EQUITY_CHANGE, STEP, Terms, terms_of
from workers.engines.common.merton.inversion import implied_steps
from workers.engines.common.merton.realised import realised_volatility, riskless_volatility

# A volatility, and minus the log density at it.
Trial = tuple[float, float]

_LEAST, _MOST = VOLATILITY.lower, VOLATILITY.upper
_SCAN_RATIO = 1.8
# More points than it takes to cross the volatility's whole range.
_SCAN_ROOM = 40
_DIFFERENCE = 3e-4
# With no barrier and no debt among the returns, each step's term has one peak, and the scan stops
# once the loss has risen by this much a step.
_HOPELESS = 0.1
_GOLDEN = (3 - math.sqrt(5)) / 2


@subkernel
def implied_at(terms: Terms, volatility: float) -> tuple[float, Vector, Vector, Vector]:
    """The drift, which is the best one unless it is given; and what `implied_steps` gives."""
    log_equity, shift, carry, roots, steps, debt_growth, barrier, drift = terms
    deviation = np.empty(len(roots))
    for t in range(len(roots)):
        deviation[t] = volatility * roots[t]
    cover, arrival, elasticity = implied_steps(log_equity, shift, carry, deviation, barrier)
    if math.isnan(drift):
        gain = span = 0.0
        for t in range(len(steps)):
            gain, span = gain + (arrival[t + 1] - cover[t] + debt_growth[t]), span + steps[t]
        drift = gain / span + volatility**2 / 2
    return drift, cover, arrival, elasticity


@subkernel
def _profile(terms: Terms, volatility: float) -> tuple[float, float, Vector, Vector, Vector]:
    """Minus the log density at the best drift; that drift; the surprises, factors and covers."""
    steps, debt_growth, barrier = terms[4:7]
    drift, cover, arrival, elasticity = implied_at(terms, volatility)
    mean, variance = np.empty(len(steps)), np.empty(len(steps))
    for t in range(len(steps)):
        variance[t] = volatility**2 * steps[t]
        mean[t] = drift * steps[t] - variance[t] / 2 - debt_growth[t]
    density, surprise, factor = log_density(cover, arrival, elasticity, mean, variance, barrier)
    return -density if math.isfinite(density) else math.inf, drift, surprise, factor, cover


@subkernel
def _trial(terms: Terms, volatility: float) -> Trial:
    return volatility, _profile(terms, volatility)[0]


@subkernel
def _refine(terms: Terms, low: Trial, middle: Trial, high: Trial) -> Trial:
    """The minimum within a bracket.

    The loss is so near a parabola in ln σ that fitting those takes a fifth of the evaluations of
    a golden section, which is left for when they fail. The curvature is measured where this ends,
    so another search would move the released standard errors by up to 0.2%.
    """
    best, second, third = (middle, low, high) if low[1] <= high[1] else (middle, high, low)
    for _ in range(6):
        near, far = math.log(second[0] / best[0]), math.log(third[0] / best[0])
        rise, further = (second[1] - best[1]) / near, (third[1] - best[1]) / far
        bend = (further - rise) / (far - near)
        move = (near - rise / bend) / 2 if bend > 0 else math.nan
        if abs(move) < _DIFFERENCE and abs(near * far) < _DIFFERENCE:
            return best
        if not low[0] < best[0] * math.exp(move) < high[0] or abs(move) < 1e-7:
            break
        trial = _trial(terms, best[0] * math.exp(move))
        if trial[1] < best[1]:
            best, second, third = trial, best, second
        elif trial[1] < second[1]:
            second, third = trial, second
        elif trial[1] < third[1]:
            third = trial
    # One end of the bracket, and the other, which is the further from the best.
    one, other = low[0], high[0]
    while abs(other - one) > _DIFFERENCE * best[0]:
        if abs(one - best[0]) > abs(other - best[0]):
            one, other = other, one
        trial = _trial(terms, best[0] + _GOLDEN * (other - best[0]))
        if trial[1] < best[1]:
            one, best = best[0], trial
        else:
            other = trial[0]
    return best


@subkernel
def _search(terms: Terms, lowest: float, highest: float, hopeless: float) -> Trial:
    """Scans between two volatilities, and further while the loss falls; and refines each dip."""
    count = math.ceil(math.log(highest / lowest) / math.log(_SCAN_RATIO))
    tried, losses = np.empty(2 * _SCAN_ROOM), np.empty(2 * _SCAN_ROOM)
    first = last = _SCAN_ROOM
    least = math.inf
    for k in range(count + 1):
        last = first + k
        tried[last], losses[last] = _trial(terms, lowest * (highest / lowest) ** (k / count))
        least = min(least, losses[last])
        if losses[last] > least + hopeless:
            break
    while tried[first] > _LEAST and losses[first] <= losses[first + 1]:
        first -= 1
        tried[first], losses[first] = _trial(terms, max(tried[first + 1] / _SCAN_RATIO, _LEAST))
    while tried[last] < _MOST and losses[last] <= losses[last - 1]:
        last += 1
        tried[last], losses[last] = _trial(terms, min(tried[last - 1] * _SCAN_RATIO, _MOST))
    best = tried[first], math.inf
    for k in range(first, last + 1):
        trial = tried[k], losses[k]
        if first < k < last and losses[k - 1] > losses[k] < losses[k + 1]:
            low, high = (tried[k - 1], losses[k - 1]), (tried[k + 1], losses[k + 1])
            trial = _refine(terms, low, trial, high)
        if trial[1] < best[1]:
            best = trial
    return best


@kernel
def density_at(
    rows: Matrix, barrier: float, drift: float, volatility: float
) -> tuple[float, Vector, Vector]:
    """One firm's log density; and each row's log cover and standardised surprise, if it has one."""
    loss, _, surprise, _, cover = _profile(terms_of(rows, barrier, drift), volatility)
    residuals = np.empty(len(cover))
    residuals[0] = math.nan
    for t in range(len(surprise)):
        residuals[t + 1] = surprise[t] / (volatility * math.sqrt(rows[STEP, t]))
    return -loss, cover, residuals


@subkernel
def _maximise(
    rows: Matrix, barrier: float, drift: float, by_step: Matrix
) -> tuple[float, float, float, float]:
    terms = terms_of(rows, barrier, drift)
    steps, debt_growth = terms[4:6]
    # The volatility of the assets under riskless debt, and under worthless debt.
    start, other_start = riskless_volatility(rows), realised_volatility(rows[EQUITY_CHANGE], steps)
    lowest = min(max(min(start, other_start), _LEAST), _MOST / 4)
    highest = min(max(start, other_start, 4 * lowest), _MOST)
    hopeless = _HOPELESS * len(steps) if barrier == -math.inf else math.inf
    for growth in debt_growth:
        hopeless = math.inf if growth else hopeless
    volatility, loss = _search(terms, lowest, highest, hopeless)

    step = _DIFFERENCE * volatility
    below, drift_below, surprise_below, factor_below, _ = _profile(terms, volatility - step)
    above, drift_above, surprise_above, factor_above, _ = _profile(terms, volatility + step)
    variance = step**2 / (below + above - 2 * loss)
    newton = (below - above) / (2 * step) * variance
    drift_slope = (drift_above - drift_below) / (2 * step)
    drift = (drift_above + drift_below) / 2 + drift_slope * newton if math.isnan(drift) else drift
    if not (variance > 0 and abs(newton) < 10 * step and _LEAST < volatility + newton < _MOST):
        variance, newton, drift = math.nan, 0.0, implied_at(terms, volatility)[0]
    if math.isinf(loss):
        return math.nan, math.nan, math.nan, math.nan

    for t in range(len(steps)):
        squares = (surprise_below[t] / (volatility - step)) ** 2
        squares -= (surprise_above[t] / (volatility + step)) ** 2
        factors = (factor_above[t] - factor_below[t]) / (factor_above[t] + factor_below[t])
        score = (squares / (2 * steps[t]) + factors) / (2 * step)
        by_step[0, t], by_step[1, t] = (surprise_below[t] + surprise_above[t]) / 2, variance * score
    return drift, volatility + newton, variance, drift_slope


@kernel
def maximise_profiles(
    bounds: Integers, rows: Matrix, barrier: float, drift: float
) -> tuple[Matrix, Matrix]:
    """The arrays of `Found`, with NaN for a firm that has no maximum. A NaN `drift` is free."""
    found, by_step = np.empty((4, len(bounds) - 1)), np.zeros((2, rows.shape[1]))
    for firm in range(len(bounds) - 1):
        own = slice(bounds[firm], bounds[firm + 1])
        for k, value in enumerate(_maximise(rows[:, own], barrier, drift, by_step[:, own])):
            found[k, firm] = value
    return found, by_step
