"""Between the parameters of `rating-migration` and the engine's model."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from service.models.rating_migration.parameters import (
    RatingMigrationEffects,
    RatingMigrationParameters,
    RatingMigrationToday,
)
from service.models.shared.regimes import MAX_RATE
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError
from workers.engines.counting_process.filtering import Regimes
from workers.engines.rating_migration.dynamics import Cycle, Dynamics
from workers.engines.rating_migration.migration import FAMILIES, Migration
from workers.handlers.common.regimes import starting_law


def model_of(parameters: RatingMigrationParameters) -> tuple[Migration, Regimes]:
    """The regimes with their generators, and the same as the filter reads them."""
    migration = Migration(np.array(parameters.switching), np.array(parameters.generators))
    return migration, migration.regimes(starting_law(migration.switching, parameters.initial))


def dynamics_of(
    parameters: RatingMigrationParameters, belief: Vector, today: RatingMigrationToday
) -> Dynamics:
    cycle = None
    if parameters.loadings:
        loadings = by_family([parameters.loadings])[:, 0]
        cycle = Cycle(loadings, parameters.persistence, today.factor_mean, today.factor_std)
    coefficients = by_family(list(parameters.coefficients.values()))
    return Dynamics(model_of(parameters)[0], belief, parameters.holding_years, cycle, coefficients)


def by_family(effects: Sequence[RatingMigrationEffects]) -> Matrix:
    """[family, factor]"""
    return np.array([[getattr(each, family) for each in effects] for family in FAMILIES], float)


def effects_of(values: Vector) -> RatingMigrationEffects:
    return RatingMigrationEffects(**dict(zip(FAMILIES, values.tolist(), strict=True)))


def covariate_means(parameters: RatingMigrationParameters) -> Vector:
    return np.array([parameters.covariate_ranges[name].mean for name in parameters.coefficients])


def parameters_of(ratings: list[str], regimes: Regimes, **others: Any) -> RatingMigrationParameters:
    """From the fitted rates of all the `transitions`."""
    migration = Migration.of(regimes, len(ratings))
    if migration.generators.max() > MAX_RATE:
        raise EngineError(
            "rate_too_high",
            f"The fit has a regime in which a rating is left over {MAX_RATE:,} times a year. "
            'Ask for fewer regimes, or set timing to "interval".',
        )
    return RatingMigrationParameters(
        ratings=ratings,
        switching=migration.switching.tolist(),
        generators=migration.generators.tolist(),
        initial=regimes.initial.tolist(),
        **others,
    )
