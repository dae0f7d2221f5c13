"""A step of the filter from the firms' parameters, and the gradient's way back to them.

Over a step h, with a = √η and f(δ) = (1 − exp(−δh))/δ,

    Δ ln V = (μ − σ²/2) h + a f(δ) Y + σ ΔB − a ε,    Y ← exp(−δh) Y + δ ε,

where the common noise has Cov(εᵢ, εⱼ) = f(δᵢ + δⱼ). A name such as `by_lift` is the
log-likelihood's derivative in that quantity.
"""

import math

import numpy as np

from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

# Below this δh the formula of f′ cancels, and its series is exact to rounding.
_SMALL = 0.01


@subkernel
def _decayed(decay: float, step: float) -> tuple[float, float]:
    """f(δ) and f′(δ)."""
    x = decay * step
    lost = -math.expm1(-x)
    if abs(x) < _SMALL:
        bend = 1 / 2 - x * (1 / 3 - x * (1 / 8 - x * (1 / 30 - x * (1 / 144 - x / 840))))
    else:
        bend = (lost - x * (1 - lost)) / (x * x)
    return step * (lost / x if x else 1.0), -step * step * bend


@kernel
def transitions(
    steps: Vector, scale: Vector, decay: Vector, own_covariance: Matrix
) -> tuple[Matrix, Matrix, Cube]:
    """The `lift`, `keep` and `noise` of `kalman`, for each length of step. `scale` is a."""
    n = len(scale)
    lift, keep = np.empty((len(steps), n)), np.empty((len(steps), n))
    noise = np.empty((len(steps), 2 * n, 2 * n))
    for k in range(len(steps)):
        for i in range(n):
            lift[k, i] = scale[i] * _decayed(decay[i], steps[k])[0]
            keep[k, i] = math.exp(-decay[i] * steps[k])
            for j in range(n):
                common = _decayed(decay[i] + decay[j], steps[k])[0]
                noise[k, i, j] = scale[i] * scale[j] * common + own_covariance[i, j] * steps[k]
                noise[k, i, n + j] = noise[k, n + j, i] = -scale[i] * decay[j] * common
                noise[k, n + i, n + j] = decay[i] * decay[j] * common
    return lift, keep, noise


@kernel
def transition_gradient(
    steps: Vector, scale: Vector, decay: Vector, by_lift: Matrix, by_keep: Matrix, by_noise: Cube
) -> tuple[Vector, Vector, Vector]:
    """The derivatives in each firm's σ², a and δ. `by_noise` is symmetric."""
    n = len(scale)
    by_own, by_scale, by_decay = np.zeros(n), np.zeros(n), np.zeros(n)
    for k in range(len(steps)):
        for i in range(n):
            own, slope = _decayed(decay[i], steps[k])
            by_own[i] += by_noise[k, i, i] * steps[k]
            by_scale[i] += by_lift[k, i] * own
            by_decay[i] += by_lift[k, i] * scale[i] * slope
            by_decay[i] -= by_keep[k, i] * math.exp(-decay[i] * steps[k]) * steps[k]
            for j in range(n):
                common, slope = _decayed(decay[i] + decay[j], steps[k])
                assets = by_noise[k, i, j] * scale[j] - by_noise[k, i, n + j] * decay[j]
                pulls = by_noise[k, n + i, n + j] * decay[j] - by_noise[k, n + i, j] * scale[j]
                by_scale[i] += 2 * common * assets
                by_decay[i] += 2 * (common * pulls + slope * (scale[i] * assets + decay[i] * pulls))
    return by_own, by_scale, by_decay
