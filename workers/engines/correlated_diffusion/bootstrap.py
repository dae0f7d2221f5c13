"""Parametric bootstraps: the p-value of zero drift, and the bias of the estimates.

Under zero drift the series have a unit root, so the likelihood ratio is χ² only in the limit of
many names. Panels drawn with the data's own steps, blanks and starts give its true distribution.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.correlated_diffusion.fitting import find_peak
from workers.engines.correlated_diffusion.layout import process_like, values_of
from workers.engines.correlated_diffusion.panel import Panel, Sums, sum_intervals
from workers.engines.correlated_diffusion.process import Dynamics, Process
from workers.engines.correlated_diffusion.simulation import redraw

_NULL: Dynamics = "zero_drift"


@dataclass(frozen=True)
class Bootstrap:
    """What to draw panels like, and how many."""

    panel: Panel
    lag: int
    replications: int
    random: np.random.Generator

    def draw(self, process: Process, progress: Progress) -> Iterator[Sums]:
        panels = redraw(process, self.panel, self.lag, self.random)
        for done in range(self.replications):
            progress(done / self.replications)
            yield sum_intervals(next(panels)[0], self.lag)


@dataclass(frozen=True)
class Correction:
    """A process less its estimator's bias. Vectors are in the order of `layout`."""

    process: Process
    bias: Vector
    bias_std_error: Vector
    # Replications without an estimate, such as those with a slope at or below 0.
    failures: int


def zero_drift_p_value(
    bootstrap: Bootstrap,
    null: Process,
    dynamics: Dynamics,
    statistic: float,
    progress: Progress = no_progress,
) -> float:
    """The share of panels drawn from `null`, and the data's own, with a ratio this large."""
    larger = 1
    for sums in bootstrap.draw(null, progress):
        peak, baseline = (
            find_peak(sums, form, structure=null.structure) for form in (dynamics, _NULL)
        )
        gain = peak.log_likelihood - baseline.log_likelihood
        larger += not 2 * gain < statistic
    return larger / (bootstrap.replications + 1)


def remove_bias(
    bootstrap: Bootstrap,
    fitted: Process,
    dynamics: Dynamics,
    widest: int,
    progress: Progress = no_progress,
) -> Correction:
    """Subtracts the mean error of fits to panels drawn from `fitted`.

    The long-run mean is a ratio with no mean of its own, so its median error stands in. A
    correlation is moved at most nine tenths of the way to an end of its range.
    """
    samples = bootstrap.draw(fitted, progress)
    peaks = (find_peak(sums, dynamics, structure=fitted.structure) for sums in samples)
    draws = np.array([values_of(peak.process, dynamics) for peak in peaks if peak.slope > 0])
    if len(draws) < max(bootstrap.replications / 2, 2):
        raise _too_weak("most panels drawn from the fit have a slope at or below 0")
    values = values_of(fitted, dynamics)
    bias = draws.mean(axis=0) - values
    std_error = draws.std(axis=0, ddof=1) / math.sqrt(len(draws))
    if dynamics == "mean_reverting":
        low, median, high = np.quantile(draws[:, 1], [0.25, 0.5, 0.75])
        # For normal draws, the median's standard error is 0.929 interquartile ranges over √n.
        bias[1], std_error[1] = median - values[1], 0.929 * (high - low) / math.sqrt(len(draws))
    rho, (lowest, highest) = fitted.correlations, fitted.correlation_range(widest)
    bias[-len(rho) :] = np.clip(bias[-len(rho) :], 0.9 * (rho - highest), 0.9 * (rho - lowest))
    process = process_like(fitted, dynamics, values - bias)
    _check(process, dynamics)
    return Correction(process, bias, std_error, bootstrap.replications - len(draws))


def _check(process: Process, dynamics: Dynamics) -> None:
    if process.volatilities.min() <= 0:
        raise _too_weak("the bias of the volatility is larger than its estimate")
    if dynamics == "mean_reverting" and (speed := process.reversion_speed) <= 0:
        raise EngineError(
            "no_mean_reversion",
            f"Less its bias, the reversion speed is {speed:.3g}: the reversion in this panel is no "
            "more than random walks show by chance. Set dynamics to constant_drift or zero_drift.",
        )


def _too_weak(reason: str) -> EngineError:
    return EngineError(
        "bias_not_estimable",
        f"The bias cannot be removed, because {reason}. Send more data, or drop bias_correction.",
    )
