"""EM with the extended Kalman smoother: section 3 of Borkar, Ghosh and Rangarajan (2010).

The paper takes the log cover x as the missing data. Its linearised Q, (3.7), then loses the change
in h′ as volatility moves the x behind a price, and its iteration walks away from the truth. Here
the missing data is the noiseless log equity z = h(x), whose density is Duan's:

    Q = −Σ [(y − ẑ)² + Var z] / 2 noise² − n ln noise
        − Σ [(Δx − m)² + Var Δx] / 2v + ln(v)/2 + ln h′(x),        x = h⁻¹(ẑ).

The smoother gives ẑ and the variances. Noise, and drift given volatility, have closed forms. The
volatility is inside h, so it is searched for.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.merton.density import log_density
from workers.engines.common.merton.firm import VOLATILITY, Firm
from workers.engines.common.merton.inversion import implied_steps
from workers.engines.common.merton.pricing import log_equities
from workers.engines.structural.kalman import Smoothed, smooth
from workers.engines.structural.process import Process

# EM gains ever less near the maximum, and never reaches a noise of 0. Newton's method finishes.
_MAX_ITERATIONS = 30
_LEAST_GAIN = 1e-4


@dataclass(frozen=True)
class Iterate:
    """Parameters, and the smoother's log-likelihood at them."""

    process: Process
    log_likelihood: float


def iterate_em(firm: Firm, start: Process, progress: Progress = no_progress) -> list[Iterate]:
    """The start and each iterate that raised the likelihood. Every row must have equity."""
    # What a unit of each of the drift's values adds to each step.
    units = np.eye(len(start.drift.values))
    curves = [replace(start.drift, values=unit) for unit in units]
    design = np.column_stack([curve.integral(firm.times[:-1], firm.steps) for curve in curves])
    smoothed = smooth(firm, start)
    trace = [Iterate(start, smoothed.log_likelihood)]
    for iteration in range(_MAX_ITERATIONS):
        progress(iteration / _MAX_ITERATIONS)
        process = _maximise_expectation(firm, trace[-1].process, smoothed, design)
        smoothed = smooth(firm, process)
        if not smoothed.log_likelihood > trace[-1].log_likelihood + _LEAST_GAIN:
            break
        trace.append(Iterate(process, smoothed.log_likelihood))
    return trace


def _maximise_expectation(
    firm: Firm, process: Process, smoothed: Smoothed, design: Matrix
) -> Process:
    deviation = process.deviation(firm.times, firm.maturity)
    log_equity, slope = log_equities(smoothed.mean, firm.carry, deviation, firm.barrier)
    spread = slope**2 * smoothed.variance
    lagged = slope[1:] * slope[:-1] * smoothed.lag_covariance
    noise = float(np.sqrt(np.mean((firm.log_equity - log_equity) ** 2 + spread)))

    def profile(log_volatility: Vector) -> tuple[float, Process]:
        """Minus Q a step at the best drift, and the process with that drift."""
        trial = replace(
            process, volatility=replace(process.volatility, values=np.exp(log_volatility))
        )
        variance = trial.deviation(firm.times[:-1], firm.steps) ** 2
        deviation = trial.deviation(firm.times, firm.maturity)
        terms = firm.carry, deviation, firm.barrier
        cover, arrival, end_slope = implied_steps(log_equity, firm.shift, *terms)
        slope = log_equities(cover, *terms)[1] if firm.shift.any() else end_slope
        offset = firm.debt_growth + variance / 2
        drift = process.drift.values
        if not process.assumes_drift:
            weighted, growth = design.T / variance, arrival[1:] - cover[:-1] + offset
            drift = np.linalg.solve(weighted @ design, weighted @ growth).astype(float)
        ends = (spread / end_slope**2)[1:] + (spread / slope**2)[:-1]
        uncertainty = ends - 2 * lagged / (end_slope[1:] * slope[:-1])
        mean = design @ drift - offset
        density = log_density(cover, arrival, end_slope, mean, variance, firm.barrier)[0]
        loss = (float(uncertainty @ (0.5 / variance)) - density) / len(variance)
        return loss, replace(trial, drift=replace(process.drift, values=drift), noise=noise)

    start = np.log(process.volatility.values)
    limits = np.log([VOLATILITY.lower, VOLATILITY.upper])
    # Any gain in Q keeps EM's guarantee, so a short and rough search will do.
    best = minimize(
        lambda point: profile(point)[0],
        start,
        method="SLSQP",
        bounds=np.clip(start[:, None] + [-0.7, 0.7], *limits),
        options={"maxiter": 10, "ftol": 1e-8},
    )
    return profile(best.x)[1]
