"""Duan's (1994) density of equity that is priced without noise.

Each equity price is inverted to a log cover x. A step runs from xₜ₋₁ to the arrival x′ₜ, which is
xₜ unless financing intervenes (see `firm`). With m and v its mean and variance,

    ln L = Σ ln N(x′ₜ − xₜ₋₁; m, v) − ln h′(x′ₜ) − ln E′ₜ + ln(1 − exp(−2uₜ₋₁u′ₜ/v)).

The middle terms are the Jacobian, as in (9) of Egami and Kevkhishvili (2016). The last is the
chance that the step, between distances u from the barrier, did not touch it; the barrier moves
log-linearly between rows.
"""

import math

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.normal import LOG_ROOT_TWO_PI


@subkernel
def untouched(start: float, end: float, variance: float) -> float:
    """The chance that a Brownian bridge between two distances from the barrier stays off it."""
    exponent = 2 * start * end / variance
    return 1.0 if exponent > 37 else -math.expm1(-exponent)


@kernel
def log_density(
    cover: Vector,
    arrival: Vector,
    elasticity: Vector,
    mean: Vector,
    variance: Vector,
    barrier: float,
) -> tuple[float, Vector, Vector]:
    """The log density of log equity; and each step's surprise s and factor f.

    A step's term is (ln f − s²/v − ln 2π)/2.
    """
    surprise, factor = np.empty(len(mean)), np.empty(len(mean))
    # Logarithms are slow, so the factors are multiplied while they fit.
    total, product = 0.0, 1.0
    for t in range(len(mean)):
        surprise[t] = arrival[t + 1] - cover[t] - mean[t]
        kept = 1.0
        if barrier > -math.inf:
            kept = untouched(cover[t] - barrier, arrival[t + 1] - barrier, variance[t])
        factor[t] = kept * kept / (elasticity[t + 1] ** 2 * variance[t])
        total -= surprise[t] ** 2 / variance[t]
        product *= factor[t]
        if not 1e-100 < product < 1e100:
            total, product = total + math.log(product), 1.0
    return (total + math.log(product)) / 2 - len(mean) * LOG_ROOT_TWO_PI, surprise, factor
