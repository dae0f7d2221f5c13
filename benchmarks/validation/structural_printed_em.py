"""The EM of Borkar, Ghosh and Rangarajan (2010) as printed, (3.7) to (3.11), on many firms.

It is here to show why `em` departs from it. The model is Merton's, with a rolling year's maturity.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.common.merton.pricing import log_equities


def printed_em(
    equity: Matrix, terms: dict[str, Any], iterations: int
) -> Iterator[tuple[Vector, Vector]]:
    """Each iteration's volatilities and noises, from the truth. `equity` is [row, firm]."""
    rows, firms = equity.shape
    step, carry = 1 / terms["periods_per_year"], np.full(firms, terms["rate"] - terms["payout"])
    seen = np.log(equity / terms["debt"]) + terms["rate"]
    drift, volatility, noise = (np.full(firms, value) for value in terms["parameters"].values())
    gain = (drift - volatility**2 / 2) * step
    for _ in range(iterations):
        mean, variance, lagged = _smooth(seen, carry, gain, volatility, noise, step)
        changes = np.diff(mean, axis=0)
        gain = changes.mean(axis=0)
        moves = ((changes - gain) ** 2 + variance[1:] + variance[:-1] - 2 * lagged).sum(axis=0)
        # Q is so sharply peaked in volatility that one Newton step finds its maximum.
        trials = volatility * np.exp([[-1e-4], [0], [1e-4]])
        errors = np.array([_errors(seen, carry, mean, variance, trial) for trial in trials])
        losses = (rows - 1) * np.log(trials) + moves / (2 * step * trials**2)
        below, at, above = losses + rows / 2 * np.log(errors)
        volatility = volatility * np.exp(1e-4 * (below - above) / (2 * (below + above - 2 * at)))
        noise = np.sqrt(_errors(seen, carry, mean, variance, volatility))
        yield volatility, noise


def _errors(
    seen: Matrix, carry: Vector, mean: Matrix, variance: Matrix, volatility: Vector
) -> Vector:
    terms = np.tile(carry, len(seen)), np.tile(volatility, len(seen)), -np.inf
    priced, slope = (part.reshape(seen.shape) for part in log_equities(mean.ravel(), *terms))
    return ((seen - priced) ** 2 + slope**2 * variance).mean(axis=0)


def _smooth(
    seen: Matrix, carry: Vector, gain: Vector, volatility: Vector, noise: Vector, step: float
) -> tuple[Floats, Floats, Floats]:
    mean, variance, lagged = np.zeros((3, *seen.shape))
    mean[0], slope = implied_covers(seen[0], carry, volatility, -np.inf)
    variance[0], diffusion = (noise / slope) ** 2, volatility**2 * step
    for t in range(1, len(seen)):
        predicted, uncertainty = mean[t - 1] + gain, variance[t - 1] + diffusion
        priced, slope = log_equities(predicted, carry, volatility, -np.inf)
        share = uncertainty / (slope**2 * uncertainty + noise**2)
        mean[t], variance[t] = predicted + share * slope * (seen[t] - priced), share * noise**2
    for t in reversed(range(len(seen) - 1)):
        share = variance[t] / (variance[t] + diffusion)
        mean[t] += share * (mean[t + 1] - mean[t] - gain)
        variance[t] = share * diffusion + share**2 * variance[t + 1]
        lagged[t] = share * variance[t + 1]
    return mean, variance, lagged[:-1]
