"""The probability G that a series falls to a barrier b at any moment up to a horizon T.

Without reversion it has a closed form. With it, let F(t) be the chance of lying below b at time t,
and p(t) the same chance for a series that starts on b. A series below b has touched it, so F is
p convolved with dG. If R solves ∫ p(t − u) dR(u) = 1, with a first jump of 1/p(0) = 2, then

    G(T) = 2F(T) + ∫ F(T − u) dR(u).

R does not depend on the start, so one solution serves all names of one volatility, and G keeps its
leading digits however small it is. R is piecewise linear on a mesh that crowds toward both ends.
Two meshes give an extrapolation. Their whole difference is reported as its error, because the rule
falls from second order to first where a cell is longer than 1/κ.
"""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import solve_triangular
from scipy.special import erfcx, expit, ndtr

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.correlated_diffusion.process import Process

# Shares of the horizon.
_MESH = np.concatenate([[0.0], expit(2 * np.sinh(np.linspace(-3.3, 3.3, 257)[1:-1])), [1.0]])
_ROOTS = np.concatenate([[0.0], np.geomspace(1e-7, 1, 800)])
_GAUSS = np.array([1 - 3**-0.5, 1 + 3**-0.5]) / 2
_NAMES_AT_ONCE = 2000


def passage_probabilities(
    process: Process,
    starts: Vector,
    barrier: float,
    horizons: Vector,
    progress: Progress = no_progress,
    rough: bool = False,
) -> tuple[Matrix, Matrix]:
    """G for each (name, horizon), and its error of integration. It is 1 from at or below b.

    `rough` takes one coarse mesh, which serves for G's slopes in the parameters.
    """
    meshes = (_MESH[::4],) if rough else (_MESH, _MESH[::2])
    if process.own_volatility is None:
        return _at_one_volatility(process, starts, barrier, horizons, meshes, progress)
    results = np.empty((2, len(starts), len(horizons)))
    for name, volatility in enumerate(process.own_volatility):
        part, own = slice(name, name + 1), process.with_shocks(volatility, 0.0)
        watch = stage(progress, name / len(starts), (name + 1) / len(starts))
        results[:, part] = _at_one_volatility(own, starts[part], barrier, horizons, meshes, watch)
    return results[0], results[1]


def _at_one_volatility(
    process: Process,
    starts: Vector,
    barrier: float,
    horizons: Vector,
    meshes: tuple[Vector, ...],
    progress: Progress,
) -> tuple[Matrix, Matrix]:
    distances, position = np.unique(np.maximum(starts - barrier, 0), return_inverse=True)
    # Measured from the barrier, so that a large level costs no digits.
    shifted = Process(
        reversion_speed=process.reversion_speed,
        drift=float(process.drift_at(barrier)),
        volatility=process.volatility,
        correlation=process.correlation,
    )
    results = np.zeros((2, len(distances), len(horizons)))
    for k, horizon in enumerate(horizons):
        if process.reversion_speed == 0:
            results[0, :, k] = _without_reversion(shifted, distances, horizon)
            continue
        rules = [_rule(shifted, horizon, mesh) for mesh in meshes]
        for first in range(0, len(distances), _NAMES_AT_ONCE):
            progress((k + first / len(distances)) / len(horizons))
            part = slice(first, first + _NAMES_AT_ONCE)
            sums = [_below(shifted, distances[part, None], t) @ w for t, w in rules]
            fine, coarse = sums[0], sums[-1]
            results[:, part, k] = fine + (fine - coarse) / 3, np.abs(fine - coarse)
    results[0, distances == 0], results[1, distances == 0] = 1.0, 0.0
    return np.clip(results[0, position], 0, 1), results[1, position]


def _below(process: Process, distances: Matrix | float, years: Vector) -> Matrix:
    deviation = np.maximum(process.deviation(years), np.finfo(float).tiny)
    return ndtr(-(distances + process.mean_change(distances, years)) / deviation)


def _without_reversion(process: Process, distances: Vector, horizon: float) -> Vector:
    """Φ(−(d + m)) + e^{−2dm} Φ(m − d), with distance d and mean move m in standard deviations."""
    deviation = process.volatility * np.sqrt(horizon)
    d, m = distances / deviation, process.drift * horizon / deviation
    if m >= 0:
        return ndtr(-d - m) + np.exp(-2 * d * m) * ndtr(m - d)
    return ndtr(-d - m) + np.exp(-((d + m) ** 2) / 2) * erfcx((d - m) / np.sqrt(2)) / 2


def _rule(process: Process, horizon: float, mesh: Vector) -> tuple[Vector, Vector]:
    """Times and weights such that G(T) = Σ weight × F(time)."""
    # p rises or falls like √t at first, so it is integrated as a smooth function of √t.
    p = np.append(0.5, _below(process, 0.0, horizon * _ROOTS[1:] ** 2))
    integral = CubicSpline(_ROOTS, 2 * _ROOTS * p).antiderivative()
    widths = np.diff(mesh)
    areas = integral(np.sqrt(np.maximum(mesh[1:, None] - mesh, 0)))
    means = np.maximum(-np.diff(areas, axis=1) / widths, 0) + 1e-300 * np.eye(len(widths))
    rises = solve_triangular(means, 1 - 2 * _below(process, 0.0, horizon * mesh[1:]), lower=True)
    shares = (1 - mesh[1:, None]) + widths[:, None] * _GAUSS
    return horizon * np.append(1.0, shares), np.append(2.0, np.repeat(rises / 2, 2))
