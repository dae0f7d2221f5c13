"""The chance of default and the value of the debt, at known assets.

With x the log cover, b the barrier, u = x − b, and m and s the mean and the standard deviation of
the log assets' gain until maturity, (1.8) of Borkar, Ghosh and Rangarajan (2010) is

    P(default) = Φ(−(x + m)/s) + exp(−2mu/s²) Φ((x − 2u + m)/s).

The debt is worth the assets, net of their payout until maturity, less the equity: (1.6) and (1.12).
Both are sums of positive terms here, in logs, so that a remote default keeps its digits.
"""

import math

import numpy as np

from workers.engines.common.kernels import subkernel
from workers.engines.common.merton.normal import log_normal_cdf, normal_score
from workers.engines.common.merton.pricing import price


@subkernel
def log_default_probability(cover: float, gain: float, deviation: float, barrier: float) -> float:
    """ln P(default) for assets whose log gains `gain` on average."""
    at_maturity = log_normal_cdf(-(cover + gain) / deviation)
    if barrier == -math.inf:
        return at_maturity
    distance = max(cover - barrier, 0.0)
    mirrored = log_normal_cdf((cover - 2 * distance + gain) / deviation)
    before = mirrored - 2 * gain * distance / deviation**2
    return min(np.logaddexp(at_maturity, before), 0.0)


@subkernel
def default_score(cover: float, gain: float, deviation: float, barrier: float) -> float:
    """Φ⁻¹ of P(default)."""
    if barrier == -math.inf:
        return -(cover + gain) / deviation
    return normal_score(log_default_probability(cover, gain, deviation, barrier))


@subkernel
def log_debt_value(cover: float, carry: float, deviation: float, barrier: float) -> float:
    """The log value of the debt, in units of its discounted face value."""
    forward = cover + carry
    d2 = forward / deviation - deviation / 2
    value = np.logaddexp(log_normal_cdf(d2), forward + log_normal_cdf(-d2 - deviation))
    if barrier == -math.inf:
        return value
    distance = max(cover - barrier, 0.0)
    image = price(cover - 2 * distance, carry, deviation, -math.inf)[0]
    return np.logaddexp(value, image - (2 * carry / deviation**2 - 1) * distance)
