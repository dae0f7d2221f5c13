"""The moving correlation of two spreads, as in the paper's section 5.

A VAR(1) with a constant is fitted to the log changes. Each residual series e gets a Gaussian
GARCH(1,1), hₜ = ω + αe²ₜ₋₁ + βhₜ₋₁, and the standardised pair z gets Engle's (2002) DCC(1,1):

    Qₜ = (1 − a − b) Q̄ + a zₜ₋₁z′ₜ₋₁ + b Qₜ₋₁,    ρₜ = Qₜ[1, 2] / √(Qₜ[1, 1] Qₜ[2, 2]).

Q̄ holds the second moments of z, and is Q₁. The square and the variance before the first date are
both the series' mean square. Each pair of weights is searched as its sum and the first one's share.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.kernels import kernel

MIN_DATES = 20
_MAX_PERSISTENCE = 0.999
_MAX_CORRELATION = 1 - 1e-10
# Both steps have local maxima. A climb starts from the first of these, and from the best others.
_STARTS = np.array(
    [(0.97, 0.02 / 0.97)]
    + [(total, share) for total in (0.2, 0.6, 0.9, 0.99) for share in (0.02, 0.1, 0.35, 0.9)]
)
_FINALISTS = 2
_LOG_FLOOR_RANGE = (-25.0, 3.0)

# From the two weights, and any further coordinate, to a log-likelihood and its gradient.
Climbed = Callable[[Vector], tuple[float, Vector, Vector]]


@dataclass(frozen=True)
class Garch:
    omega: float
    alpha: float
    beta: float
    log_likelihood: float
    variances: Vector


@dataclass(frozen=True)
class MovingCorrelation:
    """The DCC's weights, the residuals' whole log density, and a correlation for each date."""

    a: float
    b: float
    log_likelihood: float
    # NaN on the first two dates, which have no residual.
    correlation: Vector


def moving_correlation(spreads: Matrix) -> MovingCorrelation | None:
    """For positive spreads (date, 2). None if one of them has no surprises."""
    changes = np.diff(np.log(spreads), axis=0)
    regressors = np.column_stack([np.ones(len(changes) - 1), changes[:-1]])
    residuals = changes[1:] - regressors @ np.linalg.lstsq(regressors, changes[1:])[0]
    if not residuals.std(axis=0).min() > 1e-13:
        return None
    fits = [fit_garch(series) for series in residuals.T]
    a, b, gain, path = fit_dcc(residuals / np.sqrt([fit.variances for fit in fits]).T)
    height = gain + sum(fit.log_likelihood for fit in fits)
    return MovingCorrelation(a, b, height, np.append([np.nan, np.nan], path))


def fit_garch(residuals: Vector) -> Garch:
    scale = float(np.mean(residuals**2))
    squares = residuals**2 / scale
    starts = np.column_stack([_STARTS, np.log(1 - _STARTS[:, 0])])
    point = _climb(lambda x: _garch(squares, x[0], x[1], math.exp(x[2])), starts)
    alpha, beta, omega = point[0], point[1], math.exp(point[2])
    height, _, variances = _garch(squares, alpha, beta, omega)
    height -= len(squares) * math.log(2 * math.pi * scale) / 2
    return Garch(omega * scale, alpha, beta, height, variances * scale)


def fit_dcc(standard: Matrix) -> tuple[float, float, float, Vector]:
    """a, b, what the correlation adds to the log-likelihood, and its path."""
    x, y = standard.T
    products = np.column_stack([x * x, y * y, x * y])
    means = products.mean(axis=0)
    a, b = _climb(lambda weights: _dcc(products, means, weights[0], weights[1]), _STARTS).tolist()
    gain, _, path = _dcc(products, means, a, b)
    return a, b, gain, path


def _climb(function: Climbed, starts: Matrix) -> Vector:
    def weights(point: Vector) -> Vector:
        return np.array([point[0] * point[1], point[0] * (1 - point[1]), *point[2:]])

    def loss(point: Vector) -> tuple[float, Vector]:
        height, slope, _ = function(weights(point))
        tilt = slope[0] - slope[1]
        slope[:2] = slope[1] + point[1] * tilt, point[0] * tilt
        return -height, -slope

    others = sorted(starts[1:], key=lambda start: loss(start)[0])[:_FINALISTS]
    bounds = [(0.0, _MAX_PERSISTENCE), (0.0, 1.0), _LOG_FLOOR_RANGE][: starts.shape[1]]
    ends = (
        minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-12})
        for start in (starts[0], *others)
    )
    return weights(min(ends, key=lambda end: end.fun).x)


@kernel
def _garch(
    squares: Vector, alpha: float, beta: float, omega: float
) -> tuple[float, Vector, Vector]:
    """For squares whose mean is 1. The gradient is in α, β and ln ω."""
    slope, variances = np.zeros(3), np.empty(len(squares))
    height, square, variance = 0.0, 1.0, 1.0
    by_alpha = by_beta = by_omega = 0.0
    for t in range(len(squares)):
        by_alpha, by_beta = square + beta * by_alpha, variance + beta * by_beta
        by_omega = omega + beta * by_omega
        variance = variances[t] = omega + alpha * square + beta * variance
        square = squares[t]
        height -= (math.log(variance) + square / variance) / 2
        weight = (square / variance - 1) / (2 * variance)
        slope[0] += weight * by_alpha
        slope[1] += weight * by_beta
        slope[2] += weight * by_omega
    return height, slope, variances


@kernel
def _dcc(products: Matrix, means: Vector, a: float, b: float) -> tuple[float, Vector, Vector]:
    """`products` holds x², y² and xy. Q is Q̄ + a S, where S sums their decaying excesses."""
    height, slope, path = 0.0, np.zeros(2), np.empty(len(products))
    sums, by_b = np.zeros(3), np.zeros(3)
    for t in range(len(products)):
        first, second = means[0] + a * sums[0], means[1] + a * sums[1]
        scale = 1 / math.sqrt(first * second)
        rho = min(max((means[2] + a * sums[2]) * scale, -_MAX_CORRELATION), _MAX_CORRELATION)
        squares, cross, room = products[t, 0] + products[t, 1], products[t, 2], 1 - rho * rho
        quadratic = (squares - 2 * rho * cross) / room
        height -= (math.log(room) + quadratic - squares) / 2
        weight, path[t] = (rho + cross - rho * quadratic) / room, rho
        slope[0] += weight * (sums[2] * scale - rho * (sums[0] / first + sums[1] / second) / 2)
        slope[1] += weight * a * (by_b[2] * scale - rho * (by_b[0] / first + by_b[1] / second) / 2)
        for k in range(3):
            by_b[k] = sums[k] + b * by_b[k]
            sums[k] = products[t, k] - means[k] + b * sums[k]
    return height, slope, path
