"""The log covers that a series of equity prices implies.

Where σ√T is the same on every row and there is no barrier, y = x + carry is one smooth function of
log equity. It is then inverted at a few Chebyshev nodes alone, and their polynomial gives every row
to rounding. Otherwise, or if the polynomial's last terms are not negligible, each row is inverted.
"""

import math

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.pricing import halley_step, invert, move

# Over a narrower range of log equity, the polynomial's slope would magnify rounding.
_LEAST_HALF_WIDTH = 0.25
_NEGLIGIBLE_TERM = 1e-11
_TERMS_IN_PASS = 4


@subkernel
def _invert_near(
    log_equity: float,
    carry: float,
    deviation: float,
    barrier: float,
    near: tuple[float, float, float],
    near_equity: float,
    near_carry: float,
) -> tuple[float, float, float]:
    """Starts from a neighbour's inversion, which is so close that one pricing is usually enough."""
    cover, slope, bend = near
    step = halley_step(log_equity - near_equity, slope, bend)
    guess = move(cover, step + near_carry - carry, barrier)
    return invert(log_equity, carry, deviation, barrier, guess)


@subkernel
def _chebyshev_terms(middle: float, half_width: float, deviation: float, count: int) -> Vector:
    """The coefficients of y as a polynomial in (log equity − middle) / half_width."""
    terms, found, last = np.zeros(count), (math.nan, math.nan, math.nan), math.nan
    for j in range(count):
        node = math.cos(math.pi * (j + 0.5) / count)
        log_equity = middle + half_width * node
        found = _invert_near(log_equity, 0.0, deviation, -math.inf, found, last, 0.0)
        last, share, before, power = log_equity, 2 * found[0] / count, node, 1.0
        for k in range(count):
            terms[k] += share * power
            before, power = power, 2 * node * power - before
    terms[0] /= 2
    return terms


@subkernel
def _evaluate(terms: Vector, points: Vector) -> tuple[Vector, Vector]:
    """A Chebyshev series and its slope, by Clenshaw's recurrence on all the points together."""
    values, olders = np.zeros(len(points)), np.zeros(len(points))
    slopes, older_slopes = np.zeros(len(points)), np.zeros(len(points))
    # Each pass over the points takes several terms, since memory is slower than arithmetic.
    padded = np.zeros(len(terms) + _TERMS_IN_PASS)
    for k in range(len(terms)):
        padded[k] = terms[k]
    for k in range((len(terms) - 2) // _TERMS_IN_PASS * _TERMS_IN_PASS + 1, 0, -_TERMS_IN_PASS):
        some = padded[k + 3], padded[k + 2], padded[k + 1], padded[k]
        for t in range(len(points)):
            value, older, slope, older_slope = values[t], olders[t], slopes[t], older_slopes[t]
            for j in range(_TERMS_IN_PASS):
                slope, older_slope = 2 * (value + points[t] * slope) - older_slope, slope
                value, older = some[j] + 2 * points[t] * value - older, value
            values[t], olders[t], slopes[t], older_slopes[t] = value, older, slope, older_slope
    for t in range(len(points)):
        slopes[t] = values[t] + points[t] * slopes[t] - older_slopes[t]
        values[t] = padded[0] + points[t] * values[t] - olders[t]
    return values, slopes


@subkernel
def _interpolate(
    log_equity: Vector, shift: Vector, carry: Vector, deviation: Vector, out: tuple[Vector, ...]
) -> bool:
    """Fills in the covers, arrivals and elasticities if it can, and says whether it did."""
    rows = size = len(log_equity)
    # Each row's arrival, and then each row that has a shift.
    points = np.empty(2 * rows)
    low, high = math.inf, -math.inf
    for t in range(rows):
        points[t] = point = log_equity[t] - shift[t]
        if deviation[t] != deviation[0] or not math.isfinite(point):
            return False
        if shift[t]:
            points[size], size = log_equity[t], size + 1
    for t in range(size):
        # Seldom true, and so quicker than `min` and `max`, which wait for each other.
        if not low <= points[t] <= high:
            low, high = min(low, points[t]), max(high, points[t])
    middle, half_width = (low + high) / 2, max((high - low) / 2, _LEAST_HALF_WIDTH)
    count = int(13 + 16 * half_width)
    if 3 * count > size:
        return False
    terms = _chebyshev_terms(middle, half_width, deviation[0], count)
    if not abs(terms[-1]) + abs(terms[-2]) < _NEGLIGIBLE_TERM * terms[1]:
        return False
    for t in range(size):
        points[t] = (points[t] - middle) / half_width
    value, slope = _evaluate(terms, points[:size])
    (cover, arrival, elasticity), shifted = out, rows
    for t in range(rows):
        arrival[t], elasticity[t] = value[t] - carry[t], half_width / slope[t]
        cover[t] = value[t] - carry[t]
        if shift[t]:
            cover[t], shifted = value[shifted] - carry[t], shifted + 1
    return True


@kernel
def implied_steps(
    log_equity: Vector, shift: Vector, carry: Vector, deviation: Vector, barrier: float
) -> tuple[Vector, Vector, Vector]:
    """Each row's log cover; and that before its `shift`, the `arrival`, with its elasticity."""
    rows = len(log_equity)
    cover, arrival, elasticity = out = np.empty(rows), np.empty(rows), np.empty(rows)
    if rows and barrier == -math.inf and _interpolate(log_equity, shift, carry, deviation, out):
        return out
    found = (math.nan, math.nan, math.nan)
    for t in range(rows):
        terms, before = (carry[t], deviation[t], barrier), log_equity[t] - shift[t]
        found = _invert_near(before, *terms, found, log_equity[t - 1], carry[t - 1])
        arrival[t], elasticity[t], _ = found
        if shift[t]:
            found = _invert_near(log_equity[t], *terms, found, before, carry[t])
        cover[t] = found[0]
    return out


def implied_covers(
    log_equity: Vector, carry: Vector, deviation: Vector, barrier: float
) -> tuple[Vector, Vector]:
    """The inverse of `log_equities`: the log cover and the elasticity, row by row."""
    return implied_steps(log_equity, np.zeros(len(log_equity)), carry, deviation, barrier)[1:]
