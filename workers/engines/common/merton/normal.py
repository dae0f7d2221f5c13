"""The normal law, far into its tails, for kernels. A cached kernel cannot call SciPy's."""

import math

from workers.engines.common.kernels import subkernel

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
ROOT_HALF = math.sqrt(0.5)
# Past this normal score a probability is 1 in floating point.
_MAX_SCORE = 40.0


@subkernel
def mills_ratio(z: float) -> float:
    """Φ(−z)/φ(z) by its continued fraction, for z of 20 or more."""
    tail = z
    for k in range(8, 0, -1):
        tail = z + k / tail
    return 1 / tail


@subkernel
def log_normal_cdf(z: float) -> float:
    """ln Φ(z)."""
    if z > 0:
        return math.log1p(-math.erfc(z * ROOT_HALF) / 2)
    if z > -20:
        return math.log(math.erfc(-z * ROOT_HALF) / 2)
    return math.log(mills_ratio(-z)) - z * z / 2 - LOG_ROOT_TWO_PI


@subkernel
def normal_score(log_probability: float) -> float:
    """The inverse of `log_normal_cdf`. That is concave, so Newton's method rises to it."""
    if log_probability >= 0:
        return _MAX_SCORE
    upper = log_probability > -math.log(2)
    tail = math.log(-math.expm1(log_probability)) if upper else log_probability
    z = -math.sqrt(-2 * tail)
    for _ in range(8):
        reached = log_normal_cdf(z)
        ratio = mills_ratio(-z) if z < -20 else math.exp(reached + z * z / 2 + LOG_ROOT_TWO_PI)
        z += (tail - reached) * ratio
    return -z if upper else z
