"""The record, the figures and the tables that a calibration and an evaluation share."""

from typing import Any

import numpy as np

from service.models.rating_migration.inputs import RatingMigrationInputs
from workers.engines.common.control import Progress
from workers.engines.counting_process.record import Record
from workers.engines.rating_migration.migration import Migration, migration_record
from workers.handlers.common.outcome import Columns
from workers.handlers.counting_process.hidden import Hidden
from workers.handlers.rating_migration.tables import horizon_tables


def record_of(inputs: RatingMigrationInputs) -> Record:
    return migration_record(
        inputs.steps, inputs.issuers[:-1], inputs.moments, inputs.sources, inputs.targets
    )


def figures(
    migration: Migration, hidden: Hidden, inputs: RatingMigrationInputs | None, horizon: float
) -> dict[str, Any]:
    if inputs is None:
        return hidden.figures
    rated = inputs.issuers[-1]
    defaults = hidden.belief @ migration.matrices(horizon)[:, :-1, -1] @ rated
    return hidden.figures | {
        "default_probability": defaults / rated.sum() if rated.any() else None,
        "portfolio_size": inputs.histories,
        "issuer_years": (inputs.steps @ inputs.issuers[:-1]).sum(),
        "transitions": len(inputs.moments),
        "defaults": int(np.count_nonzero(inputs.targets == migration.size - 1)),
        "withdrawals": inputs.withdrawals,
    }


def outlook_tables(
    ratings: list[str],
    migration: Migration,
    hidden: Hidden,
    horizons: list[float],
    progress: Progress,
) -> dict[str, Columns]:
    return {
        "regimes": hidden.regime_columns(),
        **horizon_tables(ratings, migration, hidden.belief, horizons, progress),
    }
