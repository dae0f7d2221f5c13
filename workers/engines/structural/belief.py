"""The law of the log cover on each row, as weighted nodes: one form for every method."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.estimation.estimates import NORMAL_95

NORMAL_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(20)
NORMAL_WEIGHTS = _WEIGHTS / _WEIGHTS.sum()


@dataclass(frozen=True)
class Belief:
    """Row t has the nodes `starts[t]` to `starts[t + 1]`, and a 95% interval."""

    starts: Integers
    covers: Vector
    weights: Vector
    lower: Vector
    upper: Vector

    @property
    def is_exact(self) -> bool:
        return len(self.covers) == len(self.lower)

    def take(self, rows: Integers) -> "Belief":
        """The laws of these rows, which may repeat."""
        if self.is_exact:
            return from_points(self.covers[rows])
        counts = np.diff(self.starts)[rows]
        starts = np.append(0, counts.cumsum())
        nodes = np.arange(starts[-1]) + np.repeat(self.starts[rows] - starts[:-1], counts)
        bounds = self.lower[rows], self.upper[rows]
        return Belief(starts, self.covers[nodes], self.weights[nodes], *bounds)


def from_points(covers: Vector) -> Belief:
    """Log covers that are known exactly."""
    starts, weights = _single_nodes(len(covers))
    return Belief(starts, covers, weights, covers, covers)


@lru_cache(maxsize=8)
def _single_nodes(rows: int) -> tuple[Integers, Vector]:
    return np.arange(rows + 1), np.ones(rows)


def from_normal(mean: Vector, variance: Vector, barrier: float) -> Belief:
    """Normal laws, with what lies below the barrier put on it."""
    deviation = np.sqrt(variance)
    return Belief(
        starts=np.arange(len(mean) + 1) * len(NORMAL_NODES),
        covers=np.maximum(mean[:, None] + deviation[:, None] * NORMAL_NODES, barrier).ravel(),
        weights=np.tile(NORMAL_WEIGHTS, len(mean)),
        lower=np.maximum(mean - NORMAL_95 * deviation, barrier),
        upper=np.maximum(mean + NORMAL_95 * deviation, barrier),
    )


def from_masses(starts: Integers, covers: Vector, log_masses: Vector) -> Belief:
    """The laws whose trapezoid weights are in proportion to exp(`log_masses`)."""
    firsts, counts = starts[:-1], np.diff(starts)
    weights = np.exp(log_masses - np.repeat(np.maximum.reduceat(log_masses, firsts), counts))
    weights /= np.repeat(np.add.reduceat(weights, firsts), counts)
    # The mass up to half-way to the next node, with the first term of Euler and Maclaurin.
    below = weights.cumsum() - np.repeat(np.arange(len(counts)), counts)
    below[:-1] += np.diff(weights) / 24
    edges = np.append((covers[:-1] + covers[1:]) / 2, covers[-1])

    def quantile(level: float) -> Vector:
        """Interpolated in normal scores, in which a law near the normal is near a straight line."""
        passed = np.add.reduceat(below < level, firsts)
        after = firsts + np.clip(passed, 1, np.maximum(counts - 2, 0))
        low, high = (ndtri(np.clip(below[k], 1e-12, 1 - 1e-12)) for k in (after - 1, after))
        share = np.clip((ndtri(level) - low) / np.maximum(high - low, 1e-12), 0, 1)
        inside = edges[after - 1] + share * (edges[after] - edges[after - 1])
        return np.where(counts > 2, inside, covers[firsts])

    return Belief(starts, covers, weights, quantile(0.025), quantile(0.975))
