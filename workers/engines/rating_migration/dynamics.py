"""A whole model of migration with today's hidden state, and the chain that it follows from here."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.factor.chain import Belief, Chain
from workers.engines.common.regimes.markov import exponential, stationary_law
from workers.engines.rating_migration.migration import FAMILIES, Migration
from workers.engines.rating_migration.stepped import Stepped, shifted

_NORMAL_NODES = np.linspace(-6, 6, 49)
# Regimes that switch at any time are drawn as if they held over so many steps of a horizon.
_FINE_STEPS = 24


@dataclass(frozen=True)
class Cycle:
    """The loadings by family, and the normal law of the factor in the last period."""

    loadings: Vector
    persistence: float
    mean: float = 0.0
    std: float = 1.0

    @cached_property
    def grid(self) -> Chain:
        return Chain.of(self.persistence, min(0.5, 0.6 / max(np.abs(self.loadings).max(), 1e-9)))

    @property
    def belief(self) -> Belief:
        masses = np.exp(-0.5 * _NORMAL_NODES**2)
        return Belief(self.mean + self.std * _NORMAL_NODES, masses / masses.sum())


@dataclass(frozen=True)
class Dynamics:
    """With a cycle there is one regime. With no period, regimes switch at any time."""

    migration: Migration
    # Today's law of the regimes.
    belief: Vector
    period: float | None = None
    cycle: Cycle | None = None
    # [family, covariate]
    coefficients: Matrix = field(default_factory=lambda: np.zeros((len(FAMILIES), 0)))

    def chain(self, covariates: Matrix | None = None) -> Migration | Stepped:
        """`covariates` [period, covariate] are less their means. The last row then holds."""
        if self.period is None:
            return self.migration
        if covariates is None:
            return self._stepped
        return replace(self._stepped, shifts=covariates @ self.coefficients.T)

    @cached_property
    def start(self) -> Vector:
        """The law in which the chain starts."""
        if self.cycle:
            return self.cycle.grid.after(self.cycle.belief)
        return self.belief @ self._first_step

    @cached_property
    def long_run(self) -> Vector:
        if self.cycle:
            return self.cycle.grid.after(None)
        return stationary_law(self.migration.switching)

    @property
    def regime_starts(self) -> Matrix:
        """[regime, state]: the same, were that regime today's. A cycle has none."""
        return np.zeros((0, len(self.start))) if self.cycle else self._first_step

    @property
    def stressed(self) -> Vector:
        """The start of a bad year, whose figures move as the tail of a loss does."""
        if self.cycle:
            return self.cycle.grid.after(replace(self.cycle, mean=self.cycle.mean + 2).belief)
        return self._first_step[-1]

    def for_paths(self, covariates: Matrix | None, horizon: float) -> tuple[Stepped, Vector]:
        """A chain whose state can be drawn period by period, and its start."""
        if isinstance(chain := self.chain(covariates), Stepped):
            return chain, self.start
        step = horizon / (_FINE_STEPS if len(self.belief) > 1 else 1)
        half = exponential(chain.switching, step / 2)
        return Stepped(step, half @ half, chain.generators), self.belief @ half

    @cached_property
    def _first_step(self) -> Matrix:
        if self.period is None:
            return np.eye(len(self.belief))
        return exponential(self.migration.switching, self.period)

    @cached_property
    def _stepped(self) -> Stepped:
        assert self.period is not None
        if self.cycle is None:
            return Stepped(self.period, self._first_step, self.migration.generators)
        grid = self.cycle.grid
        generators = shifted(self.migration.generators, np.outer(grid.nodes, self.cycle.loadings))
        return Stepped(self.period, grid.transition, generators)
