"""The model as a vector with the estimates' names, so that their error can be carried to bands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from service.models.rating_migration.parameters import RatingMigrationParameters
from service.schemas.covariance import Covariance
from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.estimation.bands import Uncertainty
from workers.engines.common.estimation.estimates import Estimates, Parameter
from workers.engines.common.regimes.markov import allowed_moves, generator_from, rate_names
from workers.engines.rating_migration.cycle import FACTOR_MEAN, PERSISTENCE
from workers.engines.rating_migration.dynamics import Cycle, Dynamics
from workers.engines.rating_migration.effects import coefficient_names, loading_names
from workers.engines.rating_migration.migration import FAMILIES, Migration, transition_types
from workers.handlers.common.bands import uncertainty_of

Source = Sequence[Estimates] | Covariance | None
_ALL = range(len(FAMILIES))


@dataclass(frozen=True)
class Coordinates:
    """Switching rates, rates, multipliers, coefficients, and the cycle's own.

    Both structures are here. Where the regimes are scaled, a rate of regime 1 moves every regime's.
    """

    parameters: RatingMigrationParameters
    centre: Dynamics
    source: Source

    @cached_property
    def uncertainty(self) -> Uncertainty:
        groups = [*self._groups, self._effects]
        parameters = [parameter for group, _ in groups for parameter in group]
        values = np.concatenate([values for _, values in groups])
        found = uncertainty_of(self.source, parameters, values)
        # A rate that its error exceeds would be thrown far off by a step in its logarithm.
        sure = zip(parameters, np.sqrt(found.covariance.diagonal()) < values, strict=True)
        return replace(found, parameters=[p if own else replace(p, log=False) for p, own in sure])

    def dynamics(self, values: Vector) -> Dynamics:
        count, sizes = len(self.centre.belief), np.cumsum([len(g) for g, _ in self._groups])
        switching, own, multipliers, effects = np.split(values, sizes)
        rates = self._all_rates.copy()
        rates[self._positive] = own
        if self._is_scaled:
            first = self._all_rates[0]
            rates[1:] *= np.divide(rates[0], first, out=np.ones(len(first)), where=first > 0)
            moved = (multipliers / self._multipliers[1]).reshape(count - 1, 2)
            rates[1:] *= moved[:, self._families]
        regimes = replace(
            self.centre.migration.regimes(self.centre.belief),
            switching=generator_from(switching, allowed_moves(count), count),
            rates=rates,
        )
        slopes, rest = np.split(effects, [self.centre.coefficients.size])
        cycle = self.centre.cycle and Cycle(rest[:-2], rest[-2], rest[-1], self.centre.cycle.std)
        return replace(
            self.centre,
            migration=Migration.of(regimes, self.centre.migration.size),
            cycle=cycle,
            coefficients=slopes.reshape(self.centre.coefficients.shape),
        )

    @property
    def _groups(self) -> list[tuple[list[Parameter], Vector]]:
        return [self._switching, self._rates, self._multipliers]

    @cached_property
    def _is_scaled(self) -> bool:
        groups = [self.source] if isinstance(self.source, Covariance) else self.source or ()
        return not any(name.startswith("rate2[") for group in groups for name in group.names)

    @cached_property
    def _all_rates(self) -> np.ndarray:
        return self.centre.migration.regimes(self.centre.belief).rates

    @cached_property
    def _positive(self) -> tuple[np.ndarray, ...]:
        return np.nonzero(self._all_rates)

    @cached_property
    def _families(self) -> Integers:
        return transition_types(self.parameters.ratings).families

    @cached_property
    def _switching(self) -> tuple[list[Parameter], Vector]:
        moves = allowed_moves(len(self.centre.belief))
        return _logs(rate_names(moves)), self.centre.migration.switching[moves]

    @cached_property
    def _rates(self) -> tuple[list[Parameter], Vector]:
        labels = transition_types(self.parameters.ratings).labels
        names = [f"rate{k + 1}{labels[index]}" for k, index in zip(*self._positive, strict=True)]
        return _logs(names), self._all_rates[self._positive]

    @cached_property
    def _multipliers(self) -> tuple[list[Parameter], Vector]:
        totals = self._all_rates @ np.eye(2)[self._families]
        known = (totals[0] > 0) & (totals[1:] > 0)
        ratios = np.divide(totals[1:], totals[0], out=np.ones_like(totals[1:]), where=known)
        kinds = transition_types(self.parameters.ratings).family_names
        names = [f"{kind}_multiplier{k}" for k in range(2, len(totals) + 1) for kind in kinds]
        return _logs(names), ratios.ravel()

    @cached_property
    def _effects(self) -> tuple[list[Parameter], Vector]:
        names = coefficient_names(list(self.parameters.coefficients), _ALL)
        parameters, values = list(map(Parameter, names)), self.centre.coefficients.ravel()
        if cycle := self.centre.cycle:
            parameters += [*map(Parameter, loading_names(_ALL)), PERSISTENCE, FACTOR_MEAN]
            values = np.concatenate([values, cycle.loadings, [cycle.persistence, cycle.mean]])
        return parameters, values


def _logs(names: Sequence[str]) -> list[Parameter]:
    return [Parameter(name, 0.0, log=True) for name in names]
