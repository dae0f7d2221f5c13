"""The future of ratings under a hidden state that holds over each period.

The state is a regime, or a node of the cycle's grid. Within a period the ratings follow that
state's generator, times the covariates' effect; between periods the state moves. A belief is the
state's law in the first period to come.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.rating_migration.exponentials import exponentials
from workers.engines.rating_migration.migration import FAMILIES, families_of

# Per year: a faster move is as good as certain.
_FASTEST = 1e3
_SLACK = 1e-9
# Where a period holds more times than these shares of it, the law is interpolated between them.
_SHARES = (1 - np.cos(np.linspace(0, np.pi, 12))) / 2
_PATHS_PER_PASS = 10_000


def shifted(generators: Floats, shifts: Floats) -> Floats:
    """Generators [..., from, to], with each family's rates times exp(shifts[..., family])."""
    size = generators.shape[-1]
    factors = np.exp(np.minimum(shifts, 100))[..., families_of(size)]
    rates = np.minimum(np.maximum(generators, 0) * factors, np.maximum(generators, _FASTEST))
    return rates - rates.sum(axis=-1, keepdims=True) * np.eye(size)


@dataclass(frozen=True)
class Stepped:
    period: float
    # [state, state], from one period to the next.
    transition: Matrix
    # [state, from, to], at the covariates' means.
    generators: Cube
    # [period, family]: what the covariates add to the log rates. The last row holds from then on.
    shifts: Matrix = field(default_factory=lambda: np.zeros((1, len(FAMILIES))))

    @property
    def size(self) -> int:
        return self.generators.shape[1]

    def generators_in(self, period: int) -> Cube:
        return shifted(self.generators, self.shifts[min(period, len(self.shifts) - 1)])

    def place(self, times: Vector | float) -> Integers:
        """The period that holds each time, which may be its end."""
        return np.maximum(np.ceil(np.divide(times, self.period) - _SLACK) - 1, 0).astype(np.int64)

    def laws(self, beliefs: Matrix, horizons: Vector) -> Floats:
        """[belief, horizon, from, to]: the probabilities of migration."""
        start = np.einsum("bk,ij->kbij", beliefs, np.eye(self.size))
        laws = np.empty((len(horizons), *start.shape[1:]))
        for chosen, found in self.follow(start.reshape(len(start), -1, self.size), horizons):
            laws[chosen] = found.reshape(-1, *start.shape[1:])
        laws = laws.clip(0).swapaxes(0, 1)
        return laws / laws.sum(axis=3, keepdims=True)

    def defaults(self, belief: Vector, horizons: Vector, leaving: Vector | None = None) -> Matrix:
        """As `Migration.defaults`."""
        start = belief[:, None, None] * np.eye(self.size)[:-1]
        curves = np.empty((len(horizons), self.size - 1))
        for chosen, found in self.follow(start, horizons, _withdrawing(leaving)):
            curves[chosen] = found[..., -1]
        return curves.clip(0, 1)

    def follow(
        self,
        start: Cube,
        times: Vector,
        extend: Callable[[Cube], Cube] = np.asarray,
        elapsed: float = 0.0,
    ) -> Iterator[tuple[Integers, Cube]]:
        """Carries masses [state, row, rating] from `elapsed` on. For each period that holds any of
        the `times`, gives their places and the masses then, summed over the states.

        `extend` makes a period's generators into those of a wider or a leaking chain.
        """
        moves, places = self._moves(extend), self.place(times)
        order = np.argsort(places, kind="stable")
        first, masses = int(self.place(elapsed)), start
        cuts = places[order].searchsorted(np.arange(first, places.max() + 2))
        for period, chosen in enumerate(np.split(order, cuts)[1:-1], start=first):
            begin = max(period * self.period, elapsed)
            length = (period + 1) * self.period - begin
            if chosen.size:
                offsets, kinds = np.unique((times[chosen] - begin).round(12), return_inverse=True)
                many = len(offsets) > len(_SHARES)
                knots = _SHARES * length if many else offsets
                found = np.array([(masses @ moves(period, knot)).sum(axis=0) for knot in knots])
                yield (
                    chosen,
                    (BarycentricInterpolator(knots, found, rng=0)(offsets) if many else found)[
                        kinds
                    ],
                )
            masses = masses @ moves(period, length)
            masses = (self.transition.T @ masses.reshape(len(masses), -1)).reshape(masses.shape)

    def draw_states(
        self, belief: Vector, periods: int, paths: int, random: np.random.Generator
    ) -> Integers:
        """[period, path]"""
        states = [random.choice(len(belief), paths, p=belief)]
        # Row k's cumulative chances, raised by k, so that one search serves every row.
        count, cumulative = len(belief), np.cumsum(self.transition, axis=1)
        ladder = (cumulative / cumulative[:, -1:] + np.arange(count)[:, None]).ravel()
        for _ in range(periods - 1):
            rungs = ladder.searchsorted(states[-1] + random.random(paths), side="right")
            states.append(np.minimum(rungs - count * states[-1], count - 1))
        return np.array(states)

    def draw_defaults(
        self,
        belief: Vector,
        horizon: float,
        paths: int,
        random: np.random.Generator,
        leaving: Vector | None = None,
    ) -> Matrix:
        """[path, rating but default]: the chance of default, given a random path of the state."""
        moves, last = self._moves(_withdrawing(leaving)), int(self.place(horizon))
        parts = []
        for done in range(0, paths, _PATHS_PER_PASS):
            states = self.draw_states(belief, last + 1, min(_PATHS_PER_PASS, paths - done), random)
            chances = moves(last, horizon - last * self.period)[states[last], :, -1]
            for period in reversed(range(last)):
                matrices = moves(period, self.period)[states[period]]
                chances = np.einsum("pij,pj->pi", matrices, chances)
            parts.append(chances[:, :-1])
        return np.concatenate(parts).clip(0, 1)

    def _moves(self, extend: Callable[[Cube], Cube]) -> Callable[[int, float], Cube]:
        """From a period and a length of time to each state's matrix. Like periods share theirs."""
        changes = np.append(True, np.diff(self.shifts, axis=0).any(axis=1))
        leaders = np.maximum.accumulate(np.arange(len(changes)) * changes)

        @lru_cache(maxsize=64)
        def compute(period: int, years: float) -> Cube:
            return exponentials(extend(self.generators_in(period)) * years)

        return lambda period, years: compute(
            leaders[min(period, len(leaders) - 1)], round(years, 13)
        )


def _withdrawing(leaving: Vector | None) -> Callable[[Cube], Cube]:
    exits = 0.0 if leaving is None else np.diag(np.append(leaving, 0.0))
    return lambda generators: generators - exits
