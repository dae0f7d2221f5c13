"""Who defaults in each of many scenarios, and the probabilities and losses that follow.

Given what the firms share, each defaults if a uniform draw falls below its chance of default.
Scenarios are drawn a block at a time, and kept as one bit per firm.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.kernels import kernel
from workers.engines.common.losses.distribution import LossSummary, summarise_sample
from workers.engines.joint_default.defaults.probabilities import Counts, Pairs, default_correlations
from workers.engines.joint_default.forecast import Forecast
from workers.engines.joint_default.model import root_of
from workers.engines.joint_default.shocks import draw_noise

_VALUES_AT_ONCE = 100_000
# Φ at the edges of narrow cells settles nearly every draw, at a fraction of the cost of Φ itself.
_REACH, _CELLS_PER_UNIT = 8, 32
_EDGES = np.r_[
    0, ndtr(np.arange(1, 2 * _REACH * _CELLS_PER_UNIT + 1) / _CELLS_PER_UNIT - _REACH), 1
]


@dataclass(frozen=True)
class Shares:
    """(level, firm): each firm's mean loss over the scenarios that make up expected shortfall."""

    expected_shortfall: Matrix
    std_error: Matrix


@dataclass(frozen=True)
class Scenarios:
    """Equally likely scenarios."""

    bits: NDArray[np.uint8]
    size: int

    def __len__(self) -> int:
        return len(self.bits)

    def blocks(self) -> Iterator[tuple[slice, Matrix]]:
        """Rows, with their default indicators (scenario, firm)."""
        step = _VALUES_AT_ONCE // self.size + 1
        for start in range(0, len(self), step):
            rows = slice(start, start + step)
            yield rows, np.unpackbits(self.bits[rows], axis=1, count=self.size).astype(float)

    def std_error(self, frequency: np.ndarray) -> np.ndarray:
        return np.sqrt(frequency * (1 - frequency) / len(self))

    def counts(self) -> Counts:
        defaults = np.bitwise_count(self.bits).sum(axis=1, dtype=np.int64)
        frequencies = np.bincount(defaults, minlength=self.size + 1) / len(self)
        errors = self.std_error(frequencies)
        return Counts(frequencies, errors, float(errors[0]))

    def pairs(self, progress: Progress = no_progress) -> Pairs:
        both = np.zeros((self.size, self.size))
        for rows, defaults in self.blocks():
            progress(rows.start / len(self))
            both += defaults.T @ defaults
        both /= len(self)
        each = both.diagonal()
        correlations = default_correlations(both - np.outer(each, each), each)
        return Pairs(both, self.std_error(both), correlations)

    def loss(
        self, severities: Vector, levels: Sequence[float], progress: Progress = no_progress
    ) -> tuple[LossSummary, Shares]:
        """`severities` are what each firm's default loses. The shares add up to the shortfall."""
        losses = np.empty(len(self))
        for rows, defaults in self.blocks():
            progress(rows.start / len(self) / 2)
            losses[rows] = defaults @ severities
        # Equal losses must be equal numbers, in whatever order their parts were added.
        losses = losses.round(11 - math.floor(math.log10(max(severities.sum(), 1e-200))))
        summary = summarise_sample(losses, levels)
        shares: list[Matrix] = []
        for level, threshold in zip(levels, summary.value_at_risk, strict=True):
            progress(0.5 + len(shares) / len(levels) / 2)
            shares.append(self._tail_frequencies(losses, threshold, 1 - level) * severities)
        return summary, Shares(*np.stack(shares, axis=1))

    def _tail_frequencies(self, losses: Vector, threshold: float, tail: float) -> Matrix:
        """How often each firm defaults in the worst `tail` of scenarios, and the standard error.

        Scenarios at the value at risk fill what those beyond it leave of the tail.
        """
        beyond, at = self._defaults(losses > threshold), self._defaults(losses == threshold)
        share_beyond, ties = np.mean(losses > threshold), np.count_nonzero(losses == threshold)
        edge, beyond = at / ties, beyond / len(self)
        excess, filled = beyond - share_beyond * edge, max(tail - share_beyond, 0)
        squares = beyond * (1 - 2 * edge) + share_beyond * edge**2
        variance = (squares - excess**2) / len(self) + filled**2 * edge * (1 - edge) / ties
        return np.array([edge + excess / tail, np.sqrt(np.maximum(variance, 0)) / tail])

    def _defaults(self, chosen: NDArray[np.bool_]) -> Vector:
        total = np.zeros(self.size)
        for _, defaults in Scenarios(self.bits[chosen], self.size).blocks():
            total += defaults.sum(axis=0)
        return total


@kernel
def _fails(uniforms: Matrix, common: Matrix, limits: Vector, own: Vector) -> NDArray[np.bool_]:
    """uniforms < Φ((limits − common) / own), by scenario and firm."""
    fails = np.empty(uniforms.shape, np.bool_)
    for row in range(len(uniforms)):
        for firm in range(len(limits)):
            score, draw = (limits[firm] - common[row, firm]) / own[firm], uniforms[row, firm]
            cell = int((min(max(score, -_REACH), _REACH) + _REACH) * _CELLS_PER_UNIT)
            fails[row, firm] = draw < _EDGES[cell]
            if (draw < _EDGES[cell + 1]) != fails[row, firm]:
                fails[row, firm] = draw < math.erfc(-score / math.sqrt(2)) / 2
    return fails


def draw_scenarios(
    law: Forecast,
    count: int,
    jump_rate: float | None,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Scenarios:
    """Under the Gaussian approximation, or with new shocks that are jumps at `jump_rate`."""
    size = len(law.limits)
    loadings = law.loadings if jump_rate is None else root_of(law.shared_covariance)
    step = int(_VALUES_AT_ONCE / (size * (1 + (jump_rate or 0) * law.horizon / 50))) + 1
    bits = np.empty((count, (size + 7) // 8), dtype=np.uint8)
    for start in range(0, count, step):
        progress(start / count)
        rows = min(step, count - start)
        common = random.standard_normal((rows, loadings.shape[1])) @ loadings.T
        if jump_rate is not None:
            noise = draw_noise(law.shock_decay, law.horizon, rows, jump_rate, random)
            common -= law.shock_scale * noise
        fails = _fails(random.random((rows, size)), common, law.limits, law.own_std)
        bits[start : start + rows] = np.packbits(fails, axis=1)
    return Scenarios(bits, size)
