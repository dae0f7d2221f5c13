"""Integrals and sums of what wears off at a constant rate."""

import numpy as np
from scipy.special import exprel

from workers.engines.common.arrays import Floats, Vector
from workers.engines.common.kernels import kernel


def decayed(decay: Floats | float, span: Floats | float) -> Floats:
    """∫ exp(−δs) ds over the span, (1 − exp(−δ span)) / δ, which is the span at δ = 0."""
    return span * exprel(-decay * span)


@kernel
def decayed_sums(start: float, keep: Vector, additions: Vector) -> Vector:
    """x₀ = start and xₜ₊₁ = keepₜ xₜ + additionsₜ."""
    sums = np.empty(len(additions) + 1)
    sums[0] = start
    for t in range(len(additions)):
        sums[t + 1] = keep[t] * sums[t] + additions[t]
    return sums
