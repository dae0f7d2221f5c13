"""The search for the likeliest `Process`, and what it finds."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress
from workers.engines.common.estimation.estimates import Estimates, Parameter, from_covariance
from workers.engines.common.estimation.maximise import maximise
from workers.engines.common.merton.firm import NOISE, Firm
from workers.engines.common.merton.realised import riskless_volatility
from workers.engines.structural.em import Iterate
from workers.engines.structural.process import Process

Likelihood = Callable[[Process], float]

# The least noise that is searched, squared, in steps of log equity.
_LEAST_SQUARE = 1e-6
# With noise, a volatility below this share of the one that equity shows cannot be told from none,
# and would take the filter ever more nodes.
_LEAST_VOLATILITY_SHARE = 0.003


@dataclass(frozen=True)
class Ratio:
    """A likelihood-ratio test."""

    statistic: float
    p_value: float


@dataclass(frozen=True)
class Calibration:
    """Estimates, with the exact log-likelihood at them."""

    process: Process
    estimates: Estimates
    log_likelihood: float
    converged: bool | None
    noise_test: Ratio | None = None
    variation_test: Ratio | None = None
    trace: Sequence[Iterate] = ()


def search(
    firm: Firm, likelihood: Likelihood, starts: list[Process], progress: Progress
) -> Calibration:
    """Maximises over processes of the starts' shape.

    Noise is searched, and gets its interval, as a square: in that the likelihood has a slope at 0.
    """
    shape, step = starts[0], equity_step(firm)
    parameters = _ranges(firm, shape)
    noisy = np.array([parameter is NOISE for parameter in parameters])
    square = Parameter(NOISE.name, _LEAST_SQUARE, (NOISE.upper / step) ** 2)

    def process_at(point: Vector) -> Process:
        noise = min(step * math.sqrt(abs(point[-1])), NOISE.upper)
        return shape.with_values(np.where(noisy, noise, point))

    def height(point: Vector) -> float:
        try:
            return likelihood(process_at(point))
        except EngineError:
            return math.nan

    # What refuses the start refuses the job, in its own words.
    likelihood(shape)
    best = maximise(
        height,
        [square if parameter is NOISE else parameter for parameter in parameters],
        [np.where(noisy, (start.values / step) ** 2, start.values) for start in starts],
        progress=progress,
    )
    process, found = process_at(best.values), best.estimates
    slopes = np.where(noisy, step**2 / (2 * (process.noise or 1)), 1.0)
    covariance = found.covariance * np.outer(slopes, slopes)
    estimates = from_covariance(parameters, process.values, covariance, found.identified)
    if noisy.any():
        ends = np.array([found.lower[-1], found.upper[-1]])
        ends = step * np.sqrt(np.where(ends <= _LEAST_SQUARE, 0, ends))
        estimates = estimates.with_interval(NOISE.name, *ends)
    return Calibration(process, estimates, best.log_likelihood, best.converged)


def equity_step(firm: Firm) -> float:
    """The size of a step in log equity. Were it all noise, the noise would be 0.7 of it."""
    return float(np.clip(firm.equity_changes.std(), 1e-6, NOISE.upper))


def _ranges(firm: Firm, shape: Process) -> list[Parameter]:
    if shape.noise is None:
        return shape.parameters
    seen = firm.take(firm.observed).alone
    least = min(_LEAST_VOLATILITY_SHARE * riskless_volatility(seen.rows), 1.0)
    return [
        replace(parameter, lower=max(parameter.lower, least)) if parameter.log else parameter
        for parameter in shape.parameters
    ]
