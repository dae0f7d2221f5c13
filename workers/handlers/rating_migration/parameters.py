"""Between the parameters of `rating-migration` and the engine's model."""

import numpy as np

from service.models.rating_migration.parameters import RatingMigrationParameters
from service.models.shared.regimes import MAX_RATE
from workers.engines.common.control import EngineError
from workers.engines.counting_process.filtering import Regimes
from workers.engines.rating_migration.migration import Migration
from workers.handlers.common.regimes import starting_law
from workers.handlers.counting_process.hidden import Hidden


def model_of(parameters: RatingMigrationParameters) -> tuple[Migration, Regimes]:
    """The model, and the same as the filter reads it."""
    migration = Migration(np.array(parameters.switching), np.array(parameters.generators))
    return migration, migration.regimes(starting_law(migration.switching, parameters.initial))


def parameters_of(
    ratings: list[str], migration: Migration, hidden: Hidden
) -> RatingMigrationParameters:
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
        initial=hidden.regimes.initial.tolist(),
        timing=hidden.timing,
    )
