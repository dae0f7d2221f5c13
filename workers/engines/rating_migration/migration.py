"""The pair of regime and rating, which is a Markov chain (slide 31), and its events."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import block_diag

from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.common.regimes.markov import Moves, allowed_moves, exponential, generator_from
from workers.engines.counting_process.filtering import Regimes
from workers.engines.counting_process.fitting import Types
from workers.engines.counting_process.record import Record, count_events
from workers.engines.rating_migration.exponentials import exponentials

# The kinds of move on which the cycle and the covariates act, each in its own way.
FAMILIES = ("upgrade", "downgrade", "default")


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

    def laws(self, beliefs: Matrix, horizons: Vector) -> Floats:
        """[belief, horizon, from, to]: the same, from each of `beliefs` [belief, regime]."""
        matrices = np.stack([self.matrices(horizon) for horizon in horizons], axis=1)
        return np.array([np.tensordot(belief, matrices, 1) for belief in beliefs])

    def defaults(self, belief: Vector, horizons: Vector, leaving: Vector | None = None) -> Matrix:
        """[horizon, rating but default]: the chance of default, and before any withdrawal if each
        rating is withdrawn at the rates `leaving`."""
        count = len(self.switching)
        exits = np.zeros(self.size) if leaving is None else np.append(leaving, 0.0)
        generator = self.joint - np.diag(np.tile(exits, count))
        # Each step starts from the last, so equal steps share one exponential.
        ends, places = np.unique(horizons, return_inverse=True)
        steps, kinds = np.unique(np.diff(ends, prepend=0).round(13), return_inverse=True)
        moves = exponentials(steps[:, None, None] * generator)
        chances = [np.tile(np.eye(self.size)[-1], count)]
        for kind in kinds:
            chances.append(moves[kind] @ chances[-1])
        curves = belief @ np.reshape(chances[1:], (-1, count, self.size))
        return curves[places, :-1].clip(max=1)


def families_of(size: int) -> NDArray[np.int64]:
    """[from, to]: each move's place in `FAMILIES`."""
    families = np.triu(np.ones((size, size), np.int64))
    families[:, -1] = 2
    return families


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
