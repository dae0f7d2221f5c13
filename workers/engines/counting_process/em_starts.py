"""Finds the hills of the likelihood by EM from many starts.

The scouts climb on a coarse copy of the record, read by interval. That is cheap whatever the
record's size, and its likelihood is bounded however many events share a date.
"""

from dataclasses import replace

import numpy as np

from workers.engines.common.arrays import Integers
from workers.engines.common.control import Progress
from workers.engines.counting_process.filtering import Regimes, smooth
from workers.engines.counting_process.record import Record
from workers.engines.counting_process.space import Space

# Each round takes so many EM steps, and then the worse half of the scouts is dropped.
_ROUNDS = (6, 10, 20)
_MOMENTS, _MOMENTS_PER_YEAR = 400, 12
_FINALISTS = 3
# In log-likelihood: scouts this close are on one hill, and one this far behind cannot catch up.
_SAME_HILL, _HOPELESS = 0.02, 10.0
_FASTER = 3.0
_SETTLED = 1e-3
# EM and a search in logs both stall at a rate of 0, so a scout keeps a trace of every rate.
_TRACE = 1e-3

Scout = tuple[float, Regimes]


def random_starts(
    record: Record, space: Space, families: Integers, count: int, random: np.random.Generator
) -> list[Regimes]:
    """Regimes that differ little or much, and last from the whole record down to months."""
    fastest = space.fastest_switching
    slowest = min(1 / record.years, fastest) / (space.size - 1)
    starts = []
    for index in range(count):
        pace = slowest * (fastest / 3 / slowest) ** ((index + 0.5) / count)
        spread = random.uniform(0.3, 1.2)
        shocks = random.standard_normal((space.size, families.max(initial=0) + 1))[:, families]
        if index % 2 == 0:
            shocks = shocks / 3 + np.outer(np.linspace(-1, 1, space.size), space.stress > 0)
        switching = np.minimum(pace * random.lognormal(0, 0.7, len(space.moves[0])), fastest)
        starts.append(space.assemble(switching, space.structure.pooled * np.exp(spread * shocks)))
    return starts


def scout(record: Record, space: Space, starts: list[Regimes], progress: Progress) -> list[Regimes]:
    """A point on each of the few highest hills, best first, with regimes from calm to stressed."""
    coarse = record.coarsened(max(_MOMENTS, int(_MOMENTS_PER_YEAR * record.years)))
    scouts: list[Scout] = []
    for done, steps in enumerate(_ROUNDS):
        scouts = []
        for index, start in enumerate(starts):
            share = (done + index / len(starts)) / len(_ROUNDS)
            scouts.append(_climb(coarse, space, start, steps, _at(progress, share)))
        scouts.sort(key=lambda found: -found[0])
        starts = [regimes for _, regimes in scouts[: max(len(scouts) // 2, _FINALISTS)]]
    hills = scouts[:1]
    for height, regimes in scouts[1:]:
        if scouts[0][0] - _HOPELESS < height < hills[-1][0] - _SAME_HILL:
            hills.append((height, regimes))
    # The coarse record blurs short regimes, so a hill of faster switching may hide beside the best.
    best = hills[0][1]
    faster = replace(best, switching=_FASTER * best.switching)
    return [*(regimes for _, regimes in hills[:_FINALISTS]), faster]


def _at(progress: Progress, share: float) -> Progress:
    return lambda _: progress(share)


def _climb(record: Record, space: Space, regimes: Regimes, steps: int, tick: Progress) -> Scout:
    """EM steps. They pass over the pull of a stationary start on the switching rates."""
    height = -np.inf
    slowest = min(_TRACE / record.years, space.fastest_switching)
    for _ in range(steps):
        posterior = smooth(record, regimes, tick)
        sojourns = np.maximum(posterior.integrals.diagonal(), 1e-300)
        switching = posterior.switches / sojourns[:, None]
        events = posterior.events + _TRACE * posterior.exposure_years / record.exposure_years
        rates = space.structure.update(regimes.rates, events, posterior.exposure_years)
        moved = Regimes(switching, rates, posterior.smoothed[0])
        moved = moved.reordered(space.order(moved))
        regimes = space.assemble(
            np.clip(moved.switching[space.moves], slowest, space.fastest_switching), moved.rates
        )
        if space.estimate_initial:
            regimes = Regimes(regimes.switching, regimes.rates, moved.initial)
        gain, height = posterior.log_likelihood - height, posterior.log_likelihood
        if abs(gain) < _SETTLED:
            break
    return height, regimes
