"""An index's history: its spreads and its defaults."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.cds_index.economy import Economy, unharmed
from workers.engines.cds_index.pricing import Index
from workers.engines.common.arrays import Cube, Flags, Integers, Matrix, Vector


@dataclass(frozen=True)
class Steps:
    """The distinct steps of a history, which are few, and which of them each step is."""

    lengths: Vector
    alive: Vector
    defaults: Vector
    kinds: Integers

    def moves(self, economy: Economy) -> tuple[Cube, Matrix, Vector]:
        """exp((Q − alive × diag λ)Δt) diag λ^ΔN of each distinct step, up to a factor.

        Also the diagonal that stands for λ^ΔN, and the log of the exponential's factor.
        """
        matrices, log_scales = unharmed(
            economy.switching, economy.intensities, self.alive, self.lengths
        )
        jumps = (economy.intensities / economy.intensities[-1]) ** self.defaults[:, None]
        return matrices * jumps[:, None], jumps, log_scales


def distinct_steps(lengths: Vector, defaults: Vector, size: int) -> Steps:
    """Groups steps of these lengths, between rows with this running count of defaults."""
    # Equal steps differ in their last digits when they are differences of times.
    rounded = lengths.astype(np.float32)
    columns = np.stack([rounded, size - defaults[:-1], np.maximum(np.diff(defaults), 0)])
    order = np.lexsort(columns)
    opens = np.append(True, np.diff(columns[:, order]).any(axis=0))[: len(order)]
    kinds = np.empty(len(order), dtype=np.int64)
    kinds[order] = np.cumsum(opens) - 1
    firsts = order[opens]
    return Steps(lengths[firsts], columns[1, firsts], columns[2, firsts], kinds)


@dataclass(frozen=True)
class Quotes:
    """Rows in time order. Only a spread other than the anchor's may be blank (NaN)."""

    index: Index
    # [row, maturity], in decimals.
    spreads: Matrix
    # The years from each row to the next.
    lengths: Vector
    # The running count. It falls only where a new series of the index starts afresh.
    defaults: Vector
    # Which steps enter the likelihood.
    counted: Flags

    @property
    def anchor_spreads(self) -> Vector:
        return self.spreads[:, self.index.anchor]

    @cached_property
    def steps(self) -> Steps:
        return distinct_steps(self.lengths, self.defaults, self.index.size)

    @cached_property
    def scored(self) -> Flags:
        """[row, maturity]: the quotes that the likelihood is of; not the first of a maturity."""
        quoted = ~np.isnan(self.spreads)
        return quoted & (quoted.cumsum(axis=0) > 1) & np.append(False, self.counted)[:, None]

    @cached_property
    def noisy(self) -> Flags:
        """[row, maturity]: the scored quotes that have a pricing error."""
        return self.scored & (np.arange(self.spreads.shape[1]) != self.index.anchor)

    @cached_property
    def targets(self) -> tuple[Vector, float]:
        """What the filter must match on each row, and the log Jacobian from that to the spreads.

        The credit triangle turns the first maturity's spread into minus a survival probability,
        which is linear in the belief. A later maturity's spread is matched as it is.
        """
        if self.index.anchor:
            return self.anchor_spreads, 0.0
        exponents = -self.index.triangle * self.anchor_spreads
        log_slopes = np.log(self.index.triangle) + exponents[1:][self.counted]
        return -np.exp(exponents), float(log_slopes.sum())

    def random_walk_log_likelihood(self) -> float | None:
        """The maximum for the same quotes if each log spread is a Brownian motion with drift.

        None where there is no maximum, because a spread moves too seldom to show any noise.
        """
        times = np.append(0.0, np.cumsum(self.lengths))
        total = 0.0
        for spreads, scored in zip(self.spreads.T, self.scored.T, strict=True):
            quoted = ~np.isnan(spreads)
            logs, kept = np.log(spreads[quoted]), scored[quoted][1:]
            changes, lengths = np.diff(logs)[kept], np.diff(times[quoted])[kept]
            if len(changes) < 2 or not changes.any():
                return None
            surprises = changes - changes.sum() / lengths.sum() * lengths
            variances = np.mean(surprises**2 / lengths) * lengths
            total -= np.sum(np.log(2 * np.pi * variances) + 1) / 2 + logs[1:][kept].sum()
        return float(total)
