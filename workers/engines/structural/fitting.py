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
from workers.engines.common.estimates import NORMAL_95, Estimates, from_covariance, from_information
from workers.engines.common.maximise import Optimum, maximise
from workers.engines.structural.duan import duan_log_likelihood, fit_duan
from workers.engines.structural.em import Iterate, iterate_em
from workers.engines.structural.filtering import LEAST_NOISE, filter_log_likelihood, log_survival
from workers.engines.structural.firm import NOISE, Firm
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process

Method = Literal["mle", "em", "filter"]
Likelihood = Callable[[Process], float]

# A gain over the noiseless fit that is within the likelihood's own error.
_NO_GAIN = 1e-5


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

    def refit(start: Process) -> Calibration:
        best = _search(exact, [start], stage(progress, 0.0, 0.0))
        fitted = start.with_values(best.values)
        return Calibration(fitted, best.estimates, best.log_likelihood, best.converged)

    complete = bool(firm.observed.all())
    duan = fit_duan(firm if complete else firm.take(firm.observed), progress)
    process = Process.constant(*duan.estimates.values)
    noiseless = Calibration(process, duan.estimates, duan.log_likelihood, duan.converged)
    if surviving or (firm.barrier_ratio and not complete):
        noiseless = refit(process)
    constant, halfway = noiseless, 1.0 if shape is None else 0.4
    if method != "mle":
        starts = _noisy_starts(firm, noiseless.process)
        constant = _fit_noise(firm, method, exact, starts, noiseless, stage(progress, 0, halfway))
    if shape is None:
        return constant

    progress = stage(progress, halfway, 1.0)
    varied = refit(shape.levelled(noiseless.process))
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

    trace = []
    if method == "em":
        trace = iterate_em(firm.take(firm.observed), starts[0], stage(progress, 0.0, 0.6))
        starts = [trace[-1].process, *starts[1:]]
    halfway = 0.6 if method == "em" else 0.1
    best = _search(approximate, starts, stage(progress, halfway, halfway + 0.1))
    process = starts[0].with_values(best.values)
    if method == "filter":
        best = _search(exact, [_with_some_noise(firm, process)], stage(progress, 0.2, 1.0))
        process = process.with_values(best.values)
    reached = exact(process)
    statistic = 2 * (reached - noiseless.log_likelihood)
    if statistic > 2 * _NO_GAIN:
        test = Ratio(statistic, float(chdtrc(1, statistic)) / 2)
        result = Calibration(
            process, _noisy_estimates(process, best), reached, best.converged, test
        )
    else:
        result = _at_no_noise(noiseless)
    if trace:
        trace.append(Iterate(result.process, approximate(result.process)))
    return replace(result, trace=trace)


def _search(likelihood: Likelihood, starts: list[Process], progress: Progress) -> Optimum:
    """Noise is searched in logs, since the likelihood is level in it at 0 whatever the data."""
    shape = starts[0]
    in_logs = replace(NOISE, lower=LEAST_NOISE, log=True)
    parameters = [in_logs if parameter is NOISE else parameter for parameter in shape.parameters]

    def height(values: Vector) -> float:
        try:
            return likelihood(shape.with_values(values))
        except EngineError:
            return math.nan

    # What refuses the start refuses the job, in its own words.
    likelihood(shape)
    return maximise(height, parameters, [start.values for start in starts], progress=progress)


def _equity_step(firm: Firm) -> float:
    """The size of a step in log equity. Were it all noise, the noise would be 0.7 of it."""
    return min(float(np.diff(np.log(firm.equity[firm.observed])).std()), NOISE.upper)


def _with_some_noise(firm: Firm, process: Process) -> Process:
    noise = max(process.noise or 0, 0.1 * _equity_step(firm), LEAST_NOISE)
    return replace(process, noise=noise)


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


def _noisy_estimates(process: Process, best: Optimum) -> Estimates:
    """The noise's interval is that of its square, whose estimate is near normal even close to 0."""
    estimates = from_information(process.parameters, best.values, best.information)
    noise, std_error = estimates.values[-1], estimates.std_errors[-1]
    square = noise**2 + 2 * noise * std_error * NORMAL_95 * np.array([-1, 1])
    return estimates.with_interval(NOISE.name, *np.sqrt(np.clip(square, 0, NOISE.upper**2)))


def _at_no_noise(noiseless: Calibration) -> Calibration:
    process, inner = replace(noiseless.process, noise=0.0), noiseless.estimates
    covariance, identified = np.pad(inner.covariance, (0, 1)), np.append(inner.identified, True)
    estimates = from_covariance(process.parameters, process.values, covariance, identified)
    return replace(noiseless, process=process, estimates=estimates, noise_test=Ratio(0.0, 1.0))
