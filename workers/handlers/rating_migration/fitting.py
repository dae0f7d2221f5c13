"""Fits the model that the request and its data call for."""

from dataclasses import replace
from typing import Any

import numpy as np

from service.models.rating_migration.inputs.prepared import Actions, RatingMigrationInputs
from service.models.rating_migration.requests import RatingMigrationCalibrate
from service.models.shared.scenarios import CovariateRange
from service.schemas.notices import Notice
from service.schemas.results import Fit
from workers.engines.common.control import stage
from workers.engines.common.estimation.estimates import Estimates, Parameter, from_covariance
from workers.engines.counting_process.ascent import Fitted
from workers.engines.counting_process.filtering import Regimes
from workers.engines.rating_migration.constant import Constant, fit_constant
from workers.engines.rating_migration.cycle import fit_cycle
from workers.engines.rating_migration.effects import Effects
from workers.engines.rating_migration.held_regimes import HeldFit, fit_held
from workers.engines.rating_migration.migration import transition_types
from workers.handlers.common.outcome import Context, fit_statistics
from workers.handlers.counting_process.hidden import fit_hidden, fit_options, fit_warnings
from workers.handlers.rating_migration.parameters import effects_of, parameters_of
from workers.handlers.rating_migration.state import (
    State,
    evidence_of,
    filter_state,
    record_of,
    today_of,
)

_FEW_YEARS = 8


def fit_state(
    request: RatingMigrationCalibrate, inputs: RatingMigrationInputs, context: Context
) -> State:
    if inputs.periods is not None:
        return _fit_by_period(request, inputs, inputs.periods.years, context)
    assert isinstance(inputs.seen, Actions)
    ratings = request.applied_scale().ratings
    hidden = fit_hidden(
        record_of(inputs.seen),
        transition_types(ratings),
        request,
        context,
        scaled=request.structure == "scaled",
        robust=request.intervals == "robust",
    )
    parameters = parameters_of(ratings, hidden.regimes, timing=hidden.timing)
    return State(parameters, hidden, today_of(inputs), hidden.path_columns())


def _fit_by_period(
    request: RatingMigrationCalibrate,
    inputs: RatingMigrationInputs,
    period: float,
    context: Context,
) -> State:
    if any(warning.code == "one_regime_fitted" for warning in inputs.warnings):
        request = request.model_copy(update={"regimes": 1, "initial": "stationary"})
    ratings, constant = request.applied_scale().ratings, fit_constant(evidence_of(inputs))
    covariates = inputs.covariates
    if covariates is None:
        covariates = np.zeros((len(constant.evidence), 0))
    families = np.unique(constant.evidence.families)
    effects = Effects(request.covariates, covariates - covariates.mean(axis=0), families)
    fitted, others = _climb(request, constant, effects, period, context)

    rates = np.zeros((len(fitted.regimes.rates), len(constant.all_rates)))
    rates[:, constant.evidence.types] = fitted.regimes.rates
    if others or request.covariates or request.regimes > 1:
        others |= {"period_years": period, "timing": "interval"}
    parameters = parameters_of(
        ratings,
        replace(fitted.regimes, rates=rates),
        coefficients=dict(
            zip(effects.headers, map(effects_of, fitted.coefficients.T), strict=True)
        ),
        covariate_ranges=dict(
            zip(effects.headers, map(CovariateRange.of, covariates.T), strict=True)
        ),
        covariate_lag=request.covariate_lag,
        **others,
    )
    state = filter_state(parameters, inputs, None, stage(context.progress, 0.95, 0.95))
    assert state.hidden.fit is not None and state.hidden.fit.log_likelihood is not None
    height, events = state.hidden.fit.log_likelihood, state.hidden.fit.observations
    estimates = [fitted.estimates, *_starting_law(request, fitted.regimes)]
    count = sum(len(group.names) for group in estimates) - (parameters.loadings is not None)
    fit = fit_statistics("mle", height, events, estimated=count, converged=fitted.converged)
    baseline = fit_statistics("mle", constant.log_likelihood, events, estimated=len(constant.rates))
    warnings = []
    if parameters.loadings:
        warnings = _cycle_warnings(fit, baseline, period * len(constant.evidence))
    elif request.regimes > 1 and state.hidden.posterior:
        found = Fitted(fitted.regimes, fitted.estimates, height, fitted.converged)
        warnings = list(fit_warnings(found, state.hidden.posterior, fit, baseline, request))
    hidden = replace(
        state.hidden, fit=fit, estimates=estimates, baseline=baseline, warnings=warnings
    )
    return replace(state, hidden=hidden)


def _climb(
    request: RatingMigrationCalibrate,
    constant: Constant,
    effects: Effects,
    period: float,
    context: Context,
) -> tuple[HeldFit, dict[str, Any]]:
    """The fit, and the parameters that only a cycle has."""
    types, robust = transition_types(request.applied_scale().ratings), request.intervals == "robust"
    progress, still = stage(context.progress, 0.0, 0.95), np.zeros((1, 1))
    if not constant.rates.size:
        none = from_covariance([], np.zeros(0), np.zeros((0, 0)))
        regimes = Regimes(still, constant.rates[None], np.ones(1))
        return HeldFit(regimes, effects.coefficients(np.zeros(0)), none, True), {}
    if request.dynamics == "regimes":
        options = fit_options(request, scaled=request.structure == "scaled", robust=robust)
        return fit_held(constant, effects, types, options, period, context.random(), progress), {}
    cycle = fit_cycle(
        constant, effects, constant.parameters(types.labels), period, robust, progress
    )
    regimes = Regimes(still, cycle.rates[None], np.ones(1))
    others = {"loadings": effects_of(cycle.loadings), "persistence": cycle.persistence}
    return HeldFit(regimes, cycle.coefficients, cycle.estimates, cycle.converged), others


def _starting_law(request: RatingMigrationCalibrate, regimes: Regimes) -> list[Estimates]:
    if request.initial != "estimated" or request.regimes == 1:
        return []
    shares = [Parameter(f"initial{k}", 0.0, 1.0) for k in range(2, request.regimes + 1)]
    return [from_covariance(shares, regimes.initial[1:], np.full((len(shares),) * 2, np.nan))]


def _cycle_warnings(fit: Fit, baseline: Fit, years: float) -> list[Notice]:
    warnings = []
    if fit.bic is not None and baseline.bic is not None and fit.bic >= baseline.bic:
        message = (
            f"One regime has a BIC of {baseline.bic:.1f}, against {fit.bic:.1f} for the cycle: "
            "the data gives little evidence of one."
        )
        warnings.append(Notice(code="one_regime_suffices", message=message))
    if years < _FEW_YEARS:
        message = (
            f"The data spans {years:.1f} years, which is about one credit cycle or less. The "
            "loadings, and all that looks through the cycle, rest on little."
        )
        warnings.append(Notice(code="short_cycle", message=message))
    return warnings
