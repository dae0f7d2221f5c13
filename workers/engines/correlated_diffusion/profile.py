"""The likelihood concentrated on the correlation, and its highest peak (appendix A of the paper).

Given ρ, the drift is a weighted regression and the variance is its mean square Q/N. This is
(A.3) to (A.5) without their misprints. The search is over z = ln((1 + (m − 1)ρ)/(1 − ρ)), with m
the most names in an interval, which maps the whole range of ρ to the line. An interval's mean
residual then has weight 1/g, where g = 1 + n(eᶻ − 1)/m, and

    −2 ln L = N ln(2πe Q/N) + Σ ln g + Σ n ln(s/σ²).

An unbalanced panel can have several peaks, so the derivative is scanned for all of its roots.
"""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.correlated_diffusion.panel import Sums

_SCAN = np.array([-18.0, -12, -8, -5, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, 4, 5, 6, 8, 11, 16, 26])


@dataclass(frozen=True)
class Profile:
    """The best point for one reversion speed."""

    log_likelihood: float
    correlation: float
    variance: float
    drift: float
    # The slope of the drift in x, beyond that of the given speed; 0 unless it was fitted.
    extra_speed: float
    # −1 or 1 if the likelihood has no peak, and rises toward that end of the correlation's range.
    edge: int


def concentrate(
    sums: Sums, speed: float, fit_drift: bool, fit_speed: bool, held: float = math.nan
) -> Profile:
    """Maximises over the correlation, unless z is `held`, and over what else is to be fitted."""
    return Profile(
        *_concentrate(
            sums.years,
            sums.counts,
            sums.mean_start,
            sums.mean_change,
            sums.start_squares,
            sums.slope,
            sums.residual_squares,
            speed,
            fit_drift,
            fit_speed,
            held,
        )
    )


@subkernel
def _regress(
    z: float, rows: Matrix, within: tuple[float, float, float], widest: float, total: float
) -> tuple[float, float, float, float]:
    """The derivative of −2 ln L in z, then Q and the two coefficients of the drift.

    A row is n, then an interval's mean residual and its two regressors, scaled to equal variance.
    Across names, the squares are floor + curvature × (extra speed − best)².
    """
    floor, curvature, best = within
    stretch = math.exp(z) / widest
    aa = ab = ay = 0.0
    bb, by = curvature, curvature * best
    for j in range(len(rows)):
        n, y, a, b = rows[j, 0], rows[j, 1], rows[j, 2], rows[j, 3]
        weight = 1 / (1 - n / widest + n * stretch)
        aa, ab, ay = aa + weight * a * a, ab + weight * a * b, ay + weight * a * y
        bb, by = bb + weight * b * b, by + weight * b * y
    extra = (by - ab / aa * ay) / (bb - ab / aa * ab) if bb > 0 else 0.0
    drift = (ay - ab * extra) / aa if aa > 0 else 0.0
    squares = floor + curvature * (extra - best) ** 2
    rise = fall = 0.0
    for j in range(len(rows)):
        n = rows[j, 0]
        weight = 1 / (1 - n / widest + n * stretch)
        square = weight * (rows[j, 1] - drift * rows[j, 2] - extra * rows[j, 3]) ** 2
        squares, rise, fall = squares + square, rise + n * weight, fall + n * weight * square
    return stretch * (rise - total * fall / squares), squares, drift, extra


@subkernel
def _root(
    bracket: tuple[float, float, float, float],
    rows: Matrix,
    within: tuple[float, float, float],
    widest: float,
    total: float,
) -> float:
    """Where the derivative is 0 between two values of z, by the Illinois method."""
    far, far_slope, z, slope = bracket
    for _ in range(100):
        move = slope * (z - far) / (far_slope - slope)
        if not abs(move) > 1e-11:
            break
        reached = _regress(z + move, rows, within, widest, total)[0]
        far, far_slope = (z, slope) if reached * slope < 0 else (far, far_slope / 2)
        z, slope = z + move, reached
    return z


@subkernel
def _deviance(z: float, squares: float, rows: Matrix, widest: float, total: float) -> float:
    deviance = total * (math.log(2 * math.pi * squares / total) + 1)
    stretch = math.exp(z) / widest
    for j in range(len(rows)):
        deviance += math.log(1 - rows[j, 0] / widest + rows[j, 0] * stretch)
    return deviance


@subkernel
def _search(
    rows: Matrix, within: tuple[float, float, float], widest: float, total: float
) -> tuple[float, int]:
    """The z of the highest peak and 0; or, without a peak, the end that is approached."""
    best, lowest = math.nan, math.inf
    before = _regress(_SCAN[0], rows, within, widest, total)[0]
    for k in range(1, len(_SCAN)):
        after = _regress(_SCAN[k], rows, within, widest, total)[0]
        if before < 0 <= after:
            z = _root((_SCAN[k - 1], before, _SCAN[k], after), rows, within, widest, total)
            squares = _regress(z, rows, within, widest, total)[1]
            deviance = _deviance(z, squares, rows, widest, total)
            if deviance < lowest:
                best, lowest = z, deviance
        before = after
    if math.isnan(best):
        return (_SCAN[-1], 1) if before < 0 else (_SCAN[0], -1)
    return best, 0


@kernel
def _concentrate(
    years: Vector,
    counts: Vector,
    mean_start: Vector,
    mean_change: Vector,
    start_squares: Vector,
    slope: Vector,
    residual_squares: Vector,
    speed: float,
    fit_drift: bool,
    fit_speed: bool,
    held: float,
) -> tuple[float, float, float, float, float, int]:
    rows = np.empty((len(years), 4))
    total = widest = log_scale = floor = curvature = best = 0.0
    phi = v = log_v = 0.0
    for j in range(len(years)):
        n, h = counts[j], years[j]
        if j == 0 or h != years[j - 1]:
            phi = -math.expm1(-speed * h) / speed if speed else h
            v = phi * (1 - speed * phi / 2)
            log_v = math.log(v)
        total, widest, log_scale = total + n, max(widest, n), log_scale + n * log_v
        scale = math.sqrt(n / v)
        rows[j, 0] = n
        rows[j, 1] = scale * (mean_change[j] + speed * phi * mean_start[j])
        rows[j, 2] = scale * phi if fit_drift else 0.0
        rows[j, 3] = -scale * phi * mean_start[j] if fit_speed else 0.0
        # The dates' own parabolas in the extra speed are merged as in Welford's variance.
        weight, own = start_squares[j] * phi * phi / v, -slope[j] / phi - speed
        floor += residual_squares[j] / v
        if not fit_speed:
            floor += weight * own * own
        elif weight > 0:
            share = weight / (curvature + weight)
            floor += curvature * share * (own - best) ** 2
            best = (curvature * best + weight * own) / (curvature + weight)
            curvature += weight

    within = (floor, curvature, best)
    z, edge = _search(rows, within, widest, total) if math.isnan(held) else (held, 0)
    _, squares, drift, extra = _regress(z, rows, within, widest, total)
    odds = math.expm1(z) / widest
    log_likelihood = -(_deviance(z, squares, rows, widest, total) + log_scale) / 2
    return log_likelihood, odds / (1 + odds), squares / total * (1 + odds), drift, extra, edge
