"""The chance of default and the value of the debt, at known assets.

With x the log cover, b the barrier, u = x − b, and m and s the mean and the standard deviation of
the log assets' gain until maturity, (1.8) of Borkar, Ghosh and Rangarajan (2010) is

    P(default) = Φ(−(x + m)/s) + exp(−2mu/s²) Φ((x − 2u + m)/s).

The debt is worth the assets, net of their payout until maturity, less the equity: (1.6) and (1.12).
Both are sums of positive terms here, in logs, so that a remote default keeps its digits.
"""

import numpy as np
from scipy.special import log_ndtr

from workers.engines.common.arrays import Vector
from workers.engines.common.merton.pricing import log_equities


def log_default_probability(
    cover: Vector, gain: Vector, deviation: Vector, barrier: float
) -> Vector:
    """ln P(default) for assets whose log gains `gain` on average."""
    at_maturity = log_ndtr(-(cover + gain) / deviation)
    if barrier == -np.inf:
        return at_maturity
    distance = np.maximum(cover - barrier, 0)
    mirrored = log_ndtr((cover - 2 * distance + gain) / deviation)
    before = mirrored - 2 * gain * distance / deviation**2
    return np.minimum(np.logaddexp(at_maturity, before), 0)


def log_debt_value(cover: Vector, carry: Vector, deviation: Vector, barrier: float) -> Vector:
    """The log value of the debt, in units of its discounted face value."""
    forward = cover + carry
    d2 = forward / deviation - deviation / 2
    value = np.logaddexp(log_ndtr(d2), forward + log_ndtr(-d2 - deviation))
    if barrier == -np.inf:
        return value
    distance = np.maximum(cover - barrier, 0)
    image, _ = log_equities(cover - 2 * distance, carry, deviation, -np.inf)
    return np.logaddexp(value, image - (2 * carry / deviation**2 - 1) * distance)
