"""The results of `counting-process` with hidden regimes."""

from dataclasses import replace

import numpy as np

from service.models.counting_process.inputs import CountingProcessInputs, Request
from service.models.counting_process.parameters import CountingProcessParameters
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from service.models.counting_process.summaries import CountingProcessSummary
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.control import stage
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.regimes.markov import allowed_moves, generator_from, rate_names
from workers.engines.counting_process.filtering import Regimes
from workers.engines.counting_process.forecast import RegimeOutlook
from workers.engines.counting_process.record import Record
from workers.handlers.common.bands import uncertainty_of
from workers.handlers.common.outcome import Columns, Context, Outcome, Part
from workers.handlers.common.regimes import regime_not_seen, starting_law
from workers.handlers.counting_process.hidden import Hidden, filter_hidden, fit_hidden
from workers.handlers.counting_process.outlook import outlook_part
from workers.handlers.counting_process.records import (
    event_types,
    exposure_ahead,
    record_figures,
    record_of,
)


def regimes_of(parameters: CountingProcessParameters) -> Regimes:
    switching = np.array(parameters.switching)
    return Regimes(
        switching, np.array(parameters.rates), starting_law(switching, parameters.initial)
    )


def calibrate(
    request: CountingProcessCalibrate, inputs: CountingProcessInputs, context: Context
) -> Outcome:
    record, names = record_of(inputs), inputs.type_names
    if request.observation == "snapshots":
        request = request.model_copy(update={"timing": "interval"})
    robust = request.intervals == "robust"
    hidden = fit_hidden(record, event_types(names), request, context, robust=robust)
    if unseen := [name for name, events in zip(names, record.events, strict=True) if not events]:
        message = f"Never observed, so the rate is 0 and has no interval: {listing(unseen)}."
        hidden.warnings.append(Notice(code="unobserved_types", message=message))
    return _outcome(request, hidden, names, inputs, record, context)


def evaluate(
    request: CountingProcessEvaluate, inputs: CountingProcessInputs | None, context: Context
) -> Outcome:
    parameters = request.parameters
    record = record_of(inputs) if inputs else None
    hidden = filter_hidden(
        record,
        regimes_of(parameters),
        "interval" if record and request.observation == "snapshots" else parameters.timing,
        stage(context.progress, 0.0, 0.95),
        belief=request.belief,
        unseen=request.unseen_regimes,
    )
    if record:
        hidden.warnings.extend(hidden.misfit(record))
    return _outcome(request, hidden, parameters.types, inputs, record, context)


def _outcome(
    request: Request,
    hidden: Hidden,
    names: list[str],
    inputs: CountingProcessInputs | None,
    record: Record | None,
    context: Context,
) -> Outcome:
    regimes, exposure = hidden.regimes, exposure_ahead(request, inputs, names)
    outlook = RegimeOutlook(
        switching=regimes.switching,
        rates=regimes.rates,
        belief=hidden.belief,
        exposure=exposure,
        depleting=request.depleting,
    )
    ahead = _look_ahead(request, hidden, names, outlook, context)
    tables: dict[str, Columns] = {}
    if inputs and record and context.wants("path"):
        tables["path"] = _path(hidden, inputs, record)
    tables["regimes"] = {**hidden.regime_columns(), "intensity": regimes.rates @ exposure}
    observed = {"events": record.events, "exposure_years": record.exposure_years} if record else {}
    tables["types"] = {"type": names, "rate": outlook.rates_today, "exposure": exposure, **observed}
    dispersion = (
        hidden.overdispersion(record, np.ones(len(names), bool), "events") if record else []
    )
    return Outcome(
        parameters=CountingProcessParameters(
            types=names,
            switching=regimes.switching.tolist(),
            rates=regimes.rates.tolist(),
            initial=regimes.initial.tolist(),
            timing=hidden.timing,
        ),
        summary=CountingProcessSummary(**ahead.figures, **hidden.figures, **record_figures(inputs)),
        estimates=hidden.estimates,
        fit=hidden.fit,
        tables=tables | ahead.tables,
        warnings=hidden.warnings + dispersion + ahead.warnings,
        settings={"latent": "markov", **hidden.settings},
    )


def _look_ahead(
    request: Request, hidden: Hidden, names: list[str], outlook: RegimeOutlook, context: Context
) -> Part:
    """The bands hold today's belief as it is."""
    size = len(outlook.belief)
    moves, labels = allowed_moves(size), event_types(names).labels
    estimates = [*rate_names(moves), *(f"rate{k + 1}{x}" for k in range(size) for x in labels)]
    uncertainty = uncertainty_of(
        request.covariance if isinstance(request, CountingProcessEvaluate) else hidden.estimates,
        [Parameter(name, 0.0, log=True) for name in estimates],
        np.append(outlook.switching[moves], outlook.rates),
    )

    def outlook_at(values: Vector) -> RegimeOutlook:
        switching, rates = np.split(values, [len(moves[0])])
        return replace(
            outlook, switching=generator_from(switching, moves, size), rates=rates.reshape(size, -1)
        )

    def counts(like: Integers) -> dict[str, float]:
        moved, years = (
            replace(outlook, rates=outlook.rates[like]),
            {request.horizon, max(request.horizons)},
        )
        return {f"the {t:g}-year expected count": moved.means(t).sum() for t in sorted(years)}

    unseen = Part(warnings=regime_not_seen(hidden.unseen or (), size, counts))
    return unseen | outlook_part(request, names, outlook_at, uncertainty, context)


def _path(hidden: Hidden, inputs: CountingProcessInputs, record: Record) -> Columns:
    assert hidden.posterior is not None
    hazards = record.hazards(hidden.regimes.rates)
    return {
        **inputs.time_column,
        **hidden.path_columns(),
        "filtered_intensity": (hidden.posterior.filtered * hazards).sum(axis=1),
        "smoothed_intensity": (hidden.posterior.smoothed * hazards).sum(axis=1),
        "count": inputs.counts.astype(np.int64),
    }
