"""`rating-migration.evaluate`."""

from service.models.rating_migration.inputs import RatingMigrationInputs
from service.models.rating_migration.requests import (
    RatingMigrationEvaluate,
)
from service.models.rating_migration.summaries import RatingMigrationSummary
from workers.engines.common.control import stage
from workers.handlers.common.outcome import Context, Outcome, Part
from workers.handlers.counting_process.hidden import filter_hidden
from workers.handlers.rating_migration.findings import figures, outlook_tables, record_of
from workers.handlers.rating_migration.parameters import model_of, parameters_of
from workers.handlers.rating_migration.tables import history_tables
from workers.handlers.rating_migration.valuation import default_loss, value_bonds


def evaluate(
    request: RatingMigrationEvaluate, inputs: RatingMigrationInputs | None, context: Context
) -> Outcome:
    ratings, record = request.parameters.ratings, record_of(inputs) if inputs else None
    migration, regimes = model_of(request.parameters)
    progress = context.progress
    hidden = filter_hidden(record, regimes, request.parameters.timing, stage(progress, 0.0, 0.2))
    tables = outlook_tables(ratings, migration, hidden, request.horizons, stage(progress, 0.2, 0.3))
    if inputs and record:
        tables |= history_tables(ratings, hidden, inputs, record)
    valuation = Part()
    if request.bonds:
        valuation = value_bonds(request, migration, hidden.belief, context)
    elif inputs and request.portfolio:
        held = inputs.portfolio_ratings
        valuation = default_loss(request, held, migration, hidden.belief, context)
    return Outcome(
        parameters=parameters_of(ratings, migration, hidden),
        summary=RatingMigrationSummary(
            **figures(migration, hidden, inputs, request.horizon), **valuation.figures
        ),
        fit=hidden.fit,
        tables=tables | valuation.tables,
        warnings=hidden.warnings + valuation.warnings,
        settings=valuation.settings,
    )
