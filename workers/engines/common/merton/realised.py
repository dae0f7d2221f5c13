"""Realised volatilities, from which the estimators start."""

import math

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.firms import terms_of


@kernel
def realised_volatility(changes: Vector, steps: Vector) -> float:
    """The likeliest volatility of a Brownian motion with drift that made these changes."""
    gain = span = squares = 0.0
    for t in range(len(steps)):
        gain, span = gain + changes[t], span + steps[t]
    for t in range(len(steps)):
        squares += (changes[t] - gain / span * steps[t]) ** 2 / steps[t]
    return math.sqrt(squares / len(steps))


@kernel
def riskless_volatility(rows: Matrix) -> float:
    """The volatility of one firm's assets if its debt were free of risk."""
    log_equity, shift, carry, _, steps, debt_growth, _, _ = terms_of(rows, 0.0, 0.0)
    changes = np.empty(len(steps))
    cover = np.logaddexp(log_equity[0], 0.0) - carry[0]
    for t in range(1, len(log_equity)):
        arrival = np.logaddexp(log_equity[t] - shift[t], 0.0) - carry[t]
        changes[t - 1] = arrival - cover + debt_growth[t - 1]
        cover = np.logaddexp(log_equity[t], 0.0) - carry[t] if shift[t] else arrival
    return realised_volatility(changes, steps)


@subkernel
def variance_influence(surprise: float, step: float, volatility: float, steps: int) -> float:
    """A step's share in the error of the log of a realised volatility."""
    return (surprise**2 / (step * volatility**2) - 1) / (2 * steps)
