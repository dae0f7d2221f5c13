"""`default-hazard.evaluate`."""

import numpy as np

from service.models.default_hazard.inputs import DefaultHazardInputs
from service.models.default_hazard.requests import DefaultHazardEvaluate
from service.models.default_hazard.summaries import DefaultHazardSummary
from service.models.shared.books.book import book_of
from service.schemas.notices import Notice
from workers.engines.default_hazard.likelihood import Point, likelihood
from workers.handlers.common.bands import uncertainty_of
from workers.handlers.common.misfit import likelihood_misfit
from workers.handlers.common.outcome import Context, Outcome, Part, fit_statistics
from workers.handlers.default_hazard.book import book_part
from workers.handlers.default_hazard.covariates import covariates_held, out_of_range
from workers.handlers.default_hazard.forecasts import asset_correlation, forecast_part, headline
from workers.handlers.default_hazard.history import history_part
from workers.handlers.default_hazard.laws import MAX_COUNTED, Laws, count_table
from workers.handlers.default_hazard.parameters import Hazard, belief_of, panel_of
from workers.handlers.default_hazard.today import Today, from_data, from_request


def evaluate(
    request: DefaultHazardEvaluate, inputs: DefaultHazardInputs | None, context: Context
) -> Outcome:
    model, belief = Hazard.of(request.parameters), belief_of(request.belief)
    uncertainty = uncertainty_of(request.covariance, model.parameters, model.values)
    part, fit = Part(), None
    if inputs is None:
        today = from_request(model, request, belief)
    elif not len(inputs.defaults):
        today = from_data(model, inputs, belief)
    else:
        panel = panel_of(inputs, model.link, list(model.published.intercepts), model.terms)
        point = likelihood(panel, model.values)
        today = from_data(model, inputs, point.belief)
        part = history_part(model, inputs, point, today, context) | Part(warnings=_misfit(point))
        fit = fit_statistics("given parameters", point.log_likelihood, len(panel.periods))
    if scenarios := context.attached.get("macro_scenarios"):
        today = today.under(scenarios, model, request.covariate_lag)
    part |= forecast_part(model, today, uncertainty, request, context)
    reach = request.horizon
    if book := book_of(request.portfolio, context.attached):
        part |= book_part(model, today, book, uncertainty, request, context)
        reach = np.nanmax(book.maturity, initial=reach)
    else:
        part |= headline(model, today, uncertainty, request.horizon)
        part |= _count_part(model, today, request, context)
    return Outcome(
        parameters=request.parameters,
        summary=DefaultHazardSummary(
            **part.figures,
            **asset_correlation(model, request.loading_interval),
            as_of=inputs.as_of if inputs else today.start,
        ),
        fit=fit,
        tables=part.tables,
        warnings=[
            *today.warnings,
            *part.warnings,
            *covariates_held(model, today, reach, request.horizons),
            *out_of_range(model, today),
            *_no_belief(model, today),
        ],
        settings=part.settings,
    )


def _count_part(
    model: Hazard, today: Today, request: DefaultHazardEvaluate, context: Context
) -> Part:
    cohort = today.cohort
    if not (today.counted and cohort.obligors.any()):
        return Part()
    if cohort.obligors.sum() > MAX_COUNTED:
        message = f"There are over {MAX_COUNTED:,} obligors, so table default_count is left out."
        return Part(warnings=[Notice(code="too_many_obligors", message=message)])
    if not context.wants("default_count"):
        return Part()
    ones = np.ones(len(cohort.obligors))
    laws = Laws(model, today, cohort, ones, request.horizon, request, context)
    return Part(tables={"default_count": count_table(laws.counts(), today)})


def _misfit(point: Point) -> list[Notice]:
    """By what one shift of all the intercepts would gain, to second order."""
    panel = point.panel
    scores, information = point.derivatives
    count = panel.segment_count
    slope, curvature = scores[:, :count].sum(), information[:count, :count].sum()
    if not curvature > 0:
        return []
    # With a factor, a period is one observation of the level, however many obligors it has.
    observations = len(np.unique(panel.periods)) if point.posterior else panel.defaults.sum()
    finding = f"its default rates keep falling {'above' if slope > 0 else 'below'} the model's"
    return likelihood_misfit(slope**2 / curvature / 2, observations, 1, finding)


def _no_belief(model: Hazard, today: Today) -> list[Notice]:
    if today.belief is not None or not (model.loading and model.persistence):
        return []
    message = (
        "The factor persists, but nothing says where it is today, so the figures are long-run "
        "averages. Send data with outcomes, or belief, or name the calibration in parameters."
    )
    return [Notice(code="through_the_cycle", message=message)]
