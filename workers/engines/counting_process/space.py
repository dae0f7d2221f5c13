"""The space in which a fit searches, and the likelihood and its gradient over it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.regimes.markov import (
    Moves,
    allowed_moves,
    generator_from,
    rate_names,
    stationary_law,
)
from workers.engines.counting_process.filtering import Posterior, Regimes
from workers.engines.counting_process.structures import Structure

SLOWEST_SWITCHING = 1e-9


@dataclass(frozen=True)
class Space:
    """The models of one fit. Their values are the switching rates, and then the structure's."""

    structure: Structure
    min_regime_duration: float
    # [type]: the weights of the rates in the sum that orders regimes from calm to stressed.
    stress: Vector
    # The starting law, or None for the stationary one.
    initial: Vector | None
    # True where the starting law is estimated. The search then fixes it to each regime in turn.
    estimate_initial: bool = False

    @property
    def size(self) -> int:
        return self.structure.regimes

    @cached_property
    def moves(self) -> Moves:
        return allowed_moves(self.size)

    @property
    def fastest_switching(self) -> float:
        """The bound on each rate that keeps every regime's mean duration above the least."""
        return 1 / (self.min_regime_duration * (self.size - 1))

    @cached_property
    def parameters(self) -> list[Parameter]:
        return [
            Parameter(name, SLOWEST_SWITCHING, self.fastest_switching, log=True)
            for name in rate_names(self.moves)
        ] + self.structure.parameters

    def regimes(self, values: Vector) -> Regimes:
        count = len(self.moves[0])
        return self.assemble(values[:count], self.structure.rates(values[count:]))

    def assemble(self, switching_rates: Vector, rates: Matrix) -> Regimes:
        switching = generator_from(switching_rates, self.moves, self.size)
        initial = stationary_law(switching) if self.initial is None else self.initial
        return Regimes(switching, rates, initial)

    def values(self, regimes: Regimes) -> Vector:
        return np.concatenate([regimes.switching[self.moves], self.structure.values(regimes.rates)])

    def order(self, regimes: Regimes) -> Integers:
        """The regimes from calm to stressed."""
        return np.argsort(regimes.rates @ self.stress, kind="stable")

    def starting_in(self, regime: int) -> "Space":
        return replace(self, initial=np.eye(self.size)[regime])

    def gradient(self, values: Vector, regimes: Regimes, posterior: Posterior) -> Vector:
        """The log-likelihood's gradient: by Fisher's identity, that of the expected full one."""
        slopes = posterior.integrals
        if self.initial is None:
            # The stationary law moves by π dQ Z, where Z inverts 1π − Q. Scaling 1π like Q changes
            # Z by a matrix of equal rows, which the differences below cancel.
            law, switching = regimes.initial, regimes.switching
            pull = np.linalg.solve(switching.max() * law - switching, posterior.smoothed[0] / law)
            slopes = slopes + np.outer(law, pull)
        scores = posterior.events - regimes.rates * posterior.exposure_years
        by_rate = self.structure.log_gradient(scores) / values[len(self.moves[0]) :]
        return np.concatenate([(slopes - slopes.diagonal()[:, None])[self.moves], by_rate])
