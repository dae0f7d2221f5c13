"""Maximum likelihood in general: with noise, blanks, survival, or parameters that vary in time.

Each richer model starts from the fit of the plainer one inside it, and is tested against it by the
likelihood ratio. A noise of 0 lies on the boundary, where half of all samples put the estimate, so
the ratio's law is an even mixture of 0 and χ²(1) (Self and Liang 1987).
"""

from dataclasses import replace
from itertools import product
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.common.estimation.estimates import Estimates, from_covariance
from workers.engines.common.estimation.robust import robust
from workers.engines.common.merton.duan import duan_log_likelihood, fit_duan
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.profile import density_at
from workers.engines.structural.em import Iterate, iterate_em
from workers.engines.structural.filtering import filter_log_likelihood, log_survival
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process
from workers.engines.structural.search import Calibration, Likelihood, Ratio, equity_step, search

Method = Literal["mle", "em", "filter"]

# A gain over the noiseless fit that is within the likelihood's own error.
_NO_GAIN = 1e-4
# Noise, in steps of log equity, that is enough to show which way the likelihood leaves 0.
_FAINT = 0.03


def log_likelihood(firm: Firm, process: Process, surviving: bool = False) -> float:
    """The log density of equity given its first row and, if `surviving`, given no default."""
    if process.noise or not firm.is_complete:
        total = filter_log_likelihood(firm, process)
    elif process.varies:
        total = duan_log_likelihood(firm, process.motion(firm))
    else:
        total = density_at(firm.alone.rows, firm.barrier, *process.levels)[0] + firm.log_jacobian
    return total - log_survival(firm, process) if surviving else total


def fit(
    firm: Firm,
    method: Method,
    shape: Process | None = None,
    surviving: bool = False,
    progress: Progress = no_progress,
    drift: float | None = None,
    robust: bool = False,
) -> Calibration:
    """Estimates the values of `shape`'s curves, or constant ones. A given `drift` is assumed."""
    duan = fit_duan(firm if firm.is_complete else firm.take(firm.observed), progress, drift, robust)
    process = Process.estimated(duan.estimates.values, drift)
    plain = Calibration(process, duan.estimates, duan.log_likelihood, duan.converged)
    if method == "mle" and shape is None and not surviving and firm.is_complete:
        return plain
    best = _fit_from(plain, firm, method, shape, surviving, progress)
    if not robust or best.estimates is plain.estimates:
        return best
    return replace(best, estimates=_robust_estimates(firm, best))


def _robust_estimates(firm: Firm, fitted: Calibration) -> Estimates:
    """From the scores of the smoother's likelihood, which is Duan's where there is no noise."""
    process, estimates = fitted.process, fitted.estimates
    rows = np.flatnonzero(firm.observed)[1:]
    scores = np.zeros((len(rows), len(estimates.values)))
    errors = np.sqrt(estimates.inverse_information.diagonal().clip(min=0))
    # The error of a value that is not identified may dwarf the value.
    errors = np.where(estimates.identified, errors, np.minimum(errors, np.abs(estimates.values)))
    for k, move in enumerate(np.diag(1e-3 * errors)):
        if move[k] > 0:
            ends = (process.with_values(estimates.values + sign * move) for sign in (1, -1))
            above, below = (smooth(firm, end).terms[rows] for end in ends)
            scores[:, k] = (above - below) / (2 * move[k])
    return robust(estimates, process.parameters, scores)


def _fit_from(
    noiseless: Calibration,
    firm: Firm,
    method: Method,
    shape: Process | None,
    surviving: bool,
    progress: Progress,
) -> Calibration:
    """Goes on from Duan's fit."""

    def exact(process: Process) -> float:
        return log_likelihood(firm, process, surviving)

    if surviving or (firm.barrier_ratio and not firm.is_complete):
        noiseless = search(firm, exact, [noiseless.process], stage(progress, 0.0, 0.0))
    constant, halfway = noiseless, 1.0 if shape is None else 0.4
    if method != "mle":
        starts = _noisy_starts(firm, noiseless.process)
        constant = _fit_noise(firm, method, exact, starts, noiseless, stage(progress, 0, halfway))
    if shape is None:
        return constant

    progress = stage(progress, halfway, 1.0)
    varied = search(firm, exact, [shape.levelled(noiseless.process)], stage(progress, 0.0, 0.0))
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

    trace, step = [], equity_step(firm)
    if method == "em":
        trace = iterate_em(firm.take(firm.observed), starts[0], stage(progress, 0.0, 0.6))
        starts = [trace[-1].process, *starts[1:]]
    halfway = 0.6 if method == "em" else 0.1
    best = search(firm, approximate, starts, stage(progress, halfway, halfway + 0.1))
    if method == "filter":
        start = max(best.process, replace(noiseless.process, noise=_FAINT * step), key=gain)
        if gain(start) > _NO_GAIN:
            best = search(firm, exact, [start], stage(progress, 0.2, 1.0))
    gained = gain(best.process)
    if gained > _NO_GAIN:
        test = Ratio(2 * gained, float(chdtrc(1, 2 * gained)) / 2)
        best = replace(best, log_likelihood=noiseless.log_likelihood + gained, noise_test=test)
    else:
        best = _at_no_noise(noiseless)
    if trace:
        trace.append(Iterate(best.process, approximate(best.process)))
    return replace(best, trace=trace)


def _with_some_noise(firm: Firm, process: Process) -> Process:
    return replace(process, noise=max(process.noise or 0, 0.1 * equity_step(firm)))


def _noisy_starts(firm: Firm, noiseless: Process) -> list[Process]:
    """The likeliest of some splits of equity's movement into assets and noise; and little noise."""
    seen, step = firm.take(firm.observed), equity_step(firm)
    starts = []
    for share, noise in product((1.0, 0.5, 0.25, 0.1), (0.2, 0.45, 0.7)):
        volatility = share * noiseless.volatility.values.item()
        growth = seen.asset_changes(volatility).sum() / seen.steps.sum()
        start = Process.constant(growth + volatility**2 / 2, volatility, noise * step)
        if noiseless.assumes_drift:
            start = replace(start, drift=noiseless.drift, assumes_drift=True)
        starts.append(start)
    heights = np.nan_to_num([smooth(seen, start).log_likelihood for start in starts], nan=-np.inf)
    return [starts[heights.argmax()], _with_some_noise(firm, noiseless)]


def _at_no_noise(noiseless: Calibration) -> Calibration:
    process, inner = replace(noiseless.process, noise=0.0), noiseless.estimates
    covariance, identified = np.pad(inner.covariance, (0, 1)), np.append(inner.identified, True)
    estimates = from_covariance(process.parameters, process.values, covariance, identified)
    return replace(noiseless, process=process, estimates=estimates, noise_test=Ratio(0.0, 1.0))
