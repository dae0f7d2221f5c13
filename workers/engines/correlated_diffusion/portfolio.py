"""Scenarios of which names fall to the barrier by a horizon.

Paths take exact steps. Between two distances a and b from the barrier, a path has touched it with
probability exp(−2ab e^{−κh}/s): exact without reversion, and in error by the order of (κh)² with
it. Names that move together also dip together between steps, so the draws that decide those
touches share the names' correlation, where it is positive.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.common.decay import decayed
from workers.engines.correlated_diffusion.process import Process

_VALUES_AT_ONCE = 2**15
# A touch less likely than e⁻²⁵ is not drawn.
_FAR = 25.0


@dataclass(frozen=True)
class Scenarios:
    """The number of defaults and the loss in each scenario."""

    defaults: np.ndarray
    losses: Vector


def simulate_defaults(
    process: Process,
    starts: Vector,
    barrier: float,
    severities: Vector,
    *,
    horizon: float,
    steps: int,
    scenarios: int,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Scenarios:
    """Draws the names together. `severities`, unless empty, are what each one's default loses."""
    defaults, losses = np.empty(scenarios, dtype=np.int64), np.zeros(scenarios)
    size = max(_VALUES_AT_ONCE // len(starts), 1)
    for first in range(0, scenarios, size):
        last = min(first + size, scenarios)
        distances = np.repeat((starts - barrier)[:, None], last - first, axis=1)
        watch = stage(progress, first / scenarios, last / scenarios)
        fallen = _fall(process, distances, barrier, horizon / steps, steps, random, watch)
        defaults[first:last] = fallen.sum(axis=0)
        if severities.size:
            losses[first:last] = (severities[:, None] * fallen).sum(axis=0)
    return Scenarios(defaults, losses)


def _fall(
    process: Process,
    distances: Matrix,
    barrier: float,
    step: float,
    steps: int,
    random: np.random.Generator,
    progress: Progress,
) -> np.ndarray:
    """Whether each (name, scenario) touches the barrier."""
    years = np.array(step)
    deviation = process.deviation(years) * process.scales[:, None]
    slope = math.exp(-process.reversion_speed * step)
    shift = process.drift_at(barrier) * decayed(process.reversion_speed, years) / deviation
    rho, scenarios = process.correlations[:, None], int(distances.shape[1])
    shared = np.maximum(rho.ravel(), 0.0) * np.ones(len(distances))
    loadings, own = np.sqrt(shared), np.sqrt(1 - shared)
    standing = distances > 0
    state: Matrix = distances / deviation
    for done in range(steps):
        progress(done / steps)
        state *= slope
        moved = _shocks(rho, shift, state.shape, random)
        moved += state
        # Negative where the step ends beyond the barrier, which makes the touch certain.
        exponent = np.multiply(state, moved, out=state)
        near = np.flatnonzero((exponent < _FAR / 2) & standing)
        names, columns = np.divmod(near, scenarios)
        draws = loadings[names] * random.standard_normal(scenarios)[columns]
        draws += own[names] * random.standard_normal(len(near))
        touched = log_ndtr(draws) <= -2 * exponent.ravel()[near]
        standing.flat[near[touched]] = False
        state = moved
    return ~standing


def _shocks(
    rho: Matrix, mean: Matrix, shape: tuple[int, ...], random: np.random.Generator
) -> Matrix:
    """Normals (name, scenario) with this mean, variance 1 and the correlations √(ρᵢρⱼ)."""
    names, size = shape
    normals = random.standard_normal(shape)
    own = np.sqrt(1 - rho)
    if rho.min() >= 0:
        common = np.sqrt(rho) * random.standard_normal(size)
    else:
        common = (np.sqrt(np.maximum(1 + (names - 1) * rho, 0)) - own) * normals.mean(axis=0)
    normals *= own
    normals += mean + common
    return normals
