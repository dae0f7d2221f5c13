"""Gaussian orthant probabilities P(X ≤ limits), for standard normals X with a given correlation.

Both methods add only positive terms, so a probability of 1e-30 keeps its leading digits.

Two variables: the probability grows with the correlation at the rate of the density φ₂(h, k; ρ),
which is integrated over ρ from 0, or from −1 for a negative correlation, by the tanh-sinh rule.

More: with X = LZ, each Z_k is drawn below the limit that the earlier ones leave it, from a normal
with mean μ_k, and weighted back. The means are those that minimise the largest weight (minimax
tilting), which bounds the relative error however far out the limits are.
"""

import numpy as np
from scipy.special import erfcx, expit, log_ndtr, ndtr, ndtri_exp

from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.joint_default.defaults.lattice import lattice_points, mean_and_error

# Beyond this many standard deviations, a normal tail is 0 in double precision.
FAR = 39.0
_POINTS = 2039
_SMALLEST_VARIANCE = 1e-14

_GRID = np.arange(-120, 121) / 36
_NODES = expit(np.pi * np.sinh(_GRID))
_WEIGHTS = np.pi * np.cosh(_GRID) * _NODES * _NODES[::-1] / 36


def bivariate(first: Vector, second: Vector, correlation: Vector) -> tuple[Vector, Vector]:
    """P(X ≤ first, Y ≤ second) for each element, and a bound on its error."""
    h, k = np.clip(first, -FAR, FAR), np.clip(second, -FAR, FAR)
    negative = correlation < 0
    opposed = np.maximum(ndtr(np.minimum(h, k)) - ndtr(-np.maximum(h, k)), 0)
    start = np.where(negative, opposed, ndtr(h) * ndtr(k))
    # With |ρ| = cos(angle), and the sign of ρ moved to k, the density has no singularity left.
    reached = np.arccos(np.minimum(np.abs(correlation), 1))
    lowest = np.where(negative, 0, reached)
    width = np.where(negative, reached, np.pi / 2 - reached)
    angle = np.maximum(lowest[:, None] + width[:, None] * _NODES, 1e-100)
    h, k = h[:, None], np.where(negative, -k, k)[:, None]
    density = np.exp(-(((h - k) / np.sin(angle)) ** 2) / 2 - h * k / (1 + np.cos(angle)))
    fine = density @ _WEIGHTS * width / (2 * np.pi)
    coarse = density[:, ::2] @ _WEIGHTS[::2] * width / np.pi
    return start + fine, np.abs(fine - coarse) + 1e-13 * (start + fine)


def orthant(limits: Vector, correlation: Matrix) -> tuple[float, float]:
    """P(X ≤ limits), and a 99% bound on its error."""
    if len(limits) == 1:
        return float(ndtr(limits[0])), 0.0
    if len(limits) == 2:
        pair, pair_error = bivariate(limits[:1], limits[1:], correlation[0, 1:])
        return float(pair[0]), float(pair_error[0])
    if limits.min() <= -FAR:
        return 0.0, 0.0

    limits, slopes = _condition_in_order(np.minimum(limits, FAR), correlation)
    means = _tilt(limits, slopes)
    # The last variable is integrated exactly, so it needs no draw.
    means[-1] = 0.0
    points = lattice_points(_POINTS, len(limits) - 1)
    draws = np.log(points.reshape(-1, len(limits) - 1).T, order="C")
    log_weights = np.zeros(draws.shape[1])
    for k, mean in enumerate(means):
        log_mass = log_ndtr(limits[k] - mean - slopes[k, :k] @ draws[:k])
        log_weights += log_mass
        if k < len(draws):
            draws[k] = mean + ndtri_exp(log_mass + draws[k])
            log_weights += mean * (mean / 2 - draws[k])
    probability, error = mean_and_error(np.exp(log_weights).reshape(-1, _POINTS).mean(axis=1))
    return min(float(probability), 1.0), float(error)


def inverse_mills(limit: Floats) -> Floats:
    """φ/Φ, which is minus the mean of a standard normal that lies below `limit`."""
    return np.sqrt(2 / np.pi) / erfcx(-limit / np.sqrt(2))


def _condition_in_order(limits: Vector, correlation: Matrix) -> tuple[Vector, Matrix]:
    """Restates the event as Z + slopes Z ≤ limits, with the tightest limit first at each step."""
    size = len(limits)
    left = np.arange(size)
    covariance, slack = correlation.copy(), limits.copy()
    factor = np.zeros((size, size))
    order = []
    for k in range(size):
        deviations = np.sqrt(np.maximum(covariance[left, left], _SMALLEST_VARIANCE))
        tightest = np.argmin(slack[left] / deviations)
        chosen, deviation = left[tightest], deviations[tightest]
        factor[left, k] = covariance[left, chosen] / deviation
        factor[chosen, k] = deviation
        covariance -= np.outer(factor[:, k], factor[:, k])
        slack += factor[:, k] * inverse_mills(slack[chosen] / deviation)
        left = np.delete(left, tightest)
        order.append(chosen)
    diagonal = np.diag(factor[order])
    return limits[order] / diagonal, np.tril(factor[order], -1) / diagonal[:, None]


def _tilt(limits: Vector, slopes: Matrix) -> Vector:
    """The means μ = −S'm, where m = φ(t)/Φ(t) and t = limits + (SS' + S + S')m, by Newton.

    Any means leave the estimate unbiased, so none are used if the iteration does not settle.
    """
    coupling = slopes @ slopes.T + slopes + slopes.T
    room = limits.copy()
    for _ in range(100):
        mills = inverse_mills(room)
        gap = room - limits - coupling @ mills
        if not np.isfinite(gap).all():
            break
        if np.abs(gap).max() < 1e-6 * (1 + np.abs(room).max()):
            return -slopes.T @ mills
        bend = np.clip(mills * (room + mills), 0, 1 - 1e-12)
        room -= np.linalg.lstsq(np.eye(len(room)) + coupling * bend, gap, rcond=1e-30)[0]
    return np.zeros(len(limits))
