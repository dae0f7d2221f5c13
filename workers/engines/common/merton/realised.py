"""Realised volatilities, from which the estimators start."""

import math

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.kernels import kernel
from workers.engines.common.merton.firm import Firm


@kernel
def realised_volatility(changes: Vector, steps: Vector) -> float:
    """The likeliest volatility of a Brownian motion with drift that made these changes."""
    gain = span = squares = 0.0
    for t in range(len(steps)):
        gain, span = gain + changes[t], span + steps[t]
    for t in range(len(steps)):
        squares += (changes[t] - gain / span * steps[t]) ** 2 / steps[t]
    return math.sqrt(squares / len(steps))


def riskless_volatility(firm: Firm) -> float:
    """The volatility of the assets if the debt were free of risk."""
    return _riskless(firm.log_equity, firm.shift, firm.carry, firm.debt_growth, firm.steps)


@kernel
def _riskless(
    log_equity: Vector, shift: Vector, carry: Vector, debt_growth: Vector, steps: Vector
) -> float:
    changes = np.empty(len(steps))
    cover = np.logaddexp(log_equity[0], 0.0) - carry[0]
    for t in range(1, len(log_equity)):
        arrival = np.logaddexp(log_equity[t] - shift[t], 0.0) - carry[t]
        changes[t - 1] = arrival - cover + debt_growth[t - 1]
        cover = np.logaddexp(log_equity[t], 0.0) - carry[t] if shift[t] else arrival
    return realised_volatility(changes, steps)
