"""Intervals that hold where the scores are not as the model says: fat-tailed, or dependent.

With sₜ the scores of n steps in time order and H the information, the cosine estimate of the
covariance is

    Λⱼ = √2 Σₜ cos(πj(t − ½)/n) sₜ,    V = H⁻¹ (¼ Σⱼ ΛⱼΛⱼ′) H⁻¹,    j = 1, …, 4,

and its quantile is Student's with 4 degrees of freedom. So few cosines see dependence that lasts
for a good part of the sample, as calm and wild spells do. An interval is the wider of that and the
Hessian's. The standard error is widened with it and the correlations are kept, so that ±1.96
standard errors serve for any derived figure.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.estimates import NORMAL_95, Estimates, Parameter

COSINES = 4


def robust(estimates: Estimates, parameters: Sequence[Parameter], scores: Matrix) -> Estimates:
    """`scores` is [step, estimate], in the estimates' own units; any blocks of time will do."""
    influence = np.nan_to_num(scores) @ np.nan_to_num(estimates.covariance)
    return widen(estimates, parameters, cosine_std_errors(influence))


def cosine_std_errors(influence: Matrix) -> Vector:
    """From each step's H⁻¹sₜ, and scaled so that the normal quantile gives Student's interval."""
    steps = len(influence)
    count = min(COSINES, steps - 1)
    if count < 1:
        return np.zeros(influence.shape[1])
    angles = np.outer(np.arange(1, count + 1), np.arange(steps) + 0.5) * (np.pi / steps)
    variances = 2 * ((np.cos(angles) @ influence) ** 2).mean(axis=0)
    return np.sqrt(variances) * (stdtrit(count, 0.975) / NORMAL_95)


def widen(estimates: Estimates, parameters: Sequence[Parameter], std_errors: Vector) -> Estimates:
    """Stretches each interval whose standard error is below the one given, within its range."""
    values = estimates.values
    logs = np.array([parameter.log for parameter in parameters], dtype=bool)
    with np.errstate(all="ignore"):
        ratios = std_errors / estimates.std_errors
        factors = np.where(np.isfinite(ratios) & (ratios > 1), ratios, 1.0)
        lower, upper = (
            np.where(logs, values * (end / values) ** factors, values + (end - values) * factors)
            for end in (estimates.lower, estimates.upper)
        )
    least, most = np.array([(p.lower, p.upper) for p in parameters]).reshape(-1, 2).T
    return replace(
        estimates,
        covariance=estimates.covariance * np.outer(factors, factors),
        lower=np.where(factors > 1, np.maximum(lower, least), estimates.lower),
        upper=np.where(factors > 1, np.minimum(upper, most), estimates.upper),
    )
