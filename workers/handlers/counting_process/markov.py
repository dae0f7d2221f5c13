"""The results of `counting-process` with hidden regimes."""

from collections.abc import Sequence

import numpy as np

from service.models.counting_process.inputs import CountingProcessInputs
from service.models.counting_process.parameters import CountingProcessParameters
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from service.models.counting_process.summaries import CountingProcessSummary
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.arrays import Vector
from workers.engines.common.control import Progress, stage
from workers.engines.counting_process.filtering import Regimes
from workers.engines.counting_process.forecast import event_probabilities, expected_counts
from workers.engines.counting_process.record import Record
from workers.handlers.common.outcome import Columns, Context, Outcome
from workers.handlers.common.regimes import starting_law
from workers.handlers.counting_process.hidden import Hidden, filter_hidden, fit_hidden
from workers.handlers.counting_process.records import (
    event_types,
    last_exposure,
    record_figures,
    record_of,
    term_structure,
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
    hidden = fit_hidden(
        record, event_types(names), request, context, robust=request.intervals == "robust"
    )
    if unseen := [name for name, events in zip(names, record.events, strict=True) if not events]:
        message = f"Never observed, so the rate is 0 and has no interval: {listing(unseen)}."
        hidden.warnings.append(Notice(code="unobserved_types", message=message))
    return _outcome(hidden, names, inputs, record, request.horizons, context)


def evaluate(
    request: CountingProcessEvaluate, inputs: CountingProcessInputs | None, context: Context
) -> Outcome:
    parameters = request.parameters
    record = record_of(inputs) if inputs else None
    progress = stage(context.progress, 0.0, 0.95)
    hidden = filter_hidden(record, regimes_of(parameters), parameters.timing, progress)
    return _outcome(hidden, parameters.types, inputs, record, request.horizons, context)


def _outcome(
    hidden: Hidden,
    names: list[str],
    inputs: CountingProcessInputs | None,
    record: Record | None,
    horizons: Sequence[float],
    context: Context,
) -> Outcome:
    regimes, exposure = hidden.regimes, last_exposure(inputs, names)
    tables: dict[str, Columns] = {}
    if not context.brief:
        if inputs and record:
            tables["path"] = _path(hidden, inputs, record)
        tables["regimes"] = {**hidden.regime_columns(), "intensity": regimes.rates @ exposure}
        tables["types"] = {
            "type": names,
            "rate": hidden.belief @ regimes.rates,
            "exposure": exposure,
        }
        if record:
            observed = {"events": record.events, "exposure_years": record.exposure_years}
            tables["types"] = {**tables["types"], **observed}
        progress = stage(context.progress, 0.95, 1.0)
        tables["term_structure"] = _forecast(hidden, names, exposure, horizons, progress)
    return Outcome(
        parameters=CountingProcessParameters(
            types=names,
            switching=regimes.switching.tolist(),
            rates=regimes.rates.tolist(),
            initial=regimes.initial.tolist(),
            timing=hidden.timing,
        ),
        summary=CountingProcessSummary(
            intensity=hidden.belief @ regimes.rates @ exposure,
            **hidden.figures,
            **record_figures(record),
        ),
        estimates=hidden.estimates,
        fit=hidden.fit,
        tables=tables,
        warnings=hidden.warnings,
        settings={"latent": "markov", "timing": hidden.timing},
    )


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


def _forecast(
    hidden: Hidden,
    names: list[str],
    exposure: Vector,
    horizons: Sequence[float],
    progress: Progress,
) -> Columns:
    model = hidden.regimes.switching, hidden.regimes.rates * exposure, hidden.belief
    counts, probabilities = np.empty((2, len(horizons), len(names)))
    for index, horizon in enumerate(horizons):
        progress(index / len(horizons))
        counts[index] = expected_counts(*model, horizon)
        probabilities[index] = event_probabilities(*model, horizon)
    return term_structure(horizons, names, counts, probabilities)
