"""Paths drawn by the exact transition, for any correlation from −1/(n − 1) to 1.

With ρ ≥ 0 a shock is √ρ z₀ + √(1 − ρ) zᵢ. With ρ < 0 there is no such factor, and as in the
paper's first footnote the shock is √(1 − ρ)(zᵢ − z̄) + √(1 + (n − 1)ρ) z̄.
"""

import math
from collections.abc import Iterator

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.decay import decayed
from workers.engines.common.kernels import kernel
from workers.engines.common.shocks import NORMAL, ShockLaw
from workers.engines.correlated_diffusion.panel import Panel
from workers.engines.correlated_diffusion.process import Process


def simulate_panel(
    process: Process,
    starts: Vector,
    steps: Vector,
    random: np.random.Generator,
    shocks: ShockLaw = NORMAL,
) -> tuple[Panel, Vector]:
    """A full panel from these starts, and the part of each step's shock that all names share."""
    pattern = Panel(np.broadcast_to(starts, (len(steps) + 1, len(starts))), steps)
    return next(redraw(process, pattern, 1, random, shocks))


def redraw(
    process: Process, panel: Panel, lag: int, random: np.random.Generator, shocks: ShockLaw = NORMAL
) -> Iterator[tuple[Panel, Vector]]:
    """Endless panels with the same blanks, and their common shocks.

    Each unbroken run of a name's intervals starts from its value in `panel`, just as the
    likelihood takes that value as given.
    """
    reach = decayed(process.reversion_speed, panel.steps)
    deviation = process.deviation(panel.steps)
    motion = process.drift, process.reversion_speed, process.level, process.correlation
    ones = np.ones(panel.values.shape[1])
    scales, own = process.scales * ones, np.sqrt(1 - process.correlations) * ones
    tilts = (
        np.sqrt(process.correlations / process.correlation) * ones if process.correlation else ones
    )
    while True:
        normals = shocks.draw(random, len(panel.steps), panel.values.shape[1] + 1)
        values, common = _walk(
            panel.values, lag, reach, deviation, *motion, scales, tilts, own, normals
        )
        yield Panel(values, panel.steps), common


@kernel
def _walk(
    pattern: Matrix,
    lag: int,
    reach: Vector,
    deviation: Vector,
    drift: float,
    speed: float,
    level: float,
    rho: float,
    scales: Vector,
    tilts: Vector,
    own: Vector,
    normals: Matrix,
) -> tuple[Matrix, Vector]:
    """`scales` and `tilts` are each name's σ and √ρ over those of the average name."""
    dates, names = pattern.shape
    values, common = np.empty((dates, names)), np.zeros(dates - 1)
    state, until = np.empty(names), np.full(names, -1)
    for t in range(dates):
        moving, mean = 0, 0.0
        for i in range(names):
            if until[i] < t:
                state[i] = pattern[t, i]
            values[t, i] = math.nan if math.isnan(pattern[t, i]) else state[i]
            if t + lag < dates and not math.isnan(pattern[t, i] + pattern[t + lag, i]):
                until[i] = t + lag
            if until[i] > t:
                moving, mean = moving + 1, mean + normals[t, i]
        if moving == 0:
            continue
        if rho >= 0:
            shared, mean = math.sqrt(rho) * normals[t, names], 0.0
        else:
            mean /= moving
            shared = math.sqrt(max(1 + (moving - 1) * rho, 0.0)) * mean
        common[t] = deviation[t] * shared
        for i in range(names):
            if until[i] > t:
                shock = tilts[i] * common[t] + deviation[t] * own[i] * (normals[t, i] - mean)
                state[i] += (drift + speed * (level - state[i])) * reach[t] + scales[i] * shock
    return values, common
