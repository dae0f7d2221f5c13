"""Intervals that hold where the scores are not as the model says: fat-tailed, or dependent.

With sₜ the scores of n steps in time order and H the information, the cosine estimate of the
covariance is

    Λⱼ = √2 Σₜ cos(πj(t − ½)/n) sₜ,    V = H⁻¹ (¼ Σⱼ ΛⱼΛⱼ′) H⁻¹,    j = 1, …, 4,

and its quantile is Student's with 4 degrees of freedom. So few cosines see dependence that lasts
for a good part of the sample, as calm and wild spells do. An interval is the wider of that and the
Hessian's. The standard error is widened with it and the correlations are kept, so that ±1.96
standard errors serve for any derived figure.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.estimation.estimates import NORMAL_95, Estimates, Parameter

COSINES = 4
_MAX_CACHED_STEPS = 10_000


def robust(estimates: Estimates, parameters: Sequence[Parameter], scores: Matrix) -> Estimates:
    """`scores` is [step, estimate], in the estimates' own units; any blocks of time will do.

    One that is not identified needs its scores too.
    """
    influence = np.nan_to_num(scores) @ estimates.inverse_information
    return widen(estimates, parameters, cosine_std_errors(influence))


def cosine_std_errors(influence: Matrix) -> Vector:
    """From each step's H⁻¹sₜ, and scaled so that the normal quantile gives Student's interval."""
    steps = len(influence)
    if steps < 2:
        return np.zeros(influence.shape[1])
    cosines = _cached_cosines(steps) if steps <= _MAX_CACHED_STEPS else _cosines(steps)
    return np.hypot.reduce(cosines @ influence)


def _cosines(steps: int) -> Matrix:
    """[cosine, step], with the factors that turn a length into the standard error."""
    count = min(COSINES, steps - 1)
    angles = np.outer(np.arange(1, count + 1), np.arange(steps) + 0.5) * (np.pi / steps)
    return np.cos(angles) * (np.sqrt(2 / count) * stdtrit(count, 0.975) / NORMAL_95)


_cached_cosines = lru_cache(maxsize=16)(_cosines)


def widen(estimates: Estimates, parameters: Sequence[Parameter], std_errors: Vector) -> Estimates:
    """Stretches each interval whose standard error is below the one given, within its range."""
    lower, upper, factors = estimates.lower.tolist(), estimates.upper.tolist(), []
    cells = estimates.values.tolist(), estimates.covariance.diagonal().tolist(), std_errors.tolist()
    for k, (parameter, value, variance, wider) in enumerate(zip(parameters, *cells, strict=True)):
        ratio = wider / math.sqrt(variance) if variance > 0 else 1.0
        factors.append(ratio if 1 < ratio < math.inf else 1.0)
        if factors[k] > 1:
            lower[k] = max(_stretched(value, lower[k], ratio, parameter.log), parameter.lower)
            upper[k] = min(_stretched(value, upper[k], ratio, parameter.log), parameter.upper)
    if max(factors, default=1.0) == 1:
        return estimates
    scale = np.array(factors)
    covariance = estimates.covariance * (scale * scale[:, None])
    interval, flags = (np.array(lower), np.array(upper)), (estimates.at_bound, estimates.identified)
    return Estimates(estimates.names, estimates.values, covariance, *interval, *flags)


def _stretched(value: float, end: float, factor: float, log: bool) -> float:
    if not log:
        return value + (end - value) * factor
    return value * math.exp(min(factor * math.log(end / value), 700)) if end > 0 < value else end
