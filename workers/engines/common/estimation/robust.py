"""Intervals that hold where the scores are not as the model says: fat-tailed, or dependent.

With sₜ the scores of n steps in time order and H the information, the cosine estimate of the
covariance is

    Λⱼ = √2 Σₜ cos(πj(t − ½)/n) sₜ,    V = H⁻¹ (¼ Σⱼ ΛⱼΛⱼ′) H⁻¹,    j = 1, …, 4,

and its quantile is Student's with 4 degrees of freedom. So few cosines see dependence that lasts
for a good part of the sample, as calm and wild spells do. An interval is the wider of that and the
Hessian's. The standard error is widened with it and the correlations are kept, so that ±1.96
standard errors serve for any derived figure.
"""

import cmath
import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from workers.engines.common.arrays import Cube, Floats, Matrix, Vector
from workers.engines.common.estimation.estimates import NORMAL_95, Estimates, Parameter, ranges_of
from workers.engines.common.kernels import kernel, subkernel

COSINES = 4
# For each count of cosines, what turns the length of their sums into the standard error.
_COUNTS = np.arange(1, COSINES + 1)
_FACTORS = np.sqrt(2 / _COUNTS) * stdtrit(_COUNTS, 0.975) / NORMAL_95


def robust(estimates: Estimates, parameters: Sequence[Parameter], scores: Matrix) -> Estimates:
    """`scores` is [step, estimate], in the estimates' own units; any blocks of time will do.

    One that is not identified needs its scores too.
    """
    influence = np.nan_to_num(scores) @ estimates.inverse_information
    return widen(estimates, parameters, cosine_std_errors(influence))


@kernel
def cosine_std_errors(influence: Matrix) -> Vector:
    """From each step's H⁻¹sₜ, and scaled so that the normal quantile gives Student's interval."""
    steps, size = influence.shape
    count, errors = min(COSINES, steps - 1), np.zeros(size)
    if count < 1:
        return errors
    # The first cosine, by turning through a step's angle at a time.
    cosines, angle = np.empty(steps), math.pi / steps
    point, turn = cmath.rect(1.0, angle / 2), cmath.rect(1.0, angle)
    for t in range(steps):
        cosines[t], point = point.real, point * turn
    for k in range(size):
        sums = np.zeros(COSINES)
        for t in range(steps):
            before, cosine = 1.0, cosines[t]
            for j in range(COSINES):
                sums[j] += cosine * influence[t, k]
                before, cosine = cosine, 2 * cosines[t] * cosine - before
        for j in range(count):
            errors[k] = math.hypot(errors[k], sums[j] * _FACTORS[count - 1])
    return errors


def widen(estimates: Estimates, parameters: Sequence[Parameter], std_errors: Floats) -> Estimates:
    """Stretches each interval whose standard error is below the one given, within its range.

    The estimates may be those of many fits.
    """
    shape, size = estimates.values.shape, len(parameters)
    if not size:
        return estimates
    cells = estimates.values, estimates.lower, estimates.upper, np.asarray(std_errors, float)
    covariance, lower, upper, changed = _widened(
        ranges_of(parameters),
        estimates.covariance.reshape(-1, size, size),
        *(part.reshape(-1, size) for part in cells),
    )
    if not changed:
        return estimates
    numbers = covariance.reshape(*shape, size), lower.reshape(shape), upper.reshape(shape)
    flags = estimates.at_bound, estimates.identified
    return Estimates(estimates.names, estimates.values, *numbers, *flags)


@subkernel
def _stretched(value: float, end: float, factor: float, log: bool) -> float:
    if not log:
        return value + (end - value) * factor
    return value * math.exp(min(factor * math.log(end / value), 700.0)) if end > 0 < value else end


@kernel
def _widened(
    ranges: Matrix, covariance: Cube, values: Matrix, lower: Matrix, upper: Matrix, wider: Matrix
) -> tuple[Cube, Matrix, Matrix, bool]:
    """The covariance and the ends of each fit, and whether any has changed."""
    scaled, low, high, changed = covariance.copy(), lower.copy(), upper.copy(), False
    factors = np.empty(len(ranges))
    for fit in range(len(values)):
        for k in range(len(ranges)):
            ratio = wider[fit, k] / np.sqrt(covariance[fit, k, k])
            factors[k] = ratio if 1 < ratio < math.inf else 1.0
            if factors[k] > 1:
                value, log, changed = values[fit, k], ranges[k, 2] > 0, True
                below = _stretched(value, lower[fit, k], ratio, log)
                above = _stretched(value, upper[fit, k], ratio, log)
                low[fit, k] = np.maximum(below, ranges[k, 0])
                high[fit, k] = np.minimum(above, ranges[k, 1])
        for k in range(len(ranges)):
            for j in range(len(ranges)):
                scaled[fit, k, j] *= factors[k] * factors[j]
    return scaled, low, high, changed
