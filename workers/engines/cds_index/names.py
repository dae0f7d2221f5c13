"""Names that differ: each defaults at its own multiple m of the index's intensity.

Given Λ = ∫ λ dt, names default independently, each with the chance 1 − exp(−mΛ). The paper's names
are all alike, which is m = 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize.elementwise import find_root

from workers.engines.cds_index.default_count import default_count, portfolio_loss
from workers.engines.cds_index.economy import Economy, unharmed
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.common.kernels import kernel
from workers.engines.common.losses.distribution import LossSummary, summarise_sample
from workers.engines.common.losses.size_bands import SizeBands, numbered
from workers.engines.common.regimes.occupation import integral_law

# The exact law takes time in proportion to the square of the names, at worst.
MAX_EXACT_NAMES = 5_000
_NEGLIGIBLE = 1e-40
_DRAWS_PER_PASS = 1_000_000
# In a larger book, names whose multipliers are within this ratio are drawn together.
_GROUP_RATIO = 1.2


def cumulative_hazards(
    economy: Economy, belief: Vector, multipliers: Vector, horizon: float
) -> Vector:
    """[name]: −ln(π exp((Q − m diag λ)T) 1)."""
    times = np.full(len(multipliers), float(horizon))
    matrices, log_scales = unharmed(economy.switching, economy.intensities, multipliers, times)
    with np.errstate(divide="ignore"):
        return np.maximum(-np.log(matrices.sum(axis=2) @ belief) - log_scales, 0.0)


def solve_multipliers(economy: Economy, belief: Vector, hazards: Vector, horizon: float) -> Vector:
    """[name]: the m that gives each cumulative hazard. It lies between the extreme regimes' own."""
    targets, places = np.unique(hazards, return_inverse=True)

    def miss(logs: Vector, targets: Vector) -> Vector:
        reached = cumulative_hazards(economy, belief, np.exp(logs), horizon)
        return np.log(np.clip(reached / targets, 1e-100, 1e100))

    ends = economy.intensities.max() * 2, economy.intensities.min() / 2
    bracket = tuple(np.log(targets / (horizon * intensity)) for intensity in ends)
    logs = find_root(miss, bracket, args=(targets,), tolerances={"xatol": 1e-11}).x
    # A hazard that is lost in rounding is the mean intensity's, times m.
    return np.where(
        np.isnan(logs), targets / horizon / (belief @ economy.intensities), np.exp(logs)
    )[places]


@dataclass(frozen=True)
class Pool:
    """Names that are alive today, each with its multiplier and its loss at default."""

    economy: Economy
    belief: Vector
    multipliers: Vector
    losses: Vector
    horizon: float

    @cached_property
    def default_probabilities(self) -> Vector:
        distinct, places = np.unique(self.multipliers, return_inverse=True)
        hazards = cumulative_hazards(self.economy, self.belief, distinct, self.horizon)
        return -np.expm1(-hazards)[places]

    @property
    def is_exact(self) -> bool:
        """Whether the law of the count is exact, and not from scenarios."""
        return len(self.losses) <= MAX_EXACT_NAMES

    @property
    def draws(self) -> int:
        """The random values that one scenario takes."""
        return len(self.losses) if self.is_exact else len(self._bands[0])

    def count(self, progress: Progress = no_progress) -> Vector:
        """The exact probabilities of 0, 1, ... defaults, up to all the names."""
        if self._alike:
            intensities = self.economy.intensities * self.multipliers[:1].sum()
            scaled = replace(self.economy, intensities=intensities)
            return default_count(scaled, self.belief, len(self.losses), self.horizon, progress)
        law = np.zeros(len(self.losses) + 1)
        for done, (integral, weight) in enumerate(zip(*self._integrals, strict=True)):
            progress(done / len(self._integrals[0]))
            law += weight * _independent_count(-np.expm1(-integral * self.multipliers))
        return law / law.sum()

    def outcomes(
        self,
        levels: Sequence[float],
        scenarios: int,
        random: np.random.Generator,
        progress: Progress = no_progress,
        *,
        counted: bool = True,
    ) -> tuple[Vector, LossSummary]:
        """The law of the count, and the loss. Unless `counted`, the law may be from scenarios."""
        if self.is_exact and (self._alike or not np.ptp(self.losses)):
            law, later = self.count(stage(progress, 0, 0.5)), stage(progress, 0.5, 1)
            return law, portfolio_loss(law, self.losses, levels, scenarios, random, later)
        counts, totals = self._draw(scenarios, random, stage(progress, 0, 0.5))
        law = np.bincount(counts.astype(int)) / scenarios
        if counted and self.is_exact:
            law = self.count(stage(progress, 0.5, 1))
        return law, summarise_sample(totals, levels)

    @property
    def _alike(self) -> bool:
        return bool((self.multipliers == self.multipliers[:1]).all())

    @cached_property
    def _integrals(self) -> tuple[Vector, Vector]:
        economy = self.economy
        size = min(
            self.multipliers.sum(), len(self.losses) / (economy.intensities.min() * self.horizon)
        )
        return integral_law(economy.switching, economy.intensities, self.belief, self.horizon, size)

    def _draw(self, scenarios: int, random: np.random.Generator, progress: Progress) -> Matrix:
        """[count or loss, scenario]. Each scenario's Λ is from its own slice of Λ's law."""
        values, weights = self._integrals
        order = np.argsort(values)
        ranks = (np.arange(scenarios) + random.random(scenarios)) / scenarios
        integrals = values[order[np.cumsum(weights[order])[:-1].searchsorted(ranks)]]
        drawn, size = np.empty((2, scenarios)), max(_DRAWS_PER_PASS // self.draws, 1)
        for first in range(0, scenarios, size):
            progress(first / scenarios)
            drawn[:, first : first + size] = self._draw_given(
                integrals[first : first + size], random
            )
        return drawn

    def _draw_given(self, integrals: Vector, random: np.random.Generator) -> Matrix:
        if not self.is_exact:
            bands, multipliers = self._bands
            return np.array(bands.draw(-np.expm1(-np.outer(integrals, multipliers)), random))
        hazards = np.outer(self.multipliers, integrals)
        defaults = random.standard_exponential(hazards.shape) < hazards
        return np.array([defaults.sum(axis=0), self.losses @ defaults])

    @cached_property
    def _bands(self) -> tuple[SizeBands, Vector]:
        """Groups of near multipliers, and the mean of each, weighted to keep the mean loss."""
        groups = numbered(np.log(np.maximum(self.multipliers, 1e-6)) // np.log(_GROUP_RATIO))
        weights = self.losses + 1e-300
        means = np.bincount(groups, weights * self.multipliers) / np.bincount(groups, weights)
        return SizeBands.of(groups, self.losses), means


@kernel
def _independent_count(chances: Vector) -> Vector:
    """The law of the number of independent events, which is followed only where it has weight."""
    law = np.zeros(len(chances) + 1)
    law[0], low, high = 1.0, 0, 0
    for chance in chances:
        for n in range(high, low - 1, -1):
            law[n + 1] += law[n] * chance
            law[n] *= 1 - chance
        high += 1
        while law[high] < _NEGLIGIBLE:
            high -= 1
        while law[low] < _NEGLIGIBLE:
            low += 1
    return law
