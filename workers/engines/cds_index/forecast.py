"""The law of the market's future belief, and so of its spread, by simulation.

In each of 252 steps a year the regime moves, each surviving name defaults with the chance
1 − exp(−λΔt), and the signal gains aΔt and noise. The belief follows all three by Bayes' rule.
"""

import math
from collections.abc import Iterator

import numpy as np

from workers.engines.cds_index.economy import Economy
from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.kernels import kernel
from workers.engines.common.regimes.markov import exponential

_STEPS_PER_YEAR = 252
_FEWEST_PATHS, _MOST_PATHS = 500, 40_000
_STEPS_PER_PASS = 200_000


def future_beliefs(
    economy: Economy,
    belief: Vector,
    alive: int,
    horizons: Vector,
    budget: float,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Iterator[Matrix]:
    """[path, regime] at each of the increasing `horizons`.

    A horizon has as many paths as can reach it in `budget` steps, so a later one has fewer.
    """
    sizes = np.clip(budget / (horizons * _STEPS_PER_YEAR), _FEWEST_PATHS, _MOST_PATHS).astype(int)
    regimes = random.choice(len(belief), sizes[0], p=belief)
    # [path]: the regime, the names alive, and the belief.
    states = np.column_stack([regimes, np.full(sizes[0], alive), np.tile(belief, (sizes[0], 1))])
    for index, (size, span) in enumerate(zip(sizes, np.diff(horizons, prepend=0), strict=True)):
        steps, states = max(round(span * _STEPS_PER_YEAR), 1), states[:size]
        moves, per_pass = exponential(economy.switching, span / steps), _STEPS_PER_PASS // size
        hazards = economy.intensities * (span / steps)
        drifts = economy.signal_drifts * math.sqrt(span / steps)
        for first in range(0, steps, per_pass):
            progress((index + first / steps) / len(horizons))
            shape = (size, min(per_pass, steps - first))
            noise, draws = random.standard_normal(shape), random.random((*shape, 2))
            states = _advance(states, moves, hazards, drifts, noise, draws)
        yield states[:, 2:]


@kernel
def _advance(
    start: Matrix, moves: Matrix, hazards: Vector, drifts: Vector, noise: Matrix, draws: Cube
) -> Matrix:
    """`hazards` are λΔt, and `drifts` a√Δt. One draw moves the regime, and one gives defaults."""
    size = len(hazards)
    states, weights, logs = np.empty(start.shape), np.empty(size), np.empty(size)
    odds = np.empty(size)
    for k in range(size):
        odds[k] = math.expm1(hazards[k])
    for path in range(len(start)):
        regime, alive = int(start[path, 0]), start[path, 1]
        for k in range(size):
            states[path, 2 + k] = start[path, 2 + k]
        for step in range(noise.shape[1]):
            left, before, regime = draws[path, step, 0], regime, 0
            while regime < size - 1 and left >= moves[before, regime]:
                left -= moves[before, regime]
                regime += 1
            left, defaults = draws[path, step, 1], 0
            if left > 1 - alive * hazards[regime]:
                log_chance = -alive * hazards[regime]
                while defaults < alive and left >= math.exp(log_chance):
                    left -= math.exp(log_chance)
                    log_chance += math.log(odds[regime] * (alive - defaults) / (defaults + 1))
                    defaults += 1
            signal, top, mass = drifts[regime] + noise[path, step], -np.inf, 0.0
            for k in range(size):
                weights[k] = 0.0
                for i in range(size):
                    weights[k] += states[path, 2 + i] * moves[i, k]
                logs[k] = drifts[k] * (signal - drifts[k] / 2) - alive * hazards[k]
                if defaults:
                    logs[k] += defaults * math.log(odds[k])
                if weights[k] > 0:
                    top = max(top, logs[k])
            for k in range(size):
                if logs[k] < top:
                    weights[k] *= math.exp(logs[k] - top)
                mass += weights[k]
            for k in range(size):
                states[path, 2 + k] = weights[k] / mass
            alive -= defaults
        states[path, 0], states[path, 1] = regime, alive
    return states
