"""The passes of `recursions` in closed form, for two regimes, where they are several times as fast.

Let AΔ have the eigenvalues g and g − x, and let N = AΔ − (g − x)I, which has no negative entry.
Then exp(AΔu) = exp(gu) (e(u) I + s(u) N), with e(u) = exp(−xu) and s(u) = (1 − e(u))/x, and the
integrals over a step are those of products of e and s.
"""

import math

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

_TINY = 1e-300
# Below this x, the first terms of a series are as good as the formula is above it.
_SMALL = 1e-5


@subkernel
def _spectrum(
    up: float, down: float, first: float, second: float
) -> tuple[float, float, float, float, float, float]:
    """g, x, e(1), s(1) and the diagonal of N, from a step's switching rates and hazards times Δ."""
    half = (down + second - up - first) / 2
    root = math.sqrt(half * half + up * down)
    large = root + abs(half)
    small = up * down / max(large, _TINY)
    x = max(2 * root, _TINY)
    if x < 1:
        fall = -math.expm1(-x)
        e = 1 - fall
    else:
        e = math.exp(-x)
        fall = 1 - e
    if half > 0:
        return small - up - first, x, e, fall / x, large, small
    return small - down - second, x, e, fall / x, small, large


@kernel
def forward(
    switching: Matrix, start: Vector, steps: Vector, hazards: Matrix, log_weights: Matrix
) -> tuple[float, Matrix]:
    """As `recursions.forward`."""
    filtered = np.zeros((len(steps), 2))
    a1, a2, log_likelihood = start[0], start[1], 0.0
    for t in range(len(steps)):
        up, down = switching[0, 1] * steps[t], switching[1, 0] * steps[t]
        g, _, e, s, n1, n2 = _spectrum(up, down, hazards[t, 0] * steps[t], hazards[t, 1] * steps[t])
        a1, a2 = e * a1 + s * (a1 * n1 + a2 * down), e * a2 + s * (a1 * up + a2 * n2)
        w1, w2 = log_weights[t, 0] if a1 else -np.inf, log_weights[t, 1] if a2 else -np.inf
        if w1 < w2:
            a1 *= math.exp(w1 - w2)
        elif w2 < w1:
            a2 *= math.exp(w2 - w1)
        log_likelihood += math.log(a1 + a2) + max(w1, w2) + g
        if not math.isfinite(log_likelihood):
            return -np.inf, filtered
        a1, a2 = a1 / (a1 + a2), a2 / (a1 + a2)
        filtered[t, 0], filtered[t, 1] = a1, a2
    return log_likelihood, filtered


@kernel
def backward(
    switching: Matrix, filtered: Matrix, end: Vector, steps: Vector, hazards: Matrix
) -> tuple[Matrix, Matrix, Matrix]:
    """As `recursions.backward`."""
    smoothed, sojourns = np.empty((len(steps), 2)), np.empty((len(steps), 2))
    integrals = np.zeros((2, 2))
    p1, p2 = end[0], end[1]
    for t in range(len(steps) - 1, -1, -1):
        up, down = switching[0, 1] * steps[t], switching[1, 0] * steps[t]
        _, x, e, s, n1, n2 = _spectrum(up, down, hazards[t, 0] * steps[t], hazards[t, 1] * steps[t])
        a1, a2 = filtered[t, 0], filtered[t, 1]
        an1, an2 = a1 * n1 + a2 * down, a1 * up + a2 * n2
        b1, b2 = p1 / max(e * a1 + s * an1, _TINY), p2 / max(e * a2 + s * an2, _TINY)
        nb1, nb2 = n1 * b1 + up * b2, down * b1 + n2 * b2
        es, ss = ((s - e) / x, (1 + e - 2 * s) / x**2) if x > _SMALL else (1 / 2 - x / 3, 1 / 6)
        u1, u2 = (e * a1 + es * an1) * steps[t], (e * a2 + es * an2) * steps[t]
        v1, v2 = (es * a1 + ss * an1) * steps[t], (es * a2 + ss * an2) * steps[t]
        sojourns[t, 0], sojourns[t, 1] = u1 * b1 + v1 * nb1, u2 * b2 + v2 * nb2
        integrals[0, 0] += sojourns[t, 0]
        integrals[1, 1] += sojourns[t, 1]
        integrals[0, 1] += u1 * b2 + v1 * nb2
        integrals[1, 0] += u2 * b1 + v2 * nb1
        p1, p2 = min(a1 * (e * b1 + s * nb1), 1.0), min(a2 * (e * b2 + s * nb2), 1.0)
        smoothed[t, 0], smoothed[t, 1] = p1, p2
    return smoothed, sojourns, integrals
