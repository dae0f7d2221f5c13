"""`rating-migration`: the credit cycle, filtered from rating actions."""

from dataclasses import replace
from typing import Any

import numpy as np

from service.schemas.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationEvaluate,
)
from service.schemas.models.rating_migration.summaries import RatingMigrationSummary
from service.tables.inputs.rating_migration import RatingMigrationInputs
from workers.engines.common.control import Progress, stage
from workers.engines.counting_process.record import Record
from workers.engines.rating_migration.migration import Migration, migration_record, transition_types
from workers.handlers.common import Columns, Context, Outcome
from workers.handlers.counting_process.hidden import Hidden, filter_hidden, fit_hidden
from workers.handlers.rating_migration.parameters import model_of, parameters_of
from workers.handlers.rating_migration.simulation import simulate, true_values
from workers.handlers.rating_migration.tables import gaps, history_tables, horizon_tables
from workers.handlers.rating_migration.valuation import Valuation, default_loss, value_bonds

__all__ = ["calibrate", "evaluate", "simulate", "true_values"]


def calibrate(
    request: RatingMigrationCalibrate, inputs: RatingMigrationInputs, context: Context
) -> Outcome:
    ratings, record = request.applied_scale().ratings, _record(inputs)
    scaled = request.structure == "scaled"
    hidden = fit_hidden(record, transition_types(ratings), request, context, scaled=scaled)
    parameters = parameters_of(ratings, Migration.of(hidden.regimes, len(ratings)), hidden)
    # From the parameters as they are published, so that `evaluate` repeats every digit.
    migration = model_of(parameters)[0]
    outcome = Outcome(
        parameters=parameters,
        summary=RatingMigrationSummary(**_figures(migration, hidden, inputs)),
        estimates=hidden.estimates,
        fit=hidden.fit,
        warnings=[*hidden.warnings, *gaps(ratings, migration, record)],
        settings={"timing": hidden.timing},
    )
    if context.brief:
        return outcome
    tables = _tables(ratings, migration, hidden, request.horizons, stage(context.progress, 0.95, 1))
    return replace(outcome, tables=tables | history_tables(ratings, hidden, inputs, record))


def evaluate(
    request: RatingMigrationEvaluate, inputs: RatingMigrationInputs | None, context: Context
) -> Outcome:
    ratings, record = request.parameters.ratings, _record(inputs) if inputs else None
    migration, regimes = model_of(request.parameters)
    progress = context.progress
    hidden = filter_hidden(record, regimes, request.parameters.timing, stage(progress, 0.0, 0.2))
    tables = _tables(ratings, migration, hidden, request.horizons, stage(progress, 0.2, 0.3))
    if inputs and record:
        tables |= history_tables(ratings, hidden, inputs, record)
    valuation = Valuation()
    if request.bonds:
        valuation = value_bonds(request, migration, hidden.belief, context)
    elif inputs and request.portfolio:
        held = inputs.portfolio_ratings
        valuation = default_loss(request, held, migration, hidden.belief, context)
    return Outcome(
        parameters=parameters_of(ratings, migration, hidden),
        summary=RatingMigrationSummary(**_figures(migration, hidden, inputs), **valuation.figures),
        fit=hidden.fit,
        tables=tables | valuation.tables,
        warnings=hidden.warnings,
    )


def _record(inputs: RatingMigrationInputs) -> Record:
    return migration_record(
        inputs.steps, inputs.issuers[:-1], inputs.moments, inputs.sources, inputs.targets
    )


def _figures(
    migration: Migration, hidden: Hidden, inputs: RatingMigrationInputs | None
) -> dict[str, Any]:
    if inputs is None:
        return hidden.figures
    rated = inputs.issuers[-1]
    defaults = hidden.belief @ migration.matrices(1.0)[:, :-1, -1] @ rated
    return hidden.figures | {
        "default_rate": defaults / rated.sum() if rated.any() else None,
        "issuers": inputs.histories,
        "issuer_years": (inputs.steps @ inputs.issuers[:-1]).sum(),
        "transitions": len(inputs.moments),
        "defaults": int(np.count_nonzero(inputs.targets == migration.size - 1)),
        "withdrawals": inputs.withdrawals,
    }


def _tables(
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
