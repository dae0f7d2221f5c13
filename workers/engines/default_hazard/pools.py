"""Pools obligors by their index, so that a law's cost hardly grows with their number.

Where there are few distinct indices, nothing is lost. Otherwise a pool spans a narrow range of
them, and takes the index that keeps its members' mean probability.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workers.engines.common.arrays import Flags, Integers, Vector
from workers.engines.common.losses.size_bands import MOST_EXACT, numbered
from workers.engines.default_hazard.links import Link
from workers.engines.default_hazard.outlook import MAX_INDEX, Outlook

# In standard deviations of the link's law.
_SPAN = 0.125
# Probabilities below this are pooled however they differ.
_REMOTE = 1e-7


@dataclass(frozen=True)
class Pools:
    """`members` and `shares` are [row]: each row's pool, and its weight within that."""

    members: Integers
    shares: Vector
    exposed: Flags

    @classmethod
    def of(cls, link: Link, index: Vector, exposed: Flags, weights: Vector) -> Self:
        members = numbered(index, exposed)
        if members.max() >= MOST_EXACT:
            remote = link.quantile(np.array(_REMOTE))
            spans = np.clip(index, remote, -remote) // (_SPAN * np.sqrt(link.variance))
            members = numbered(spans, exposed)
        weights = np.where(np.bincount(members, weights)[members] > 0, weights, 1)
        shares = weights / np.bincount(members, weights)[members]
        return cls(members, shares, np.bincount(members, exposed) > 0)

    def index(self, outlook: Outlook, index: Vector) -> Vector:
        """[pool], from the rows'."""
        link, shifts = outlook.link, outlook.shift(0) * self.exposed
        scale = np.sqrt(1 + self.exposed * outlook.loading**2 / link.variance)
        own = (np.clip(index, -MAX_INDEX, MAX_INDEX) + shifts[self.members]) / scale[self.members]
        means = np.bincount(self.members, self.shares * link.cdf(own))
        return link.quantile(np.clip(means, 1e-300, 1 - 1e-15)) * scale - shifts
