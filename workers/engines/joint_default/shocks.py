"""Draws of the common shock's noise ε = ∫ exp(−δ(T − s)) dW(s) over a span T, for several decays.

In the paper's approximation W is Brownian. In (1) itself, news arrives at the `jump_rate` ρ, and W
jumps by J/√ρ less its mean rate, with J exponential and E J² = 1. A firm's jumps are then √(η/ρ) J,
so μ₂ρ = η, and every mean and covariance is the same as in the approximation.
"""

import math

import numpy as np
from scipy.special import exprel

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.joint_default.model import root_of

_MEAN_JUMP = math.sqrt(0.5)
_VALUES_AT_ONCE = 500_000


def draw_noise(
    decay: Vector, span: float, count: int, jump_rate: float | None, random: np.random.Generator
) -> Matrix:
    """ε/√T for `count` independent spans: (span, decay)."""
    if jump_rate is None:
        loadings = noise_loadings(decay, span)
        return random.standard_normal((count, loadings.shape[1])) @ loadings.T
    distinct, position = np.unique(decay * span, return_inverse=True)
    expected = jump_rate * span
    sums = _decayed_jumps(distinct, random.poisson(expected, count), random)
    return ((sums - expected * _MEAN_JUMP * exprel(-distinct)) / math.sqrt(expected))[:, position]


def noise_loadings(decay: Vector, span: float) -> Matrix:
    """(decay, factor): those of ε/√T on independent factors of variance 1."""
    distinct, position = np.unique(decay * span, return_inverse=True)
    return root_of(exprel(-(distinct[:, None] + distinct)))[position]


def _decayed_jumps(fading: Vector, arrivals: np.ndarray, random: np.random.Generator) -> Matrix:
    """What is left of each span's jumps at its end, for each δT in `fading`."""
    sums, ends = np.zeros((len(fading), len(arrivals))), np.cumsum(arrivals)
    block = max(_VALUES_AT_ONCE // len(fading), 1)
    for start in range(0, ends[-1], block):
        spans = np.searchsorted(ends, np.arange(start, min(start + block, ends[-1])), "right")
        sizes = random.exponential(_MEAN_JUMP, len(spans))
        left = sizes * np.exp(np.outer(-fading, random.random(len(spans))))
        firsts = np.flatnonzero(np.diff(spans, prepend=-1))
        sums[:, spans[firsts]] += np.add.reduceat(left, firsts, axis=1)
    return sums.T
