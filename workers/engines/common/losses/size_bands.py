"""Draws the loss of many obligors, given each group's default probability, at a cost that hardly
grows with their number.

Obligors of one group with the same loss are one band, whose count of defaults is binomial, so
nothing is lost. Where that leaves too many bands, the largest obligors stay alone, and the others
are banded by size. Which of a band's members default is a draw without replacement, and its total
is taken as normal, with the exact mean and variance.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector

MOST_EXACT = 300
_LARGEST_ALONE = 50
_GLANCE = 10_000
# A band holds sizes up to this ratio. All below this share of the mean size are one band.
_SIZE_RATIO, _SMALL = 2.0, 1 / 8


@dataclass(frozen=True)
class SizeBands:
    """Every array is [band]."""

    groups: Integers
    obligors: Integers
    mean_loss: Vector
    loss_variance: Vector

    @classmethod
    def of(cls, groups: Integers, losses: Vector, obligors: Vector | None = None) -> Self:
        """A row stands for `obligors` alike, one by default, that each lose `losses` at default."""
        obligors = np.ones(len(losses)) if obligors is None else obligors
        # The first rows mostly show that there are too many kinds, and spare the sort of them all.
        members = numbered(groups[:_GLANCE], losses[:_GLANCE])
        if len(losses) > _GLANCE and (members.max() < MOST_EXACT or not np.ptp(losses)):
            members = numbered(groups, losses)
        if members.max() >= MOST_EXACT and np.ptp(losses):
            alone = np.zeros(len(losses), np.int64)
            alone[np.argpartition(-losses, _LARGEST_ALONE)[:_LARGEST_ALONE]] = 1
            sizes = np.log(np.maximum(losses / losses.mean(), _SMALL)) // np.log(_SIZE_RATIO)
            members = numbered(groups, sizes, alone * np.cumsum(alone))
        counts = np.bincount(members, obligors)
        mean = np.bincount(members, obligors * losses) / counts
        variance = np.bincount(members, obligors * (losses - mean[members]) ** 2) / counts
        owners = np.empty(len(counts), np.int64)
        owners[members] = groups
        variance[variance < (1e-9 * mean) ** 2] = 0
        return cls(owners, counts.astype(np.int64), mean, variance.astype(float))

    def __len__(self) -> int:
        return len(self.groups)

    def draw(self, chances: Matrix, random: np.random.Generator) -> tuple[Integers, Vector]:
        """[path]: the number of defaults and the loss, from `chances` [path, group].

        It holds paths times bands values, so draw many paths in blocks.
        """
        drawn = random.binomial(self.obligors, chances[:, self.groups])
        losses = drawn @ self.mean_loss
        if self.loss_variance.any():
            spread = drawn * (self.obligors - drawn) / np.maximum(self.obligors - 1, 1)
            losses += np.sqrt(spread @ self.loss_variance) * random.standard_normal(len(losses))
        return drawn.sum(axis=1), np.clip(losses, 0, self.obligors @ self.mean_loss)


def numbered(*keys: np.ndarray) -> Integers:
    """Numbers the distinct combinations of the keys, from 0."""
    numbers = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        distinct = np.unique(key)
        numbers = numbers * len(distinct) + distinct.searchsorted(key)
    return np.unique(numbers).searchsorted(numbers)
