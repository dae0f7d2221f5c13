"""Exact draws of many issuers' migrations at once, while each one's regime holds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Cube, Integers, Matrix, Vector


@dataclass(frozen=True)
class Jumps:
    """At most one migration for each issuer."""

    issuers: Integers
    times: Vector
    sources: Integers
    targets: Integers


def waiting_times(rates: Vector, random: np.random.Generator) -> Vector:
    """Exponential times, infinite at a rate of 0."""
    with np.errstate(divide="ignore", over="ignore"):
        return random.standard_exponential(len(rates)) / np.abs(rates)


def draw_targets(rows: Matrix, random: np.random.Generator) -> Integers:
    """Where each chain moves, given the row of its generator."""
    cumulative = np.cumsum(np.maximum(rows, 0.0), axis=1)
    return (cumulative / cumulative[:, -1:] <= random.random((len(rows), 1))).sum(axis=1)


def migrate(
    generators: Cube,
    regimes: Integers,
    ratings: Integers,
    starts: Vector,
    ends: Vector,
    random: np.random.Generator,
) -> Iterator[Jumps]:
    """Each issuer's first jump from its start to its end, then each one's second, and so on.

    `ratings` is moved along in place.
    """
    leaving = generators.diagonal(axis1=1, axis2=2)
    times = starts + waiting_times(leaving[regimes, ratings], random)
    issuers: Integers = np.arange(len(ratings))
    while (moving := np.flatnonzero(times < ends)).size:
        issuers, regimes = issuers[moving], regimes[moving]
        times, ends = times[moving], ends[moving]
        sources = ratings[issuers]
        ratings[issuers] = targets = draw_targets(generators[regimes, sources], random)
        yield Jumps(issuers, times, sources, targets)
        times = times + waiting_times(leaving[regimes, targets], random)
