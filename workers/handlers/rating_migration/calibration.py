"""`rating-migration.calibrate`."""

from dataclasses import replace

from service.models.rating_migration.inputs import RatingMigrationInputs
from service.models.rating_migration.requests import (
    RatingMigrationCalibrate,
)
from service.models.rating_migration.summaries import RatingMigrationSummary
from workers.engines.common.control import stage
from workers.engines.rating_migration.migration import Migration, transition_types
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.counting_process.hidden import fit_hidden
from workers.handlers.rating_migration.findings import figures, outlook_tables, record_of
from workers.handlers.rating_migration.parameters import model_of, parameters_of
from workers.handlers.rating_migration.tables import gaps, history_tables


def calibrate(
    request: RatingMigrationCalibrate, inputs: RatingMigrationInputs, context: Context
) -> Outcome:
    ratings, record = request.applied_scale().ratings, record_of(inputs)
    scaled = request.structure == "scaled"
    hidden = fit_hidden(record, transition_types(ratings), request, context, scaled=scaled)
    parameters = parameters_of(ratings, Migration.of(hidden.regimes, len(ratings)), hidden)
    # From the parameters as they are published, so that `evaluate` repeats every digit.
    migration = model_of(parameters)[0]
    outcome = Outcome(
        parameters=parameters,
        summary=RatingMigrationSummary(**figures(migration, hidden, inputs, request.horizon)),
        estimates=hidden.estimates,
        fit=hidden.fit,
        warnings=[*hidden.warnings, *gaps(ratings, migration, record)],
        settings={"timing": hidden.timing},
    )
    if context.brief:
        return outcome
    tables = outlook_tables(
        ratings, migration, hidden, request.horizons, stage(context.progress, 0.95, 1)
    )
    return replace(outcome, tables=tables | history_tables(ratings, hidden, inputs, record))
