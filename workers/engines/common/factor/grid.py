"""Lays each period's grid where the factor's law is, however narrow that law.

Newton's method finds the most likely path. The normal law that touches the likelihood there gives
each period a first range and spacing, which `Grid.mended` then corrects from the filter's result.
The trapezoid rule with spacing h errs by about exp(−2π²/κh²) where the log density has curvature κ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from workers.engines.common.arrays import Matrix, Vector

# Takes values of the factor, [period, node], and gives ln p(the period's data | z) for each.
Evidence = Callable[[Matrix], Matrix]

MAX_NODES = 1_500
# In standard deviations.
_REACH, _SPACING = 8.0, 0.75
_TOLERANCE = 1e-10
_PROBE = 1e-3
_NEWTON_STEPS = 60


@dataclass(frozen=True)
class Grid:
    """Each period's range, and the widest spacing that it allows."""

    low: Vector
    high: Vector
    spacing: Vector

    def nodes(self) -> Matrix:
        size = min(int(np.ceil(((self.high - self.low) / self.spacing).max())) + 1, MAX_NODES)
        return self.low[:, None] + (self.high - self.low)[:, None] * (np.arange(size) / (size - 1))

    def mended(self, masses: Matrix, evidence: Matrix, persistence: float) -> Self | None:
        """A wider or finer grid where these masses on `nodes` call for one; None if none does."""
        width = self.high - self.low
        spacing = width / (masses.shape[1] - 1)
        bends = np.abs(evidence[:, 2:] - 2 * evidence[:, 1:-1] + evidence[:, :-2])
        bends += (spacing**2 * _prior_precision(len(width), persistence))[:, None]
        coarse = (masses[:, 1:-1] * np.exp(-2 * np.pi**2 / bends)).max(axis=1) > _TOLERANCE
        below, above = masses[:, 0] > _TOLERANCE, masses[:, -1] > _TOLERANCE
        if not (coarse | below | above).any():
            return None
        return type(self)(
            self.low - below * width / 3,
            self.high + above * width / 3,
            np.where(coarse, spacing / 1.6, self.spacing),
        )


def first_grid(evidence: Evidence, persistence: float, start: Vector) -> Grid:
    """The grid that covers both the filtered and the smoothed law, were they normal."""
    path, reached, move = start, -np.inf, np.zeros(len(start))
    laws, curvature = np.outer([0.0, 1.0, 0.0, 1.0], np.ones(len(start))), np.zeros(len(start))
    for _ in range(_NEWTON_STEPS):
        trial = path + move
        below, middle, above = evidence(trial[:, None] + [-_PROBE, 0.0, _PROBE]).T
        shocks = trial[1:] - persistence * trial[:-1]
        height = middle.sum() - (trial[0] ** 2 + shocks @ shocks / (1 - persistence**2)) / 2
        if not (height >= reached and np.isfinite(below + above).all()):
            move /= 2
            continue
        path, reached = trial, height
        curvature = np.maximum(2 * middle - below - above, 0) / _PROBE**2
        pull = (above - below) / (2 * _PROBE) + curvature * path
        laws = _normal_laws(pull, curvature, persistence)
        move = laws[2] - path
        if (move**2 < 0.1 * laws[3]).all():
            break
    means, reach = laws[::2], _REACH * np.sqrt(laws[1::2])
    spacing = _SPACING / np.sqrt(curvature + _prior_precision(len(path), persistence))
    return Grid((means - reach).min(axis=0), (means + reach).max(axis=0), spacing)


def _prior_precision(periods: int, persistence: float) -> float:
    """That of one period's factor, given its neighbours."""
    return (1 + persistence**2) / (1 - persistence**2) if periods > 1 else 1.0


def _normal_laws(pull: Vector, curvature: Vector, persistence: float) -> Matrix:
    """Kalman's filtered mean and variance, then the smoothed, if evidence is bz − cz²/2."""
    shock = 1 - persistence**2
    mean, variance, filtered = 0.0, 1.0, []
    for linear, square in zip(pull.tolist(), curvature.tolist(), strict=True):
        predicted = persistence**2 * variance + shock
        variance = 1 / (1 / predicted + square)
        mean = variance * (persistence * mean / predicted + linear)
        filtered.append((mean, variance))
    smoothed = [(mean, variance)]
    for own_mean, own_variance in filtered[-2::-1]:
        predicted = persistence**2 * own_variance + shock
        gain = persistence * own_variance / predicted
        mean = own_mean + gain * (mean - persistence * own_mean)
        variance = own_variance * shock / predicted + gain**2 * variance
        smoothed.append((mean, variance))
    return np.hstack([filtered, smoothed[::-1]]).T
