"""The parameters that a calibration searches, and starting points among the feasible ones.

By Lemma 4.1, parameters are feasible when the calmest regime's spread lies below every quote and
the most stressed one's above. The paper finds such parameters by hand.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.likelihood import Gradient
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.regimes.markov import Moves, allowed_moves, generator_from, rate_names

_WIDENINGS = 40


@dataclass(frozen=True)
class Space:
    """Values in the order q12, q21, q23, ..., lambda1, ..., signal, each with its `bounds`."""

    regimes: int
    bounds: Mapping[str, tuple[float, float]]

    @cached_property
    def moves(self) -> Moves:
        return allowed_moves(self.regimes, neighbours_only=True)

    @cached_property
    def parameters(self) -> list[Parameter]:
        intensities = [f"lambda{regime + 1}" for regime in range(self.regimes)]
        names = [*rate_names(self.moves), *intensities, "signal"]
        return [Parameter(name, *self.bounds[name], log=True) for name in names]

    @cached_property
    def _box(self) -> tuple[Vector, Vector]:
        lower, upper = np.array([(p.lower, p.upper) for p in self.parameters]).T
        return lower, upper

    def economy(self, values: Vector) -> Economy | None:
        """None unless the intensities increase."""
        intensities = values[-1 - self.regimes : -1]
        if not (intensities[1:] > intensities[:-1]).all():
            return None
        switching = generator_from(values[: -1 - self.regimes], self.moves, self.regimes)
        return Economy(switching, intensities, float(values[-1]))

    def slope(self, gradient: Gradient) -> Vector:
        """The gradient in the values. A rate also enters its row's diagonal."""
        by_rate = gradient.switching[self.moves] - gradient.switching.diagonal()[self.moves[0]]
        return np.concatenate([by_rate, gradient.intensities, [gradient.signal]])

    def clip(self, values: Vector) -> Vector:
        return np.clip(values, *self._box)

    def draw(self, quotes: Quotes, random: np.random.Generator) -> Vector:
        """Random values of the data's scale. They need not be feasible."""
        index = quotes.index
        hazards = quotes.anchor_spreads / ((1 - index.recovery) * index.risk_premiums[index.anchor])
        lowest = np.log(hazards.min()) - random.uniform(0.1, 3)
        highest = np.log(hazards.max()) + random.uniform(0.2, 3)
        between = np.sort(random.uniform(lowest, highest, self.regimes - 2))
        rates = random.uniform(np.log(0.01), np.log(20), len(self.moves[0]))
        return np.exp([*rates, lowest, *between, highest, np.log(0.3)])

    def widen(self, quotes: Quotes, values: Vector) -> Vector | None:
        """Moves the extreme regimes apart until they enclose the quotes, if the bounds let them."""
        spreads, first = quotes.anchor_spreads, len(self.moves[0])
        worsening = np.flatnonzero(self.moves[0] < self.moves[1])
        for _ in range(_WIDENINGS):
            values = self.clip(values)
            values[first:-1] = self._increasing(values[first:-1])
            economy = self.economy(values)
            if economy is None:
                return None
            floor, ceiling = quotes.index.regime_spreads(economy)[[0, -1], quotes.index.anchor]
            if floor < spreads.min() and spreads.max() < ceiling:
                return values
            if floor >= spreads.min():
                values[worsening] /= 2
                values[first] /= 1.5
            if ceiling <= spreads.max():
                values[worsening + 1] /= 2
                values[-2] *= 1.5
        return None

    def _increasing(self, intensities: Vector) -> Vector:
        """Parts intensities that the bounds have pushed together or out of order."""
        lower, upper = (ends[-1 - self.regimes : -1] for ends in self._box)
        parted = intensities.copy()
        for k in range(1, self.regimes):
            parted[k] = min(max(parted[k], 1.05 * parted[k - 1]), upper[k])
        for k in range(self.regimes - 2, -1, -1):
            parted[k] = max(min(parted[k], parted[k + 1] / 1.05), lower[k])
        return parted
