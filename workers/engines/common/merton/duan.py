"""Duan's (1994) likelihood of equity that is priced without noise, and its maximum.

Each equity price is inverted to a log cover x. With m and v a step's mean and variance,

    ln L = Σ ln N(xₜ − xₜ₋₁; m, v) − ln h′(xₜ) − ln Eₜ + ln(1 − exp(−2uₜ₋₁uₜ/v)).

The middle terms are the Jacobian, as in (9) of Egami and Kevkhishvili (2016). The last is the
chance that the step, between distances u from the barrier, did not touch it; the barrier moves
log-linearly between rows. The drift that maximises ln L has a closed form, so the search is over
volatility alone.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brent

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.estimates import Estimates, from_covariance
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.firm import DRIFT, VOLATILITY, Firm, Motion
from workers.engines.common.merton.pricing import LOG_ROOT_TWO_PI

_SCAN_RATIO = 1.8
_DIFFERENCE = 3e-4


@dataclass(frozen=True)
class Fitted:
    """Estimates, with the log-likelihood of equity at them."""

    estimates: Estimates
    log_likelihood: float
    converged: bool


@subkernel
def untouched(start: float, end: float, variance: float) -> float:
    """The chance that a Brownian bridge between two distances from the barrier stays off it."""
    exponent = 2 * start * end / variance
    return 1.0 if exponent > 37 else -math.expm1(-exponent)


@kernel
def log_density(
    cover: Vector, elasticity: Vector, mean: Vector, variance: Vector, barrier: float
) -> float:
    """The log density of log equity, from the log covers that it implies."""
    # Logarithms are slow, so the squares of the steps' factors are multiplied while they fit.
    total, product = 0.0, 1.0
    for t in range(len(mean)):
        surprise = cover[t + 1] - cover[t] - mean[t]
        kept = untouched(cover[t] - barrier, cover[t + 1] - barrier, variance[t])
        total -= surprise * surprise / variance[t]
        product *= kept * kept / (elasticity[t + 1] ** 2 * variance[t])
        if not 1e-100 < product < 1e100:
            total, product = total + math.log(product), 1.0
    return (total + math.log(product)) / 2 - len(mean) * LOG_ROOT_TWO_PI


def duan_log_likelihood(firm: Firm, motion: Motion) -> float:
    """The log density of equity, in its own units, given the first row."""
    cover, elasticity = firm.implied(motion.deviation)
    density = log_density(cover, elasticity, motion.mean, motion.variance, firm.barrier)
    return density + firm.log_jacobian


def realised_volatility(changes: Vector, steps: Vector) -> float:
    """The likeliest volatility of a Brownian motion with drift that made these changes."""
    surprises = changes - changes.sum() / steps.sum() * steps
    return math.sqrt(surprises @ (surprises / steps) / len(steps))


def riskless_volatility(firm: Firm) -> float:
    """The volatility of the assets if the debt were free of risk: the usual starting value."""
    cover = np.logaddexp(firm.log_equity, 0) - firm.carry
    return realised_volatility(cover[1:] - cover[:-1] + firm.debt_growth, firm.steps)


def fit_duan(firm: Firm, progress: Progress = no_progress) -> Fitted:
    """Maximises over a constant `drift` and `volatility`."""
    span = float(firm.times[-1] - firm.times[0])
    debt_growth = float(firm.debt_growth.sum())
    root_maturity = np.sqrt(firm.maturity)

    @cache
    def profile(volatility: float) -> tuple[float, float]:
        """Minus the log density at the best drift, and that drift."""
        progress(0.0)
        cover, elasticity = firm.implied(volatility * root_maturity)
        growth = (cover.item(-1) - cover.item(0) + debt_growth) / span
        mean, variance = growth * firm.steps - firm.debt_growth, volatility**2 * firm.steps
        density = log_density(cover, elasticity, mean, variance, firm.barrier)
        return (-density if math.isfinite(density) else math.inf), growth + volatility**2 / 2

    def loss(volatility: float) -> float:
        return profile(volatility)[0]

    scan = _scan(firm)
    # The likelihood can peak far from any starting value, so the scan follows it outward.
    while scan[0] > VOLATILITY.lower and loss(scan[0]) <= loss(scan[1]):
        scan.insert(0, max(scan[0] / _SCAN_RATIO, VOLATILITY.lower))
    while scan[-1] < VOLATILITY.upper and loss(scan[-1]) <= loss(scan[-2]):
        scan.append(min(scan[-1] * _SCAN_RATIO, VOLATILITY.upper))
    peaks = [
        _refine(loss, low, middle, high)
        for low, middle, high in zip(scan, scan[1:], scan[2:], strict=False)
        if loss(low) > loss(middle) < loss(high)
    ]
    volatility = min(peaks + scan, key=loss)
    if math.isinf(loss(volatility)):
        raise EngineError("no_feasible_start", "No volatility gives assets that price this equity.")

    step = _DIFFERENCE * volatility
    (below, drift_below), (above, drift_above) = map(
        profile, (volatility - step, volatility + step)
    )
    information = (below + above - 2 * loss(volatility)) / step**2
    newton = (below - above) / (2 * step * information) if information > 0 else math.nan
    converged = (
        abs(newton) < 10 * step and VOLATILITY.lower < volatility + newton < VOLATILITY.upper
    )
    if converged:
        volatility += newton
    variance = 1 / information if converged else math.nan
    lowest, drift = profile(volatility)
    drift_slope = (drift_above - drift_below) / (2 * step)
    estimates = paired_estimates(firm, drift, volatility, variance, drift_slope)
    return Fitted(estimates, firm.log_jacobian - lowest, converged)


def paired_estimates(
    firm: Firm, drift: float, volatility: float, variance: float, drift_slope: float
) -> Estimates:
    """Both estimates, from the volatility's `variance` and how the drift moves with it."""
    if not DRIFT.lower < drift < DRIFT.upper:
        raise EngineError(
            "infeasible_parameters",
            f"The data implies a drift of {drift:.3g} a year. Check that its time is in years.",
        )
    loading = np.array([drift_slope, 1.0])
    covariance = variance * np.outer(loading, loading)
    # Given the volatility, the drift has variance σ² over the years observed.
    covariance[0, 0] += volatility**2 / (firm.times[-1] - firm.times[0])
    return from_covariance((DRIFT, VOLATILITY), np.array([drift, volatility]), covariance)


def _refine(loss: Callable[[float], float], low: float, middle: float, high: float) -> float:
    """The minimum within a bracket.

    The loss is so near a parabola in ln σ that fitting those takes a third of the evaluations of
    Brent's method, which is left for when they fail.
    """
    points = [low, middle, high]
    for _ in range(6):
        best, *others = sorted(points, key=loss)[:3]
        near, far = (math.log(other / best) for other in others)
        rise, further = (loss(others[0]) - loss(best)) / near, (loss(others[1]) - loss(best)) / far
        bend = (further - rise) / (far - near) if far != near else math.nan
        move = (near - rise / bend) / 2 if bend > 0 else math.nan
        if max(abs(move), abs(near * far)) < _DIFFERENCE and bend > 0:
            return best
        if not math.log(low / best) < move < math.log(high / best) or abs(move) < 1e-7:
            break
        points.append(best * math.exp(move))
    return float(brent(loss, brack=(low, middle, high), tol=_DIFFERENCE))


def _scan(firm: Firm) -> list[float]:
    """Volatilities that span those of the assets under riskless debt and under worthless debt."""
    changes = np.log(firm.equity[1:] / firm.equity[:-1])
    ends = riskless_volatility(firm), realised_volatility(changes, firm.steps)
    lowest = min(max(min(ends), VOLATILITY.lower), VOLATILITY.upper / 4)
    highest = min(max(*ends, 4 * lowest), VOLATILITY.upper)
    count = math.ceil(math.log(highest / lowest) / math.log(_SCAN_RATIO))
    return [lowest * (highest / lowest) ** (k / count) for k in range(count + 1)]
