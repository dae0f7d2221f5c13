"""The results of `counting-process` with a gamma law of constant rates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from service.models.counting_process.inputs import CountingProcessInputs
from service.models.counting_process.parameters import CountingProcessParameters
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from service.models.counting_process.summaries import CountingProcessSummary
from service.schemas.notices import Notice
from service.tables.core.columns import BLANK
from workers.engines.counting_process.gamma import Gamma, fit_gamma, gamma_log_likelihood
from workers.engines.counting_process.record import Record
from workers.handlers.common.outcome import Columns, Context, Outcome, fit_statistics
from workers.handlers.counting_process.records import (
    last_exposure,
    record_figures,
    record_of,
    term_structure,
)

_NO_SPREAD = Notice(
    code="no_spread_of_rates",
    message="The data shows no spread among the types' rates, as a single type never can. The "
    "fitted law is then nearly a point, and the posterior bands leave out the error of mean_rate. "
    "For a posterior of your own prior, give shape and rate to evaluate.",
)


def calibrate(
    request: CountingProcessCalibrate, inputs: CountingProcessInputs, context: Context
) -> Outcome:
    record = record_of(inputs)
    optimum = fit_gamma(record, context.progress)
    shape, mean = optimum.values
    parameters = CountingProcessParameters(types=inputs.type_names, shape=shape, rate=shape / mean)
    estimates, events = optimum.estimates, int(record.events.sum())
    return replace(
        _outcome(parameters, inputs, record, request.horizons, context),
        estimates=[estimates],
        fit=fit_statistics(
            "mle", optimum.log_likelihood, events, estimated=2, converged=optimum.converged
        ),
        warnings=[_NO_SPREAD] * bool(shape > 1 and np.isnan(estimates.std_errors[0])),
    )


def evaluate(
    request: CountingProcessEvaluate, inputs: CountingProcessInputs | None, context: Context
) -> Outcome:
    record = record_of(inputs) if inputs else None
    return _outcome(request.parameters, inputs, record, request.horizons, context)


def _outcome(
    parameters: CountingProcessParameters,
    inputs: CountingProcessInputs | None,
    record: Record | None,
    horizons: Sequence[float],
    context: Context,
) -> Outcome:
    names, shape, rate = parameters.types, parameters.shape, parameters.rate
    assert shape is not None and rate is not None
    law = Gamma(np.full(len(names), shape), np.full(len(names), rate))
    exposure = last_exposure(inputs, names)
    tables: dict[str, Columns] = {}
    fit, observed = None, {}
    if inputs and record:
        if not context.brief:
            tables["path"] = _path(Gamma(np.array(shape), np.array(rate)), inputs, record)
        law = law.after(record.events, record.exposure_years)
        observed = {"events": record.events, "exposure_years": record.exposure_years}
        log_likelihood = gamma_log_likelihood(record, shape, rate)
        fit = fit_statistics("filter", log_likelihood, int(record.events.sum()))
    ahead = np.outer(horizons, exposure)
    tables["types"] = {"type": names, **_law_columns(law), "exposure": exposure, **observed}
    tables["term_structure"] = term_structure(
        horizons, names, ahead * law.moment(1), law.event_probability(ahead)
    )
    return Outcome(
        parameters=parameters,
        summary=CountingProcessSummary(
            intensity=law.moment(1) @ exposure, **record_figures(record)
        ),
        fit=fit,
        tables=tables,
        settings={"latent": "gamma"},
    )


def _law_columns(law: Gamma) -> Columns:
    return {
        "rate": law.moment(1),
        "rate_lower": law.quantile(0.025),
        "rate_upper": law.quantile(0.975),
        "rate_std": law.std,
        "rate_skewness": law.skewness,
        "rate_second_moment": law.moment(2),
        "rate_third_moment": law.moment(3),
    }


def _path(prior: Gamma, inputs: CountingProcessInputs, record: Record) -> Columns:
    """The posterior after each row, of the row's type; after a row with none, of every type."""
    untyped = inputs.types == BLANK
    exposure_years = np.cumsum(record.exposure * record.steps[:, None], axis=0)
    parts = []
    for place, pool in enumerate(record.pools):
        moments = np.flatnonzero(untyped | (inputs.types == place))
        events = np.cumsum(inputs.counts[moments])
        parts.append((moments, np.full(len(moments), place), events, exposure_years[moments, pool]))
    moments, types, events, years = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(moments, kind="stable")
    return {
        **{role: times[moments[order]] for role, times in inputs.time_column.items()},
        "type": [inputs.type_names[place] for place in types[order]],
        **_law_columns(prior.after(events[order], years[order])),
    }
