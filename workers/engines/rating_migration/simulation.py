"""Exact draws of issuers' rating histories, with entry and withdrawal, under one hidden state."""

from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Cube, Integers, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.regimes.markov import ChainPath
from workers.engines.counting_process.simulation import MAX_EVENTS, too_many_events
from workers.engines.rating_migration.jumps import migrate, waiting_times


@dataclass(frozen=True)
class Population:
    """The issuers at the start, and how they come and go, whatever the regime."""

    size: int
    # Dealt to the issuers in turn.
    start_ratings: Integers
    # New issuers per year, and each issuer's rate of withdrawal.
    entry_rate: float = 0.0
    withdrawal_rate: float = 0.0


@dataclass(frozen=True)
class Histories:
    """Rows by issuer and then time. A withdrawal has the rating one past default."""

    issuers: Integers
    times: Vector
    ratings: Integers


def simulate_histories(
    generators: Cube,
    path: ChainPath,
    population: Population,
    years: float,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Histories:
    """The path's states are places in `generators`.

    An issuer that is still rated at the end has a last row there, which affirms its rating.
    """
    entrants = np.sort(random.uniform(0, years, random.poisson(population.entry_rate * years)))
    entries = np.concatenate([np.zeros(population.size), entrants])
    count, size = len(entries), generators.shape[1]
    exits = entries + waiting_times(np.full(count, population.withdrawal_rate), random)
    ratings = np.resize(population.start_ratings, count)
    parts = [(np.arange(count), entries, ratings.copy())]
    drawn = 0
    for regime, start, end in zip(path.states, path.times, [*path.times[1:], years], strict=True):
        progress(start / years)
        starts, ends = np.maximum(entries, start), np.minimum(exits, end)
        regimes = np.full(count, regime)
        for jumps in migrate(generators, regimes, ratings, starts, ends, random):
            progress(start / years)
            parts.append((jumps.issuers, jumps.times, jumps.targets))
            if (drawn := drawn + len(jumps.issuers)) > MAX_EVENTS:
                raise too_many_events("Lower years or portfolio_size.")
    rated = np.flatnonzero(ratings < size - 1)
    last_ratings = np.where(exits < years, size, ratings)
    parts.append((rated, np.minimum(exits, years)[rated], last_ratings[rated]))
    issuers, times, ratings = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(issuers, kind="stable")
    return Histories(issuers[order], times[order], ratings[order])


def photograph(histories: Histories, times: Vector, size: int) -> tuple[Histories, Integers]:
    """Each issuer's rating at each of the times from its entry on, and those times' places.

    A default or a withdrawal shows in the next snapshot, which is the issuer's last.
    """
    last = np.diff(histories.issuers, append=-1) != 0
    firsts = times.searchsorted(histories.times)
    stops = np.where(last, np.minimum(firsts + 1, len(times)), np.roll(firsts, -1))
    rows = np.repeat(np.arange(len(firsts)), stops - firsts)
    places = np.arange(len(rows)) + (stops - np.cumsum(stops - firsts))[rows]
    issuers, ratings = histories.issuers[rows], histories.ratings[rows]
    seen = (ratings < size - 1) | (np.diff(issuers, prepend=-1) == 0)
    return Histories(issuers[seen], times[places[seen]], ratings[seen]), places[seen]
