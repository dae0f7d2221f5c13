"""The results of `counting-process` with a gamma law of constant rates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag

from service.models.counting_process.inputs import CountingProcessInputs, Request
from service.models.counting_process.parameters import CountingProcessParameters
from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessEvaluate,
)
from service.models.counting_process.summaries import CountingProcessSummary
from service.schemas.notices import Notice
from service.tables.core.columns import BLANK
from workers.engines.common.arrays import Vector
from workers.engines.common.control import no_progress
from workers.engines.common.estimation.bands import Uncertainty
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.counting_process.filtering import Regimes
from workers.engines.counting_process.forecast import GammaOutlook
from workers.engines.counting_process.gamma import Gamma, fit_gamma, gamma_log_likelihood
from workers.engines.counting_process.record import Record
from workers.handlers.common.bands import ErrorSource, uncertainty_of
from workers.handlers.common.outcome import Columns, Context, Outcome, fit_statistics
from workers.handlers.counting_process.hidden import filter_hidden
from workers.handlers.counting_process.outlook import outlook_part
from workers.handlers.counting_process.records import (
    exposure_ahead,
    record_figures,
    record_of,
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
    optimum = fit_gamma(record, context.progress, widened=request.intervals == "robust")
    shape, mean = optimum.values
    parameters = CountingProcessParameters(types=inputs.type_names, shape=shape, rate=shape / mean)
    estimates, events = optimum.estimates, int(record.events.sum())
    outcome = _outcome(request, parameters, [estimates], inputs, record, context)
    pointlike = bool(shape > 1 and np.isnan(estimates.std_errors[0]))
    return replace(
        outcome,
        estimates=[estimates],
        fit=fit_statistics(
            "mle", optimum.log_likelihood, events, estimated=2, converged=optimum.converged
        ),
        warnings=[*[_NO_SPREAD] * pointlike, *outcome.warnings],
    )


def evaluate(
    request: CountingProcessEvaluate, inputs: CountingProcessInputs | None, context: Context
) -> Outcome:
    record = record_of(inputs) if inputs else None
    return _outcome(request, request.parameters, request.covariance, inputs, record, context)


def posterior_of(shape: float, rate: float, types: int, record: Record | None) -> Gamma:
    """Each type's law after the record, if there is one."""
    prior = Gamma(np.full(types, shape), np.full(types, rate))
    return prior.after(record.events, record.exposure_years) if record else prior


def _outcome(
    request: Request,
    parameters: CountingProcessParameters,
    errors: ErrorSource,
    inputs: CountingProcessInputs | None,
    record: Record | None,
    context: Context,
) -> Outcome:
    names, shape, rate = parameters.types, parameters.shape, parameters.rate
    assert shape is not None and rate is not None
    law, exposure = (
        posterior_of(shape, rate, len(names), record),
        exposure_ahead(request, inputs, names),
    )

    def outlook_at(values: Vector) -> GammaOutlook:
        moved = posterior_of(values[0], values[0] / values[1], len(names), record)
        scaled = Gamma(moved.shape, moved.rate / values[2:])
        return GammaOutlook(law=scaled, exposure=exposure, depleting=request.depleting)

    uncertainty = _uncertainty(errors, [shape, shape / rate], names, law)
    ahead = outlook_part(request, names, outlook_at, uncertainty, context)
    tables: dict[str, Columns] = {}
    fit, observed, dispersion = None, {}, []
    if inputs and record:
        if context.wants("path"):
            tables["path"] = _path(Gamma(np.array(shape), np.array(rate)), inputs, record)
        observed = {"events": record.events, "exposure_years": record.exposure_years}
        log_likelihood = gamma_log_likelihood(record, shape, rate)
        fit = fit_statistics("filter", log_likelihood, int(record.events.sum()))
        constant = Regimes(np.zeros((1, 1)), law.moment(1)[None], np.ones(1))
        hidden = filter_hidden(record, constant, "exact", no_progress)
        dispersion = hidden.overdispersion(record, np.ones(len(names), bool), "events")
    tables["types"] = {"type": names, **_law_columns(law), "exposure": exposure, **observed}
    return Outcome(
        parameters=parameters,
        summary=CountingProcessSummary(**ahead.figures, **record_figures(inputs)),
        fit=fit,
        tables=tables | ahead.tables,
        warnings=dispersion + ahead.warnings,
        settings={"latent": "gamma"},
    )


def _uncertainty(
    errors: ErrorSource,
    values: list[float],
    names: Sequence[str],
    law: Gamma,
) -> Uncertainty:
    """That of `shape` and `mean_rate`, and of a factor on each type's rate, from its own `law`."""
    headers = ["shape", "mean_rate", *(f"factor[{name}]" for name in names)]
    parameters = [Parameter(header, 0.0, log=True) for header in headers]
    prior = uncertainty_of(errors, parameters[:2], values)
    covariance = block_diag(prior.covariance, np.diag(bool(prior) / law.shape))
    return Uncertainty(parameters, np.append(values, np.ones(len(names))), covariance)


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
