"""Maximum likelihood for the three dynamics.

With even steps the slope a = e^{−κh} is a regression coefficient, as in the paper. With uneven
steps, which the paper does not treat, each interval has its own slope, and κ is searched for.

If only one or two intervals have the most names, the drift can fit their means exactly, and the
likelihood grows without limit as the correlation falls to the end of its range. That spike says
nothing about the data. The estimate is the highest peak inside the range, and without one the
correlation is held short of the end.
"""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
from scipy.optimize import brent

from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.correlated_diffusion.climbing import climb
from workers.engines.correlated_diffusion.layout import DRIFT_PARAMETERS
from workers.engines.correlated_diffusion.likelihood import squares
from workers.engines.correlated_diffusion.panel import Sums
from workers.engines.correlated_diffusion.process import (
    Dynamics,
    Process,
    Structure,
    lowest_correlation,
)
from workers.engines.correlated_diffusion.profile import Profile, concentrate

# About nine tenths of the way from 0 to the lowest correlation.
_HELD = math.log(0.1)
# A slope of e⁻¹² over the shortest interval cannot be told from 0.
_MAX_DECAY = 12.0


@dataclass(frozen=True)
class Peak:
    """The likeliest process. Its speed is at most 0, or infinite, unless 0 < `slope` < 1."""

    process: Process
    # NaN where the correlation is `singular`.
    log_likelihood: float
    # Of a value on the one before, over an interval of average length.
    slope: float
    # `singular`: the names move as one, or their mean does not move, so they have no density.
    correlation: Literal["free", "held", "singular"]


def find_peak(
    sums: Sums,
    dynamics: Dynamics,
    progress: Progress = no_progress,
    structure: Structure = "common",
) -> Peak:
    """The maximum over every slope, whether or not it reverts to a mean."""
    peak = _common_peak(sums, dynamics, progress)
    if structure == "common" or peak.slope <= 0:
        return peak
    terms, top = len(DRIFT_PARAMETERS[dynamics]), _MAX_DECAY / float(sums.years.min())
    with np.errstate(all="ignore"):
        process, height = climb(sums, peak.process, structure, terms, top, progress)
    speed = process.reversion_speed if process.reversion_speed < 0.999 * top else math.inf
    return Peak(process, height, math.exp(-speed * sums.years.mean()), "free")


def _common_peak(sums: Sums, dynamics: Dynamics, progress: Progress) -> Peak:
    years = float(sums.years[0] if sums.is_even else sums.years.mean())
    profile, held = _profile(sums, dynamics, 0.0, fit_speed=dynamics == "mean_reverting")
    pull = profile.extra_speed * years
    if not (0 < profile.variance < math.inf and math.isfinite(pull)):
        raise _no_variation()
    speed = -math.log1p(-pull) / years if pull < 1 else math.inf
    drift, variance = profile.drift, profile.variance
    if dynamics == "mean_reverting" and not sums.is_even:
        speed = _search_speed(sums, min(speed * years, 3.0), years, progress)
        profile, held = _profile(sums, dynamics, speed, fit_speed=False)
        drift, variance = profile.drift, profile.variance
        if speed * sums.years.min() > 0.999 * _MAX_DECAY:
            speed = math.inf
        pull = -math.expm1(-speed * years)
    elif pull and pull < 1:
        stretch = speed * years / pull
        drift, variance = drift * stretch, variance * stretch / (1 - pull / 2)
    process = Process(
        reversion_speed=speed,
        level=sums.centre,
        drift=drift,
        volatility=math.sqrt(variance),
        correlation=profile.correlation,
    )
    if profile.edge:
        return Peak(_singular(sums, process, profile.edge), math.nan, 1 - pull, "singular")
    return Peak(process, profile.log_likelihood, 1 - pull, "held" if held else "free")


def fit(
    sums: Sums,
    dynamics: Dynamics,
    progress: Progress = no_progress,
    structure: Structure = "common",
) -> Peak:
    """The maximum likelihood estimate, or the reason that there is none."""
    return checked(find_peak(sums, dynamics, progress, structure), sums, dynamics)


def checked(peak: Peak, sums: Sums, dynamics: Dynamics) -> Peak:
    """The peak, unless it is no process of these dynamics."""
    if dynamics == "mean_reverting" and not 0 < peak.slope < 1:
        raise _no_reversion(peak.slope)
    changes = sums.counts * sums.mean_change**2 + sums.start_squares * sums.slope**2
    noise = sums.counts @ peak.process.deviation(sums.years) ** 2
    if not noise > 1e-20 * changes.sum():
        raise _no_variation()
    return peak


def _profile(sums: Sums, dynamics: Dynamics, speed: float, fit_speed: bool) -> tuple[Profile, bool]:
    """The best point at this speed, and whether its correlation was held short of a spike."""
    terms = len(DRIFT_PARAMETERS[dynamics])
    profile = concentrate(sums, speed, terms > 0, fit_speed)
    if profile.edge < 0 and np.count_nonzero(sums.counts == sums.widest) <= terms:
        return concentrate(sums, speed, terms > 0, fit_speed, _HELD), True
    return profile, False


def _search_speed(sums: Sums, start: float, years: float, progress: Progress) -> float:
    """Walks uphill from `start`, which is κ × `years`, until a peak is bracketed."""
    lowest = -_MAX_DECAY * years / float(sums.years.max())
    highest = _MAX_DECAY * years / float(sums.years.min())

    @cache
    def loss(decay: float) -> float:
        progress(0.0)
        height = _profile(sums, "mean_reverting", decay / years, fit_speed=False)[0].log_likelihood
        return -height if math.isfinite(height) else math.inf

    middle = min(max(start, lowest), highest)
    step = 0.1 * abs(middle) + 1 / sums.observations
    while True:
        low, high = max(middle - step, lowest), min(middle + step, highest)
        best = min((middle, low, high), key=loss)
        if best == middle:
            break
        middle, step = best, 2 * step
    if loss(low) > loss(middle) < loss(high):
        middle = float(brent(loss, brack=(low, middle, high), tol=1e-6))
    return middle / years


def _singular(sums: Sums, process: Process, edge: int) -> Process:
    """Puts the correlation on its end. The variance is then the residuals' mean square, (24)."""
    process = replace(process, correlation=1.0 if edge > 0 else lowest_correlation(sums.widest))
    if math.isinf(process.reversion_speed):
        return process
    mean_square = float(np.sum(squares(sums, process))) / sums.observations
    return replace(process, volatility=process.volatility * math.sqrt(mean_square))


def _no_variation() -> EngineError:
    return EngineError(
        "constant_series",
        "The series do not vary, or follow their drift exactly, so they have no volatility to "
        "estimate. Check that the right column is the value.",
    )


def _no_reversion(slope: float) -> EngineError:
    if slope >= 1:
        finding = f"is {slope:.6g}, at or above 1: the series do not return to a mean"
        cure = "Set dynamics to constant_drift or zero_drift."
    else:
        size = f"is {slope:.6g}, at or below 0" if slope else "is at or below 0"
        finding = f"{size}: the series forget their level within one step"
        cure = "Check that the values are levels and not changes, or observe them more often."
    return EngineError(
        "no_mean_reversion",
        f"The slope of each value on the one before {finding}, so no positive reversion speed "
        f"fits them. {cure}",
    )
