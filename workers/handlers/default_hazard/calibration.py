"""`default-hazard.calibrate`."""

from collections.abc import Iterator

import numpy as np

from service.models.default_hazard.inputs import DefaultHazardInputs
from service.models.default_hazard.parameters import DefaultHazardParameters
from service.models.default_hazard.requests import DefaultHazardCalibrate
from service.models.default_hazard.summaries import DefaultHazardSummary
from service.models.shared.scenarios import CovariateRange
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.common.control import Progress, stage
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.default_hazard.design import Term
from workers.engines.default_hazard.fitting import Dynamics, Fit, fit
from workers.engines.default_hazard.inference import estimates_of
from workers.engines.default_hazard.likelihood import LOADING
from workers.engines.default_hazard.links import LINKS
from workers.handlers.common.bands import uncertainty_of
from workers.handlers.common.outcome import Context, Outcome, fit_statistics
from workers.handlers.default_hazard.covariates import covariates_held
from workers.handlers.default_hazard.forecasts import asset_correlation, forecast_part, headline
from workers.handlers.default_hazard.history import history_part
from workers.handlers.default_hazard.parameters import Hazard, intercept_names, panel_of
from workers.handlers.default_hazard.today import from_data

_FEW_PERIODS = 10
_DEFAULTS_FOR_EACH = 5


def calibrate(
    request: DefaultHazardCalibrate, inputs: DefaultHazardInputs, context: Context
) -> Outcome:
    model, found = fit_model(request, inputs, request.dynamics, stage(context.progress, 0, 0.9))
    estimates = estimates_of(found, robust=request.intervals == "robust")
    point = found.point
    today = from_data(model, inputs, point.belief)
    uncertainty = uncertainty_of([estimates], model.parameters, model.values)
    part = history_part(model, inputs, point, today, context)
    part |= forecast_part(model, today, uncertainty, request, context)
    part |= headline(model, today, uncertainty, request.horizon)
    interval = _loading_interval(estimates)
    correlation = asset_correlation(model, interval)
    return Outcome(
        parameters=model.published,
        summary=DefaultHazardSummary(**part.figures, **correlation, as_of=inputs.as_of),
        estimates=[estimates],
        fit=fit_statistics(
            "maximum likelihood",
            point.log_likelihood,
            len(point.panel.periods),
            estimated=len(estimates.names),
            converged=found.converged,
        ),
        tables=part.tables,
        warnings=[
            *_doubts(model, found, correlation.get("asset_correlation_upper")),
            *part.warnings,
            *covariates_held(model, today, request.horizon, request.horizons),
        ],
        settings=today.settings(model) | {"loading_interval": interval},
    )


def fit_model(
    request: DefaultHazardCalibrate,
    inputs: DefaultHazardInputs,
    dynamics: Dynamics,
    progress: Progress,
) -> tuple[Hazard, Fit]:
    history, headers = inputs.history, request.headers()
    totals = (np.bincount(history.segments.codes, n) for n in (inputs.defaults, history.obligors))
    counts = dict(zip(history.segments.labels, zip(*totals, strict=True), strict=True))
    fixed = {label: (d + 0.5) / (n + 1) for label, (d, n) in counts.items() if d in (0, n)}
    segments = [label for label in counts if label not in fixed]
    terms = [Term(header, request.knots.get(header, ())) for header in headers]
    panel = panel_of(inputs, LINKS[request.link], segments, terms)
    found = fit(panel, intercept_names(segments), terms, dynamics, progress)

    values = iter(found.values.tolist())
    firsts = np.flatnonzero(np.diff(inputs.row_periods, prepend=-1))
    published = DefaultHazardParameters(
        link=request.link,
        period_years=inputs.periods.years,
        intercepts={label: next(values) for label in segments},
        coefficients={term.header: next(values) for term in terms if not term.knots},
        knots=request.knots,
        slopes={term.header: [next(values) for _ in term.names] for term in terms if term.knots},
        loading=next(values),
        persistence=next(values),
        fixed_probabilities=fixed,
        shared_covariates=list(inputs.paths),
        covariate_ranges={
            header: CovariateRange.of(column[firsts] if header in inputs.paths else column)
            for header, column in zip(headers, history.covariates.T, strict=True)
        },
    )
    return Hazard.of(published), found


def _loading_interval(estimates: Estimates) -> tuple[float, float] | None:
    ends = zip(estimates.lower.tolist(), estimates.upper.tolist(), strict=True)
    interval = dict(zip(estimates.names, ends, strict=True)).get("loading")
    return interval if interval and np.isfinite(interval).all() else None


def _doubts(model: Hazard, found: Fit, highest: float | None) -> Iterator[Notice]:
    panel = found.point.panel
    if fixed := model.published.fixed_probabilities:
        chances = listing((f"{label} at {p:.3g}" for label, p in fixed.items()), str)
        yield Notice(
            code="segment_not_fitted",
            message="A segment with no default, or no survivor, is left out of the fit, and is "
            f"forecast at (defaults + 0.5) / (obligor-periods + 1) a period: {chances}.",
        )
    if found.separating.any():
        names = [p.name for p, runs in zip(found.parameters, found.separating, strict=True) if runs]
        yield Notice(
            code="separation",
            message="A covariate separates the defaults from the survivors: on one side of it "
            f"there are only defaults, or none. So {listing(names, str)} would grow without end, "
            "and some probabilities are 0 or 1. Leave it out, or move its knots.",
        )
    linear = np.count_nonzero(found.free[:LOADING])
    if panel.defaults.sum() < _DEFAULTS_FOR_EACH * linear:
        yield Notice(
            code="few_defaults",
            message=f"{linear} intercepts and coefficients rest on {panel.defaults.sum():.0f} "
            "defaults. The estimates are rough, and so are their intervals.",
        )
    if not found.free[LOADING]:
        return
    if not model.loading:
        bound = (
            f" The one-sided 95% interval reaches a correlation of {highest:.2%}."
            if highest
            else ""
        )
        yield Notice(
            code="no_hidden_factor",
            message="The loading is 0: the defaults vary no more between periods than chance "
            f"explains, so a loss from these parameters has no common shock.{bound}",
        )
    if (periods := len(np.unique(panel.periods))) < _FEW_PERIODS:
        yield Notice(
            code="few_periods",
            message=f"The hidden factor rests on {periods} periods. Its loading is uncertain and "
            "tends to be too low, and so does the tail of any loss.",
        )
