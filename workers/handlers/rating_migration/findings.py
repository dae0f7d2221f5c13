"""The figures, the tables and the warnings that a calibration and an evaluation share."""

from collections.abc import Callable

import numpy as np

from service.models.rating_migration.inputs.prepared import RatingMigrationInputs
from service.models.rating_migration.requests import Reading
from service.schemas.notices import Notice
from workers.engines.common.arrays import Integers
from workers.engines.rating_migration.cohorts import cohort_defaults
from workers.handlers.common.bands import band_figures
from workers.handlers.common.outcome import Context, Part
from workers.handlers.common.regimes import regime_not_seen
from workers.handlers.rating_migration.doubts import cohort_gap, dispersion
from workers.handlers.rating_migration.outlook import Outlook, horizon_tables
from workers.handlers.rating_migration.state import State
from workers.handlers.rating_migration.tables import history_tables, observed_figures


def findings(
    request: Reading,
    state: State,
    outlook: Outlook,
    inputs: RatingMigrationInputs | None,
    context: Context,
) -> Part:
    figures, warnings = state.figures, [*state.hidden.warnings, *outlook.warnings]
    tables = {} if state.parameters.loadings else {"regimes": state.hidden.regime_columns()}
    cohorts = None
    if inputs is not None:
        figures |= observed_figures(inputs)
        if inputs.rated.counts.any():
            value, band = outlook.mean_default(inputs.rated.counts, request.horizon)
            figures |= {"default_probability": value} | band_figures("default_probability", band)
        size, horizons = len(outlook.ratings) - 1, np.array(request.horizons)
        cohorts, errors = cohort_defaults(**vars(inputs.holdings), size=size, horizons=horizons)
        warnings += dispersion(state, inputs)
        warnings += cohort_gap(outlook.dynamics, outlook.ratings, request.horizons, cohorts, errors)
    tables |= horizon_tables(outlook, request.horizons, cohorts, context)
    if inputs is not None and context.wants("path", "transitions", "symbols"):
        tables |= history_tables(state, inputs)
    return Part(figures, {} if context.brief else tables, warnings, state.settings)


def extrapolation(
    request: Reading, state: State, outlook: Outlook, value: Callable[[Outlook], Part] | None = None
) -> list[Notice]:
    """Warns of the figures that rest on regimes never seen. `value` values a book, if any."""

    def figures(like: Integers) -> dict[str, float]:
        other = outlook.with_regimes(like)
        found = {
            "the ratings' mean default probability": other.defaults([request.horizon])[-1].mean()
        }
        return found | (
            {"the value at risk": value(other).figures.get("value_at_risk", 0)} if value else {}
        )

    return regime_not_seen(state.hidden.unseen or (), len(state.parameters.switching), figures)
