"""Standard errors and intervals at a peak of the likelihood.

With H minus the Hessian and J the covariance of the summed scores, the covariance is H⁻¹, the
paper's J⁻¹ of (28), or the sandwich H⁻¹JH⁻¹. Overlapping intervals have correlated scores, so they
always take the sandwich. Their J is the mean square of the scores' slowest cosine components,
which is never negative.

However many names there are, each interval shows only one common shock. So the 95% limits are
Student's, with a degree of freedom for each interval, or for each cosine component.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.fft import dct
from scipy.special import stdtrit

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.common.decay import decayed
from workers.engines.common.estimates import (
    NORMAL_95,
    Estimates,
    Parameter,
    from_covariance,
    invert_information,
)
from workers.engines.correlated_diffusion.fitting import Peak
from workers.engines.correlated_diffusion.likelihood import scores_and_information
from workers.engines.correlated_diffusion.panel import Sums
from workers.engines.correlated_diffusion.process import (
    Dynamics,
    Process,
    lowest_correlation,
)

Method = Literal["hessian", "bhhh", "sandwich"]
NAMES: dict[Dynamics, tuple[str, ...]] = {
    "zero_drift": ("volatility", "correlation"),
    "constant_drift": ("drift", "volatility", "correlation"),
    "mean_reverting": ("reversion_speed", "long_run_mean", "volatility", "correlation"),
}
# With one component for this many lags, each has over nine tenths of the variance at frequency 0.
_LAGS_PER_COMPONENT = 3
_MIN_COMPONENTS = 5
MIN_INTERVALS_PER_LAG = _LAGS_PER_COMPONENT * _MIN_COMPONENTS
_NEGLIGIBLE_GAIN = 1e-5


@dataclass(frozen=True)
class Inference:
    """The covariance of the estimates in the order of `NAMES`, with NaN where it is withheld."""

    covariance: Matrix
    identified: Flags
    converged: bool
    # Half the width of a 95% interval, in standard errors.
    quantile: float = NORMAL_95


def values_of(process: Process, dynamics: Dynamics) -> Vector:
    """The parameters that these dynamics estimate, in the order of `NAMES`."""
    return np.array([getattr(process, name) for name in NAMES[dynamics]])


def infer(sums: Sums, peak: Peak, dynamics: Dynamics, method: Method, lag: int = 1) -> Inference:
    """Verifies the peak, and measures the uncertainty there."""
    size = len(NAMES[dynamics])
    covariance, identified = np.full((size, size), np.nan), np.ones(size, dtype=bool)
    if peak.correlation == "singular":
        return Inference(covariance, identified, converged=False)

    free = size - (peak.correlation == "held")
    chosen = slice(4 - size, 4 - size + free)
    scores, information = scores_and_information(sums, peak.process)
    scores, information = scores[chosen], information[chosen, chosen]
    inverse, identified[:free] = invert_information(information)
    gradient = scores.sum(axis=1)
    converged = (
        free == size and identified.all() and gradient @ inverse @ gradient < _NEGLIGIBLE_GAIN
    )

    block, freedom = _covariance(scores, inverse, method, lag)
    quantile = float(stdtrit(freedom, 0.975))
    if lag > 1 and free == size:
        # The sandwich is noisy for ρ, and too small just when ρ comes out low.
        least = inverse[-1, -1] * _overlap_factor(sums, peak.process, lag)
        stretch = np.append(np.ones(size - 1), np.sqrt(np.fmax(least / block[-1, -1], 1)))
        block = block * np.outer(stretch, stretch)
    if dynamics == "mean_reverting":
        speed, drift = peak.process.reversion_speed, peak.process.drift
        # μ = centre + α/κ has no finite interval unless that of κ leaves out 0.
        variance = inverse[0, 0] if method == "bhhh" else block[0, 0]
        identified[1] &= not speed * speed < quantile**2 * variance
        jacobian = np.eye(free)
        jacobian[1, :2] = -drift / speed / speed, 1 / speed
        block = jacobian @ block @ jacobian.T
    covariance[:free, :free] = block
    return Inference(covariance, identified, bool(converged), quantile)


def estimates_of(
    process: Process, dynamics: Dynamics, inference: Inference, peak: Peak, widest: int
) -> Estimates:
    """Estimates about `process`, which is that of the peak unless its bias was removed."""
    rho = process.correlation
    lowest = rho if peak.correlation == "held" else lowest_correlation(widest)
    ranges = {
        "reversion_speed": Parameter("reversion_speed", lower=0.0),
        "volatility": Parameter("volatility", lower=0.0, log=True),
        "correlation": Parameter("correlation", lower=lowest, upper=1.0),
    }
    parameters = [ranges.get(name, Parameter(name)) for name in NAMES[dynamics]]
    widening = (inference.quantile / NORMAL_95) ** 2
    estimates = from_covariance(
        parameters,
        values_of(process, dynamics),
        inference.covariance * widening,
        inference.identified,
    )
    margin = NORMAL_95 * float(estimates.std_errors[-1])
    if math.isfinite(margin):
        estimates = estimates.with_interval("correlation", *_fisher_interval(rho, margin, widest))
    if dynamics == "mean_reverting":
        reach = _fieller_interval(peak.process.reversion_speed, NORMAL_95**2 * estimates.covariance)
        if reach is not None:
            estimates = estimates.with_interval("long_run_mean", *(process.long_run_mean + reach))
    return replace(estimates, covariance=estimates.covariance / widening)


def _covariance(scores: Matrix, inverse: Matrix, method: Method, lag: int) -> tuple[Matrix, int]:
    """The covariance, and its degrees of freedom."""
    size, intervals = scores.shape
    withheld = np.full((size, size), np.nan), intervals
    if lag > 1:
        components = intervals // (_LAGS_PER_COMPONENT * lag)
        if components < _MIN_COMPONENTS:
            return withheld
        slowest = inverse @ dct(scores, norm="ortho")[:, 1 : components + 1]
        return slowest @ slowest.T * intervals / components, components
    if method == "hessian":
        return inverse, intervals
    # The scores sum to 0, so their products have full rank only with more intervals than that.
    if intervals <= size:
        return withheld
    if method == "sandwich":
        influence = inverse @ scores
        return influence @ influence.T, intervals
    covariance, pinned = invert_information(scores @ scores.T)
    return (covariance, intervals) if pinned.all() else withheld


def _overlap_factor(sums: Sums, process: Process, lag: int) -> float:
    """How much the overlap adds to the variance of a sum of squared residuals, under the model."""
    years, speed = sums.years.mean(keepdims=True), process.reversion_speed
    apart = np.arange(1, lag) * years / lag
    shared = np.exp(-speed * apart) * decayed(2 * speed, years - apart) / decayed(2 * speed, years)
    return 1 + 2 * float(shared @ shared)


def _fieller_interval(speed: float, margins: Matrix) -> Vector | None:
    """The ends, less μ, of the levels at which the drift κ(μ − level) cannot be told from 0.

    `margins` is the covariance of κ and μ times the squared quantile. μ is a ratio, for which
    the usual interval is too narrow. None if the levels have no ends.
    """
    room, tilt = 1 - margins[0, 0] / speed**2, margins[0, 1] / speed
    if not (room > 0 and math.isfinite(tilt)):
        return None
    return (np.array([-1, 1]) * math.sqrt(tilt**2 + room * margins[1, 1]) - tilt) / room


def _fisher_interval(rho: float, margin: float, names: int) -> tuple[float, float]:
    """An interval that is symmetric in ln((1 + (n − 1)ρ)/(1 − ρ)), where ρ is nearest normal."""
    along, across = 1 + (names - 1) * rho, 1 - rho
    factor = math.exp(min(margin * names / (along * across), 100))
    low, high = along / across / factor, along / across * factor
    return (low - 1) / (low + names - 1), (high - 1) / (high + names - 1)
