"""Equity as a call on the assets, and the assets that an equity price implies.

With s = σ√T the `deviation`, g = (r − γ)T the `carry` and y = x + g, Merton's equity in units of
the discounted debt is (1.2) of Borkar, Ghosh and Rangarajan (2010):

    c(y) = eʸ Φ(y/s + s/2) − Φ(y/s − s/2).

A barrier at x = b, a distance u = x − b below, takes away the call's mirror image, which is (1.9):

    c(y) − exp(−(2g/s² − 1) u) c(y − 2u).

Prices are kept as logarithms h(x), so that a call far out of the money keeps its digits. The
`elasticity` h′ = ∂ln E/∂ln A is positive and h is concave, so Newton's method always inverts it.
Merton's model is b = −∞.
"""

import math

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.normal import LOG_ROOT_TWO_PI, ROOT_HALF, mills_ratio

# A last step of third order, from an error in log equity this small, leaves only rounding.
_LAST_STEP = 2e-5


@subkernel
def _log_call(y: float, deviation: float) -> tuple[float, float, float]:
    d2 = y / deviation - deviation / 2
    d1 = d2 + deviation
    log_density = -d2 * d2 / 2 - LOG_ROOT_TWO_PI
    if d1 > -20:
        assets = math.exp(y) * math.erfc(-d1 * ROOT_HALF) / 2
        call = assets - math.erfc(-d2 * ROOT_HALF) / 2
        log_call, density = math.log(call), math.exp(log_density)
    else:
        assets, density = mills_ratio(-d1), 1.0
        call = assets - mills_ratio(-d2)
        log_call = log_density + math.log(call)
    elasticity = assets / call
    return log_call, elasticity, elasticity * (1 - elasticity) + density / (deviation * call)


@subkernel
def price(
    cover: float, carry: float, deviation: float, barrier: float
) -> tuple[float, float, float]:
    """Log equity h, and its first two derivatives in the log cover."""
    distance = cover - barrier
    if distance <= 0:
        return -math.inf, math.inf, -math.inf
    log_call, slope, bend = _log_call(cover + carry, deviation)
    # A path that ends in the money has touched the barrier with a chance below exp(2ub/s²).
    if distance * barrier < -20 * deviation * deviation:
        return log_call, slope, bend
    power = 2 * carry / (deviation * deviation) - 1
    log_image, image_slope, image_bend = _log_call(cover + carry - 2 * distance, deviation)
    kept = -math.expm1(log_image - power * distance - log_call)
    if kept <= 0:
        return -math.inf, math.inf, -math.inf
    odds = (1 - kept) / kept
    gap = slope + power + image_slope
    return (
        log_call + math.log(kept),
        slope + odds * gap,
        bend + odds * (bend - image_bend - gap * gap / kept),
    )


@subkernel
def move(cover: float, step: float, barrier: float) -> float:
    """Takes a step, in the log of the distance where it would come close to the barrier."""
    distance = cover - barrier
    if step > -distance / 2:
        return cover + step
    return barrier + distance / 2 * math.exp(max(2 * step / distance + 1, -5.0))


@subkernel
def halley_step(shortfall: float, slope: float, bend: float) -> float:
    newton = shortfall / slope
    correction = newton * bend / (2 * slope)
    return newton / (1 + correction) if abs(correction) < 0.5 else newton


@subkernel
def invert(
    log_equity: float, carry: float, deviation: float, barrier: float, guess: float
) -> tuple[float, float, float]:
    """The log cover at which h is `log_equity`, with h′ and h″. The guess may be NaN."""
    cover = guess
    if not cover > barrier:
        cover = max(math.log1p(math.exp(log_equity)) - carry, barrier + deviation)
    for _ in range(200):
        reached, slope, bend = price(cover, carry, deviation, barrier)
        step = halley_step(log_equity - reached, slope, bend)
        if abs(log_equity - reached) < _LAST_STEP:
            return cover + step, slope + bend * step, bend
        cover = move(cover, step, barrier)
    return math.nan, math.nan, math.nan


@kernel
def log_equities(
    cover: Vector, carry: Vector, deviation: Vector, barrier: float
) -> tuple[Vector, Vector]:
    """Log equity, in units of the discounted debt, and its elasticity, row by row."""
    log_equity, elasticity = np.empty(len(cover)), np.empty(len(cover))
    for t in range(len(cover)):
        log_equity[t], elasticity[t], _ = price(cover[t], carry[t], deviation[t], barrier)
    return log_equity, elasticity
