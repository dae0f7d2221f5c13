"""What was observed, in the form that the filter reads."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from workers.engines.common.arrays import Integers, Matrix, Vector


@dataclass(frozen=True)
class Record:
    """Events and exposures at moments in time order. The first moment is the origin."""

    # [moment]: the years since the moment before, 0 at the origin.
    steps: Vector
    # [moment, pool]: the exposure over the step that ends at the moment.
    exposure: Matrix
    # [type]: the pool whose exposure is at risk of each type.
    pools: Integers
    # [moment, type], sparse: the number of events.
    counts: csr_array
    # The part of the log-likelihood that no parameter moves.
    constant: float = 0.0
    # False where events happened at their moment. True where they happened at some time in the
    # step that ends there; the regime then holds over each step.
    by_interval: bool = False

    @cached_property
    def years(self) -> float:
        return float(self.steps.sum())

    @cached_property
    def events(self) -> Vector:
        """[type]: the events of the whole record."""
        return self.counts.sum(axis=0)

    @cached_property
    def exposure_years(self) -> Vector:
        """[type]: the exposure of the whole record."""
        return (self.steps @ self.exposure)[self.pools]

    @cached_property
    def membership(self) -> Matrix:
        """[type, pool]: 1 where the type draws on the pool."""
        return np.eye(self.exposure.shape[1])[self.pools]

    @cached_property
    def counts_by_type(self) -> csr_array:
        """The transpose of `counts`."""
        return self.counts.T

    @cached_property
    def has_ties(self) -> bool:
        """Whether any two events share a time."""
        return bool(np.bincount(np.cumsum(self.steps > 0), self.counts.sum(axis=1)).max() > 1)

    def hazards(self, rates: Matrix) -> Matrix:
        """[moment, regime]: the intensity of all types together, at `rates` [regime, type]."""
        return self.exposure @ (rates @ self.membership).T

    def periods(self, count: int) -> Integers:
        """The first moments of at most so many periods of about equal exposure."""
        exposure_years = np.cumsum(self.steps * self.exposure.sum(axis=1))
        shares = exposure_years / max(exposure_years[-1], np.finfo(float).tiny)
        numbers = np.ceil(shares * count - 1e-6)
        # The origin, which has no exposure yet, joins the period that follows it.
        numbers[numbers <= 0] = numbers[np.argmax(numbers > 0)]
        return np.flatnonzero(np.diff(numbers, prepend=-1))

    def of_types(self, types: Integers) -> Self:
        """The record of some types alone."""
        return replace(self, pools=self.pools[types], counts=self.counts[:, types])

    def as_intervals(self) -> Self:
        """The same record, read by interval. Events at the origin join the first step."""
        first = np.argmax(self.steps > 0)
        moments, types = (cells := self.counts.tocoo()).coords
        counts = count_events(np.maximum(moments, first), types, cells.data, cells.shape)
        return replace(self, counts=counts, by_interval=True)

    def without_empty_steps(self) -> Self:
        """One moment for each distinct time. The likelihood is the same."""
        return self._joined(np.cumsum(self.steps > 0))

    def coarsened(self, moments: int) -> Self:
        """At most about so many moments, read by interval: a cheap stand-in for the record."""
        stride = -(-len(self.steps) // moments)
        return self._joined(-(-np.arange(len(self.steps)) // stride)).as_intervals()

    def joined(self, firsts: Integers) -> Self:
        """One moment for each run of moments, given the first of each."""
        sizes = np.diff(firsts, append=len(self.steps))
        return self._joined(np.repeat(np.arange(len(firsts)), sizes))

    def _joined(self, groups: Integers) -> Self:
        """Joins the runs of moments that have the same number in `groups`."""
        if groups[-1] + 1 == len(groups):
            return self
        firsts = np.flatnonzero(np.diff(groups, prepend=-1))
        steps = np.add.reduceat(self.steps, firsts)
        exposure = np.add.reduceat(self.exposure * self.steps[:, None], firsts)
        exposure[steps > 0] /= steps[steps > 0, None]
        moments, types = (cells := self.counts.tocoo()).coords
        counts = count_events(groups[moments], types, cells.data, (len(steps), len(self.pools)))
        return replace(self, steps=steps, exposure=exposure, counts=counts)


def count_events(
    moments: Integers, types: Integers, counts: Vector, shape: tuple[int, int]
) -> csr_array:
    """Adds up events into `Record.counts`. No zero is stored, so none can meet a log rate of −∞."""
    some = counts > 0
    return csr_array((counts[some], (moments[some], types[some])), shape=shape, dtype=float)
