"""Where the exact filter puts its nodes.

The likelihood is an integral over the whole path of the log cover, and the extended Kalman smoother
says where its mass lies. Each row gets nodes around the smoother's mean. The trapezoid rule
integrates a normal law of standard deviation s with an error of exp(−2π²s²/δ²) at spacing δ, so δ
follows the narrowest of the row's own law and the laws of the steps into and out of it. A skewed
law gets closer nodes and a longer right tail.

Near a barrier the distance from it is a ln(1 + eʷ), with w evenly spaced. So nodes are even far
from the barrier, and close in on it geometrically, where the law is log-normal.
"""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.control import EngineError
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.structural.kalman import Smoothed

# In standard deviations: the normal law has 6e-10 of its mass beyond.
_REACH = 6.2
# The step in w, which is the ratio of neighbouring distances close to the barrier.
_LOG_STEP = 0.3
_MAX_SKEW_FACTOR = 4.0
# These keep one pass of the filter under a second, and its arrays to tens of megabytes.
_MAX_NODES = 4_000_000
_MAX_TERMS = 100_000_000
# A row needs more only where a step is nearly of no length, or the assets nearly do not move.
_MAX_ROW_NODES = 5000


@dataclass(frozen=True)
class Grid:
    """Row t has the nodes `starts[t]` to `starts[t + 1]`, each with the log of its width."""

    starts: Integers
    covers: Vector
    log_widths: Vector


def place_nodes(
    guide: Smoothed, barrier: float, fineness: float = 1.0, filtered: bool = False
) -> Grid:
    """Nodes that hold the smoothed laws, and the `filtered` ones too if asked.

    A row that is known exactly gets a single node of width 1.
    """
    deviation = np.sqrt(guide.variance)
    steps = np.sqrt(guide.step_variance)
    narrowest = np.minimum(np.append(steps, np.inf), guide.stretch * np.append(np.inf, steps))
    skew = np.clip(np.exp(3.3 * guide.curvature * deviation - 0.1), 1.0, _MAX_SKEW_FACTOR)
    spacing = np.minimum(deviation, narrowest) / (skew * fineness)
    reach = _REACH * fineness**0.5
    # Around a jump the smoother moves far from where it linearised, and may miss by as much again.
    moved = np.abs(guide.mean - guide.filtered_mean)
    doubt = moved * np.minimum(4 * guide.curvature * moved, 1.0)
    low = guide.mean - reach * deviation - doubt
    high = guide.mean + reach * skew * deviation + doubt
    if filtered:
        margin = reach * np.sqrt(guide.filtered_variance)
        low = np.minimum(low, guide.filtered_mean - margin)
        high = np.maximum(high, guide.filtered_mean + margin * skew)
    shortfall = barrier - np.minimum(guide.mean, guide.filtered_mean if filtered else np.inf)
    if shortfall.max() > 0:
        # The smoother, blind to the barrier, has passed it. The paths that survive lie higher.
        high += np.minimum(shortfall.max(), deviation * np.nanmax(shortfall / deviation))
    # The mass within a distance u of the barrier falls as u², or faster.
    low = np.maximum(low, barrier + 1e-4 / fineness * np.minimum(spacing, high - barrier))
    starts, covers, log_widths = _nodes(low, high, spacing, barrier, _LOG_STEP / fineness)
    counts = np.diff(starts)
    terms = counts[1:] @ np.minimum(counts[:-1], 2 * _REACH * steps / (spacing[:-1] + 1e-300))
    if not len(covers) or terms > _MAX_TERMS or counts.max() > _MAX_ROW_NODES * fineness**2:
        raise EngineError(
            "too_large",
            "The filter cannot resolve the assets at these parameters. Use fewer rows, and check "
            "that the volatility suits the data and that no two rows are nearly at one time.",
        )
    return Grid(starts, covers, log_widths)


@subkernel
def _position(distance: float) -> float:
    """The inverse of ln(1 + eʷ)."""
    return distance + math.log(-math.expm1(-distance))


@kernel
def _nodes(
    low: Vector, high: Vector, spacing: Vector, barrier: float, log_step: float
) -> tuple[Integers, Vector, Vector]:
    starts = np.zeros(len(low) + 1, np.int64)
    firsts = np.empty(len(low))
    for t in range(len(low)):
        unit = spacing[t] / log_step
        gaps, firsts[t] = 0.0 if unit == 0 else (high[t] - low[t]) / spacing[t], math.inf
        if low[t] - barrier < 30 * unit:
            firsts[t] = _position((low[t] - barrier) / unit)
            gaps = (_position((high[t] - barrier) / unit) - firsts[t]) / log_step
        if not 0 <= gaps < _MAX_NODES - starts[t]:
            return starts, np.empty(0), np.empty(0)
        starts[t + 1] = starts[t] + math.ceil(gaps) + 1

    covers, log_widths = np.empty(starts[-1]), np.empty(starts[-1])
    for t in range(len(low)):
        log_spacing = math.log(spacing[t]) if spacing[t] > 0 else 0.0
        for k in range(starts[t + 1] - starts[t]):
            cover, log_width = low[t] + k * spacing[t], log_spacing
            if firsts[t] < math.inf:
                position = firsts[t] + k * log_step
                distance = max(position, 0.0) + math.log1p(math.exp(-abs(position)))
                cover = barrier + distance * spacing[t] / log_step
                log_width += position - distance
            covers[starts[t] + k], log_widths[starts[t] + k] = cover, log_width
    return starts, covers, log_widths
