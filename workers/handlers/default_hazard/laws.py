"""The law of the number of defaults, and of the loss, in each scenario and in their mix."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.models.default_hazard.inputs import Rows
from service.models.shared.positions import LossOptions
from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.control import stage
from workers.engines.common.losses.distribution import LossSummary, summarise_distribution
from workers.engines.common.losses.size_bands import SizeBands
from workers.engines.default_hazard.counts import count_law
from workers.engines.default_hazard.pools import Pools
from workers.engines.default_hazard.portfolio import draw_losses
from workers.handlers.common.outcome import Columns, Context
from workers.handlers.common.scenarios import by_scenario, with_weighted
from workers.handlers.default_hazard.parameters import Hazard
from workers.handlers.default_hazard.today import Today

MAX_COUNTED = 10_000_000
# The factor is stratified, so this many scenarios give a steady tail however large the book.
_FEWEST_SCENARIOS = 20_000
# A binomial draw takes as long as this many plain ones.
_DRAW_COST = 6
_MAX_ROWS = 2_000


@dataclass(frozen=True)
class Laws:
    """Each of `rows` has its obligors, which each lose its entry of `losses` at default.

    Within one period the count's law is exact, and so is the loss's if all lose alike.
    """

    model: Hazard
    today: Today
    rows: Rows
    losses: Vector
    years: float
    options: LossOptions
    context: Context

    @property
    def periods(self) -> int:
        return self.today.through_the_cycle(self.model).periods(self.years)

    @cached_property
    def pools(self) -> Pools:
        index = self.today.index(self.model, self.rows)
        return Pools.of(self.model.link, *index, self.rows.obligors * self.losses)

    @cached_property
    def bands(self) -> SizeBands:
        held = self.rows.obligors > 0
        return SizeBands.of(self.pools.members[held], self.losses[held], self.rows.obligors[held])

    @cached_property
    def scenarios(self) -> int:
        each = _DRAW_COST * len(self.bands) + self.periods * len(self.pools.exposed)
        # The bands take two more runs.
        draws = 3 * len(self.today.paths) * each
        return self.options.scenarios or max(
            self.options.applied_scenarios(draws), _FEWEST_SCENARIOS
        )

    def counts(self) -> np.ndarray:
        """[scenario and then the mix, k]: the chance of k defaults."""
        if self.periods > 1:
            laws = [np.bincount(n) / len(n) for n, _ in self._draws]
        else:
            laws = self._exact_counts(self.model)
        return self._mixed(laws)

    def loss(self, model: Hazard | None = None) -> list[LossSummary]:
        """For each scenario and then their mix. At another `model`, the draws are the same."""
        levels = self.options.levels
        if self.periods == 1 and not np.ptp(self.losses):
            laws = self._mixed(self._exact_counts(model or self.model))
            amounts = self.losses[0] * np.arange(laws.shape[1])
            return [summarise_distribution(amounts, law, levels) for law in laws]
        samples = [losses for _, losses in (self._draw(model) if model else self._draws)]
        equal = np.full(self.scenarios, 1 / self.scenarios)
        drawn = [(sample, equal) for sample in samples]
        if mix := self.today.scenarios:
            drawn.append((np.concatenate(samples), np.outer(mix.weights, equal).ravel()))
        return [summarise_distribution(*law, levels, self.scenarios) for law in drawn]

    def tail_guide(self, values: Vector) -> float:
        """The mean loss on a bad path of the factor, which moves as the tail does."""
        model = self.model.at(values)
        worst = np.full((self.periods, 1), 3 / np.sqrt(self.periods))
        for period in range(1, self.periods):
            worst[period] += model.persistence * worst[period - 1] / 2
        amounts = np.bincount(self.pools.members, self.rows.obligors * self.losses)
        chances = [
            outlook.given(index, self.pools.exposed, worst, self.years)[0] @ amounts
            for outlook, index in self._pooled(model)
        ]
        return float(with_weighted(np.array(chances), self.today.scenarios)[-1])

    @cached_property
    def _draws(self) -> list[tuple[Integers, Vector]]:
        return self._draw(self.model)

    def _pooled(self, model: Hazard) -> list:
        index = self.today.index(model, self.rows)[0]
        return [(each, self.pools.index(each, index)) for each in self.today.outlooks(model)]

    def _draw(self, model: Hazard) -> list[tuple[Integers, Vector]]:
        terms = self.pools.exposed, self.bands, self.years, self.scenarios
        progress = stage(self.context.progress, 0.2, 0.9)
        return [
            draw_losses(outlook, index, *terms, self.context.random(), progress)
            for outlook, index in self._pooled(model)
        ]

    def _exact_counts(self, model: Hazard) -> list[Vector]:
        index, exposed = self.today.index(model, self.rows)
        pools = Pools.of(model.link, index, exposed, self.rows.obligors)
        sizes = np.bincount(pools.members, self.rows.obligors).astype(np.int64)
        terms = pools.exposed, sizes, self.years, stage(self.context.progress, 0.1, 0.2)
        return [
            count_law(outlook, pools.index(outlook, index), *terms)
            for outlook in self.today.outlooks(model)
        ]

    def _mixed(self, laws: Sequence[Vector]) -> np.ndarray:
        length = max(map(len, laws))
        padded = np.array([np.pad(law, (0, length - len(law))) for law in laws])
        return with_weighted(padded, self.today.scenarios)


def count_table(laws: np.ndarray, today: Today) -> Columns:
    """Where there are very many counts, a row holds those up to its own since the row before."""
    ends = np.unique(np.linspace(0, laws.shape[1] - 1, _MAX_ROWS).round().astype(np.int64))
    starts = np.append(0, ends[:-1] + 1)
    tables = []
    for law in laws:
        chances = np.add.reduceat(law, starts)
        beyond = np.append(np.cumsum(chances[:0:-1])[::-1], 0.0)
        tables.append({"defaults": ends, "probability": chances, "exceedance_probability": beyond})
    return by_scenario(tables, today.scenarios)
