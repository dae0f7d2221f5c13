"""`rating-migration.calibrate`."""

from dataclasses import replace

from service.models.rating_migration.inputs import RatingMigrationInputs
from service.models.rating_migration.requests import RatingMigrationCalibrate
from service.models.rating_migration.summaries import RatingMigrationSummary
from workers.engines.common.control import stage
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.rating_migration.doubts import gaps
from workers.handlers.rating_migration.findings import extrapolation, findings
from workers.handlers.rating_migration.fitting import fit_state
from workers.handlers.rating_migration.outlook import Outlook


def calibrate(
    request: RatingMigrationCalibrate, inputs: RatingMigrationInputs, context: Context
) -> Outcome:
    state = fit_state(request, inputs, context)
    # From the parameters as they are published, so that `evaluate` repeats every digit.
    outlook = Outlook.of(state, state.hidden.estimates, context)
    context = replace(context, progress=stage(context.progress, 0.95, 1.0))
    found = findings(request, state, outlook, inputs, context)
    return Outcome(
        parameters=state.parameters,
        summary=RatingMigrationSummary(**found.figures),
        estimates=state.hidden.estimates,
        fit=state.hidden.fit,
        tables=found.tables,
        warnings=[*found.warnings, *gaps(state, inputs), *extrapolation(request, state, outlook)],
        settings=found.settings,
    )
