"""Standard errors and intervals at a peak of the likelihood.

With H minus the Hessian and J the covariance of the summed scores, the covariance is H⁻¹, the
paper's J⁻¹ of (28), or the sandwich H⁻¹JH⁻¹. Overlapping intervals have correlated scores, so they
always take the sandwich. Their J is the mean square of the scores' slowest cosine components,
which is never negative.

However many names there are, each interval shows only one common shock. So the 95% limits are
Student's, with a degree of freedom for each interval, or for each cosine component. `robust`
widens each to the interval of the four slowest components, where that is wider.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.fft import dct
from scipy.special import stdtrit

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.common.decay import decayed
from workers.engines.common.estimation.estimates import (
    NORMAL_95,
    Estimates,
    from_covariance,
    invert_information,
)
from workers.engines.common.estimation.robust import cosine_std_errors
from workers.engines.correlated_diffusion.fitting import Peak
from workers.engines.correlated_diffusion.layout import (
    DRIFT_PARAMETERS,
    named_parameters,
    values_of,
)
from workers.engines.correlated_diffusion.likelihood import scores_and_information
from workers.engines.correlated_diffusion.panel import Sums
from workers.engines.correlated_diffusion.process import (
    Dynamics,
    Process,
)

Method = Literal["hessian", "bhhh", "sandwich"]
# With one component for this many lags, each has over nine tenths of the variance at frequency 0.
_LAGS_PER_COMPONENT = 3
_MIN_COMPONENTS = 5
MIN_INTERVALS_PER_LAG = _LAGS_PER_COMPONENT * _MIN_COMPONENTS
_NEGLIGIBLE_GAIN = 1e-5
_COMMON_SIZE = 4


@dataclass(frozen=True)
class Inference:
    """The covariance of the estimates in the order of `layout`, with NaN where it is withheld."""

    covariance: Matrix
    identified: Flags
    converged: bool
    # Half the width of a 95% interval, in standard errors.
    quantile: float = NORMAL_95


def infer(
    sums: Sums, peak: Peak, dynamics: Dynamics, method: Method, lag: int = 1, robust: bool = False
) -> Inference:
    """Verifies the peak, and measures the uncertainty there."""
    process, common = peak.process, peak.process.structure == "common"
    size = len(values_of(process, dynamics))
    covariance, identified = np.full((size, size), np.nan), np.ones(size, dtype=bool)
    if peak.correlation == "singular":
        return Inference(covariance, identified, converged=False)

    held = np.isin(process.correlations, _correlation_range(peak, sums.widest))
    free = np.append(np.ones(size - len(held), dtype=bool), ~held)
    chosen = np.flatnonzero(free) + 2 - len(DRIFT_PARAMETERS[dynamics])
    scores, information = scores_and_information(sums, process)
    scores = scores[chosen]
    inverse, identified[free] = invert_information(information[np.ix_(chosen, chosen)])
    gradient = scores.sum(axis=1)
    converged = gradient @ inverse @ gradient < _NEGLIGIBLE_GAIN
    # The common search passes over a flat direction or a spike, where the others follow it.
    converged &= not common or (free.all() and identified.all())

    block, freedom = _covariance(scores, inverse, method, lag)
    quantile = float(stdtrit(freedom, 0.975))
    if lag > 1:
        # The sandwich is noisy for ρ, and too small just when ρ comes out low.
        least = inverse.diagonal() * _overlap_factor(sums, process, lag)
        block = _at_least(block, np.where(np.flatnonzero(free) >= size - len(held), least, 0))
    influence = inverse @ scores
    if dynamics == "mean_reverting":
        speed, drift = process.reversion_speed, process.drift
        # μ = centre + α/κ has no finite interval unless that of κ leaves out 0.
        variance = inverse[0, 0] if method == "bhhh" else block[0, 0]
        identified[1] &= not speed * speed < quantile**2 * variance
        slopes = np.array([-drift / speed / speed, 1 / speed])
        block, influence[1] = block.copy(), slopes @ influence[:2]
        block[1] = slopes @ block[:2]
        block[:, 1] = block[:, :2] @ slopes
    if robust:
        block = _at_least(block, (cosine_std_errors(influence.T) * NORMAL_95 / quantile) ** 2)
    covariance[np.ix_(free, free)] = block
    return Inference(covariance, identified, bool(converged), quantile)


def estimates_of(
    process: Process,
    dynamics: Dynamics,
    inference: Inference,
    peak: Peak,
    widest: int,
    names: Sequence[str] = (),
) -> Estimates:
    """Estimates about `process`, which is that of the peak unless its bias was removed."""
    widening = (inference.quantile / NORMAL_95) ** 2
    estimates = from_covariance(
        named_parameters(process, dynamics, _correlation_range(peak, widest), names),
        values_of(process, dynamics),
        inference.covariance * widening,
        inference.identified,
    )
    rho = process.correlations
    margins = NORMAL_95 * estimates.std_errors[-len(rho) :]
    if process.structure != "common":
        estimates.lower[-len(rho) :], estimates.upper[-len(rho) :] = _loading_ends(rho, margins)
    elif math.isfinite(margins[0]):
        ends = _fisher_interval(rho[0], margins[0], widest)
        estimates = estimates.with_interval("correlation", *ends)
    if dynamics == "mean_reverting":
        reach = _fieller_interval(peak.process.reversion_speed, NORMAL_95**2 * estimates.covariance)
        if reach is not None:
            estimates = estimates.with_interval("long_run_mean", *(process.long_run_mean + reach))
    return replace(estimates, covariance=estimates.covariance / widening)


def _correlation_range(peak: Peak, widest: int) -> tuple[float, float]:
    lowest, highest = peak.process.correlation_range(widest)
    return peak.process.correlation if peak.correlation == "held" else lowest, highest


def _at_least(covariance: Matrix, variances: Vector) -> Matrix:
    """Raises each variance to the one given, and keeps the correlations."""
    own = covariance.diagonal()
    stretch = np.sqrt(np.fmax(variances / np.where(own > 0, own, np.nan), 1))
    return covariance * np.outer(stretch, stretch)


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
    # The sandwich does not invert them, and needs no more than a common structure does.
    if intervals <= (min(size, _COMMON_SIZE) if method == "sandwich" else size):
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


def _loading_ends(rho: Vector, margins: Vector) -> Matrix:
    """Intervals that are symmetric in artanh √ρ, as that of a correlation with the factor is."""
    with np.errstate(all="ignore"):
        reach = margins / (2 * np.sqrt(rho) * (1 - rho)) * np.array([[-1], [1]])
    return np.tanh(np.maximum(np.arctanh(np.sqrt(rho)) + reach, 0)) ** 2


def _fisher_interval(rho: float, margin: float, names: int) -> tuple[float, float]:
    """An interval that is symmetric in ln((1 + (n − 1)ρ)/(1 − ρ)), where ρ is nearest normal."""
    along, across = 1 + (names - 1) * rho, 1 - rho
    factor = math.exp(min(margin * names / (along * across), 100))
    low, high = along / across / factor, along / across * factor
    return (low - 1) / (low + names - 1), (high - 1) / (high + names - 1)
