"""The pair of regime and rating, which is a Markov chain (slide 31), and its events."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.linalg import block_diag

from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.markov import Moves, allowed_moves, exponential, generator_from
from workers.engines.counting_process.filtering import Regimes
from workers.engines.counting_process.fitting import Types
from workers.engines.counting_process.record import Record, count_events


@dataclass(frozen=True)
class Migration:
    """The regimes' generator, and each regime's generator of ratings [regime, from, to]."""

    switching: Matrix
    generators: Cube

    @classmethod
    def of(cls, regimes: Regimes, size: int) -> Self:
        """From the rates of the `transitions` between `size` ratings."""
        moves = transitions(size)
        return cls(
            regimes.switching, np.array([generator_from(r, moves, size) for r in regimes.rates])
        )

    @property
    def size(self) -> int:
        """The number of ratings, with default."""
        return self.generators.shape[1]

    @cached_property
    def joint(self) -> Matrix:
        """The generator of the pair. Regime h with rating j is its state h × size + j."""
        return np.kron(self.switching, np.eye(self.size)) + block_diag(*self.generators)

    def regimes(self, initial: Vector) -> Regimes:
        """The model as the filter reads it."""
        return Regimes(self.switching, self.generators[:, *transitions(self.size)], initial)

    def matrices(self, horizon: float) -> Cube:
        """[today's regime, from, to]: the probabilities of migration, as the regime switches on."""
        count = len(self.switching)
        matrices = exponential(self.joint, horizon).reshape(count, self.size, count, -1).sum(axis=2)
        return matrices / matrices.sum(axis=2, keepdims=True)


def transitions(size: int) -> Moves:
    """The types of event, row by row: every move that does not start in default."""
    sources, targets = allowed_moves(size)
    return sources[sources < size - 1], targets[sources < size - 1]


def transition_types(ratings: Sequence[str]) -> Types:
    """Downgrades and defaults are one family, and make a regime stressed; upgrades are another."""
    sources, targets = transitions(len(ratings))
    return Types(
        labels=[f"[{ratings[i]},{ratings[j]}]" for i, j in zip(sources, targets, strict=True)],
        stressful=targets > sources,
        families=(targets < sources).astype(np.int64),
        family_names=("downgrade", "upgrade"),
    )


def migration_record(
    steps: Vector, issuers: Matrix, moments: Integers, sources: Integers, targets: Integers
) -> Record:
    """The record of transitions at `moments`, among `issuers` [moment, rating but default].

    The likelihood is that of each issuer's own history, so no exposure enters an event's factor.
    """
    size = issuers.shape[1] + 1
    pools = transitions(size)[0]
    types = sources * (size - 1) + targets - (targets > sources)
    counts = count_events(moments, types, np.ones(len(types)), (len(steps), len(pools)))
    return Record(steps, issuers, pools, counts)
