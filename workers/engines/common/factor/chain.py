"""The factor's future, as a Markov chain on one grid of equal steps, and as random paths."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from workers.engines.common.arrays import Matrix, Vector

_REACH = 8.0


@dataclass(frozen=True)
class Belief:
    """The law of one period's factor, as masses on nodes."""

    nodes: Vector
    masses: Vector

    @property
    def mean(self) -> float:
        return float(self.masses @ self.nodes)

    @property
    def std(self) -> float:
        return float(np.sqrt(self.masses @ (self.nodes - self.mean) ** 2))


@dataclass(frozen=True)
class Chain:
    """The factor on `nodes`. Means of functions that are smooth at their spacing are exact."""

    nodes: Vector
    persistence: float

    @classmethod
    def of(cls, persistence: float, spacing: float = 0.5) -> Self:
        """Nodes at most `spacing` apart, and closer where one period's move is smaller."""
        spacing = min(spacing, 0.8 * np.sqrt(1 - persistence**2))
        half = int(np.ceil(_REACH / spacing))
        return cls(np.linspace(-_REACH, _REACH, 2 * half + 1), persistence)

    @cached_property
    def transition(self) -> Matrix:
        """[from, to], over one period."""
        return self._moves(self.nodes)

    def after(self, belief: Belief | None) -> Vector:
        """The masses in the period after the belief's; with no belief, the stationary ones."""
        if belief is None:
            masses = np.exp(-0.5 * self.nodes**2)
            return masses / masses.sum()
        return belief.masses @ self._moves(belief.nodes)

    def _moves(self, starts: Vector) -> Matrix:
        squares = (self.nodes - self.persistence * starts[:, None]) ** 2
        squares -= squares.min(axis=1, keepdims=True)
        moves = np.exp(-0.5 * squares / (1 - self.persistence**2))
        return moves / moves.sum(axis=1, keepdims=True)


def draw_paths(
    belief: Belief | None, persistence: float, periods: int, paths: int, random: np.random.Generator
) -> Matrix:
    """[period, path]: the factor in the periods after the belief's, or from its stationary law."""
    if belief is None:
        level = random.standard_normal(paths)
    else:
        level = random.choice(belief.nodes, paths, p=belief.masses / belief.masses.sum())
    drawn = np.sqrt(1 - persistence**2) * random.standard_normal((periods, paths))
    for row in drawn:
        row += persistence * level
        level = row
    return drawn
