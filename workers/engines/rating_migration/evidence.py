"""What each period's data says of the rates that held over it.

A state's rate of a type of move is `base[state, type] × exp(shifts[period, state, family])`, where
the families are upgrades, downgrades and defaults. `base` may have one row for all states.

Dated actions, with N moves in E issuer-years, give Σ N ln rate − rate × E. Snapshots, with nᵢⱼ
issuers that went from i to j in a time Δ, give Σ nᵢⱼ ln exp(GΔ)ᵢⱼ (Kalbfleisch and Lawless, 1985).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import xlogy

from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.counting_process.record import Record
from workers.engines.rating_migration.exponentials import derivatives, exponentials
from workers.engines.rating_migration.migration import FAMILIES, families_of, transitions

# Keeps the logarithm and its slope finite where a move that was seen has no chance.
_LEAST = 1e-200
_MOST_MOVES = 1e6


@dataclass(frozen=True)
class _Typed:
    # The number of ratings, and the places among its `transitions` of the types that have a rate.
    size: int
    types: Integers

    @cached_property
    def moves(self) -> tuple[Integers, Integers]:
        sources, targets = transitions(self.size)
        return sources[self.types], targets[self.types]

    @cached_property
    def families(self) -> Integers:
        return families_of(self.size)[self.moves]

    @cached_property
    def members(self) -> Matrix:
        """[type, family]"""
        return np.eye(len(FAMILIES))[self.families]

    def of_types(self, types: Integers) -> Self:
        """With every other rate held at 0."""
        return replace(self, types=types)


@dataclass(frozen=True)
class ActionEvidence(_Typed):
    """[period, every type]: the moves, and the issuer-years at risk of them."""

    events: Matrix
    issuer_years: Matrix

    @classmethod
    def of(cls, record: Record, size: int, edges: Vector) -> Self:
        """`edges` bound the periods, in years from the record's origin."""
        times = np.cumsum(record.steps)
        held = np.cumsum(record.steps[:, None] * record.exposure, axis=0)
        years = np.diff([np.interp(edges, times, column) for column in held.T]).T
        cells = record.counts.tocoo()
        periods = (edges.searchsorted(times[cells.row] - 1e-7) - 1).clip(0, len(edges) - 2)
        events = np.zeros((len(edges) - 1, len(record.pools)))
        np.add.at(events, (periods, cells.col), cells.data)
        return cls(size, np.arange(len(record.pools)), events, years[:, record.pools])

    def __len__(self) -> int:
        return len(self.events)

    @cached_property
    def _own(self) -> tuple[Matrix, Matrix]:
        return self.events[:, self.types], self.issuer_years[:, self.types]

    @cached_property
    def observed(self) -> Matrix:
        """[period, family]: the moves."""
        return self._own[0] @ self.members

    def expected(self, base: Matrix, shifts: Cube) -> Cube:
        """[period, state, family]: the mean number of moves."""
        return (self._own[1][:, None] * base) @ self.members * np.exp(shifts)

    def log_weights(self, base: Matrix, shifts: Cube) -> Matrix:
        """[period, state]: the log-likelihood."""
        by_family = self.observed[:, None] * shifts - self.expected(base, shifts)
        return self._own[0] @ np.log(np.maximum(base.T, _LEAST)) + by_family.sum(axis=2)

    def scores(self, base: Matrix, shifts: Cube) -> Cube:
        """[period, state, type]: its derivatives in the logs of the rates."""
        events, years = self._own
        return events[:, None] - years[:, None] * base * (np.exp(shifts) @ self.members.T)


@dataclass(frozen=True)
class SnapshotEvidence(_Typed):
    """[span]: its period, its length, and its counts [from, to]. Methods are as for actions."""

    length: int
    periods: Integers
    years: Vector
    counts: Cube

    def __len__(self) -> int:
        return self.length

    def pooled(self) -> Self:
        """As one period, which serves where the rates never change."""
        years, kinds = np.unique(self.years, return_inverse=True)
        counts = np.zeros((len(years), *self.counts.shape[1:]))
        np.add.at(counts, kinds, self.counts)
        periods = np.zeros(len(years), np.int64)
        return replace(self, length=1, periods=periods, years=years, counts=counts)

    @cached_property
    def observed(self) -> Matrix:
        return self._by_family(self.counts)

    def expected(self, base: Matrix, shifts: Cube) -> Cube:
        chances = exponentials(self._generators(base, shifts))[:, :, :-1]
        return self._by_family(self.counts.sum(axis=2)[:, None, :, None] * chances)

    def log_weights(self, base: Matrix, shifts: Cube) -> Matrix:
        chances = exponentials(self._generators(base, shifts))[:, :, :-1]
        terms = xlogy(self.counts[:, None], np.maximum(chances, _LEAST))
        return self._by_period(terms.sum(axis=(2, 3)))

    def scores(self, base: Matrix, shifts: Cube) -> Cube:
        """The gradient in A = GΔ is the derivative of exp(A′) in the direction n / exp(A)."""
        generators = self._generators(base, shifts)
        pulls = np.zeros_like(generators)
        chances = exponentials(generators)[:, :, :-1]
        pulls[:, :, :-1] = self.counts[:, None] / np.maximum(chances, _LEAST)
        slopes = derivatives(generators, np.ascontiguousarray(pulls.swapaxes(2, 3)))
        sources, targets = self.moves
        by_rate = slopes[..., targets, sources] - slopes[..., sources, sources]
        return self._by_period(by_rate * generators[..., sources, targets])

    def _generators(self, base: Matrix, shifts: Cube) -> Floats:
        """[span, state, from, to]: GΔ."""
        moves = base * np.exp(shifts)[self.periods][..., self.families] * self.years[:, None, None]
        generators = np.zeros((*moves.shape[:2], self.size, self.size))
        generators[..., *self.moves] = np.fmin(moves, _MOST_MOVES)
        every = np.arange(self.size)
        generators[..., every, every] = -generators.sum(axis=3)
        return generators

    def _by_family(self, counts: Floats) -> Floats:
        moves = transitions(self.size)
        members = np.eye(len(FAMILIES))[families_of(self.size)[moves]]
        return self._by_period(counts[..., *moves] @ members)

    def _by_period(self, by_span: Floats) -> Floats:
        totals = np.zeros((self.length, *by_span.shape[1:]))
        np.add.at(totals, self.periods, by_span)
        return totals


Evidence = ActionEvidence | SnapshotEvidence
