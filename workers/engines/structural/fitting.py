"""Maximum likelihood in general: with noise, blanks, survival, or parameters that vary in time.

Each richer model starts from the fit of the plainer one inside it, and is tested against it by the
likelihood ratio. A noise of 0 lies on the boundary, where half of all samples put the estimate, so
the ratio's law is an even mixture of 0 and χ²(1) (Self and Liang 1987).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress, stage
from workers.engines.common.estimates import Estimates, Parameter, from_covariance
from workers.engines.common.maximise import maximise
from workers.engines.structural.duan import duan_log_likelihood, fit_duan
from workers.engines.structural.em import Iterate, iterate_em
from workers.engines.structural.filtering import filter_log_likelihood, log_survival
from workers.engines.structural.firm import NOISE, Firm
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process

Method = Literal["mle", "em", "filter"]
Likelihood = Callable[[Process], float]

# A gain over the noiseless fit that is within the likelihood's own error.
_NO_GAIN = 1e-4
# Noise, in steps of log equity: enough to show which way the likelihood leaves 0; and the square
# of the least that is searched.
_FAINT = 0.03
_LEAST_SQUARE = 1e-6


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


def log_likelihood(firm: Firm, process: Process, surviving: bool = False) -> float:
    """The log density of equity given its first row and, if `surviving`, given no default."""
    if process.noise or not firm.observed.all():
        total = filter_log_likelihood(firm, process)
    else:
        total = duan_log_likelihood(firm, process.motion(firm))
    return total - log_survival(firm, process) if surviving else total


def fit(
    firm: Firm,
    method: Method,
    shape: Process | None = None,
    surviving: bool = False,
    progress: Progress = no_progress,
) -> Calibration:
    """Estimates the values of `shape`'s curves, or a constant drift and volatility."""

    def exact(process: Process) -> float:
        return log_likelihood(firm, process, surviving)

    complete = bool(firm.observed.all())
    duan = fit_duan(firm if complete else firm.take(firm.observed), progress)
    process = Process.constant(*duan.estimates.values)
    noiseless = Calibration(process, duan.estimates, duan.log_likelihood, duan.converged)
    if surviving or (firm.barrier_ratio and not complete):
        noiseless = _search(exact, [process], stage(progress, 0.0, 0.0))
    constant, halfway = noiseless, 1.0 if shape is None else 0.4
    if method != "mle":
        starts = _noisy_starts(firm, noiseless.process)
        constant = _fit_noise(firm, method, exact, starts, noiseless, stage(progress, 0, halfway))
    if shape is None:
        return constant

    progress = stage(progress, halfway, 1.0)
    varied = _search(exact, [shape.levelled(noiseless.process)], stage(progress, 0.0, 0.0))
    if method != "mle":
        starts = [_with_some_noise(firm, shape.levelled(constant.process))]
        starts.append(_with_some_noise(firm, varied.process))
        varied = _fit_noise(firm, method, exact, starts, varied, progress)
    statistic = max(2 * (varied.log_likelihood - constant.log_likelihood), 0.0)
    freedom = len(varied.estimates.values) - len(constant.estimates.values)
    return replace(varied, variation_test=Ratio(statistic, float(chdtrc(freedom, statistic))))


def _fit_noise(
    firm: Firm,
    method: Method,
    exact: Likelihood,
    starts: list[Process],
    noiseless: Calibration,
    progress: Progress,
) -> Calibration:
    """`em` maximises the smoother's likelihood. `filter` goes on from there to the exact one."""

    def approximate(process: Process) -> float:
        return smooth(firm, process).log_likelihood

    def gain(process: Process) -> float:
        return exact(process) - noiseless.log_likelihood

    trace, step = [], _equity_step(firm)
    if method == "em":
        trace = iterate_em(firm.take(firm.observed), starts[0], stage(progress, 0.0, 0.6))
        starts = [trace[-1].process, *starts[1:]]
    halfway = 0.6 if method == "em" else 0.1
    best = _search(approximate, starts, stage(progress, halfway, halfway + 0.1), step)
    if method == "filter":
        start = max(best.process, replace(noiseless.process, noise=_FAINT * step), key=gain)
        if gain(start) > _NO_GAIN:
            best = _search(exact, [start], stage(progress, 0.2, 1.0), step)
    gained = gain(best.process)
    if gained > _NO_GAIN:
        test = Ratio(2 * gained, float(chdtrc(1, 2 * gained)) / 2)
        best = replace(best, log_likelihood=noiseless.log_likelihood + gained, noise_test=test)
    else:
        best = _at_no_noise(noiseless)
    if trace:
        trace.append(Iterate(best.process, approximate(best.process)))
    return replace(best, trace=trace)


def _search(
    likelihood: Likelihood, starts: list[Process], progress: Progress, step: float = 1.0
) -> Calibration:
    """Noise is searched as (noise/`step`)², in which the likelihood has a slope even at 0."""
    shape = starts[0]
    noisy = np.array([parameter is NOISE for parameter in shape.parameters])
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
        [square if parameter is NOISE else parameter for parameter in shape.parameters],
        [np.where(noisy, (start.values / step) ** 2, start.values) for start in starts],
        progress=progress,
    )
    process, found = process_at(best.values), best.estimates
    slopes = np.where(noisy, step**2 / (2 * (process.noise or 1)), 1.0)
    covariance = found.covariance * np.outer(slopes, slopes)
    estimates = from_covariance(process.parameters, process.values, covariance, found.identified)
    if noisy.any():
        ends = np.array([found.lower[-1], found.upper[-1]])
        ends = step * np.sqrt(np.where(ends <= _LEAST_SQUARE, 0, ends))
        estimates = estimates.with_interval(NOISE.name, *ends)
    return Calibration(process, estimates, best.log_likelihood, best.converged)


def _equity_step(firm: Firm) -> float:
    """The size of a step in log equity. Were it all noise, the noise would be 0.7 of it."""
    return float(np.clip(np.diff(np.log(firm.equity[firm.observed])).std(), 1e-6, NOISE.upper))


def _with_some_noise(firm: Firm, process: Process) -> Process:
    return replace(process, noise=max(process.noise or 0, 0.1 * _equity_step(firm)))


def _noisy_starts(firm: Firm, noiseless: Process) -> list[Process]:
    """The likeliest of some splits of equity's movement into assets and noise; and little noise."""
    seen, step = firm.take(firm.observed), _equity_step(firm)
    starts = []
    for share, noise in product((1.0, 0.5, 0.25, 0.1), (0.2, 0.45, 0.7)):
        volatility = share * noiseless.volatility.values.item()
        cover, _ = seen.implied(volatility * np.sqrt(seen.maturity))
        growth = (cover[-1] - cover[0] + seen.debt_growth.sum()) / seen.steps.sum()
        starts.append(Process.constant(growth + volatility**2 / 2, volatility, noise * step))
    heights = np.nan_to_num([smooth(seen, start).log_likelihood for start in starts], nan=-np.inf)
    return [starts[heights.argmax()], _with_some_noise(firm, noiseless)]


def _at_no_noise(noiseless: Calibration) -> Calibration:
    process, inner = replace(noiseless.process, noise=0.0), noiseless.estimates
    covariance, identified = np.pad(inner.covariance, (0, 1)), np.append(inner.identified, True)
    estimates = from_covariance(process.parameters, process.values, covariance, identified)
    return replace(noiseless, process=process, estimates=estimates, noise_test=Ratio(0.0, 1.0))
