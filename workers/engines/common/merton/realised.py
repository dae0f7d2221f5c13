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
    cover = np.log1p(np.exp(firm.log_equity[:-1])) - firm.carry[:-1]
    arrival = np.log1p(np.exp(firm.log_equity - firm.shift)) - firm.carry
    return realised_volatility(arrival[1:] - cover + firm.debt_growth, firm.steps)
