"""Evaluates `structural` at given parameters."""

from dataclasses import replace

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.parameters import StructuralCurve
from service.models.structural.requests import StructuralEvaluate
from service.models.structural.summaries import StructuralSummary
from workers.engines.common.arrays import Matrix
from workers.engines.common.merton.firm import NOISE, Firm
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.belief import from_points
from workers.engines.structural.fitting import log_likelihood
from workers.engines.structural.process import Process
from workers.engines.structural.state import State, infer_state
from workers.handlers.common.bands import uncertainty_of
from workers.handlers.common.misfit import residual_misfit
from workers.handlers.common.outcome import Context, Outcome, fit_statistics
from workers.handlers.structural.findings import findings
from workers.handlers.structural.firms import firm_of, maturity_setting, unpriced
from workers.handlers.structural.notices import size_notices
from workers.handlers.structural.parameters import process_of
from workers.handlers.structural.together import alone, goes_together


def evaluate(
    request: StructuralEvaluate, inputs: StructuralInputs | None, context: Context
) -> Outcome:
    if inputs and goes_together(request, inputs):
        return alone(request, inputs, context)
    process, fit = process_of(request.parameters, inputs.knots if inputs else {}), None
    covariance = _covariance(request, process)
    if inputs is None:
        firm, process = _today(request), replace(process, noise=request.equity_std)
    else:
        firm = firm_of(request, inputs)
    if request.asset_value is None:
        state = infer_state(firm, process)
    else:
        state = State(from_points(np.log(request.asset_value / firm.debt)), np.full(1, np.nan))
    if np.isnan(state.filtered.covers).any():
        raise unpriced()
    if inputs is not None:
        context.progress(0.5)
        fit = fit_statistics(
            "mle" if state.smoothed is None else "filter",
            log_likelihood(firm, process, request.condition_on_survival),
            int(firm.observed.sum()),
        )
    found = findings(request, inputs, Assessment(firm, process, state, covariance), context)
    return Outcome(
        parameters=request.parameters,
        summary=StructuralSummary(**found.figures),
        fit=fit,
        tables=found.tables,
        warnings=[
            *size_notices(*process.curves, request.rate, request.payout),
            *residual_misfit({"the assets": state.residuals}),
            *found.warnings,
        ],
        settings=maturity_setting(request, inputs),
    )


def _today(request: StructuralEvaluate) -> Firm:
    """The firm of one row that the request's numbers describe."""
    numbers = request.equity, request.debt, request.rate, request.applied_maturity
    equity, debt, rate, maturity = np.array(numbers, dtype=float)[:, None]
    return Firm(np.zeros(1), equity, debt, rate, maturity, request.payout, request.barrier_ratio)


def _covariance(request: StructuralEvaluate, process: Process) -> Matrix | None:
    if request.covariance is None:
        return None
    parameters = process.parameters
    if request.data is None:
        # A curve stands at its last value. Today's equity or assets are given, so the noise in
        # earlier prices moves nothing.
        last = {NOISE.name: ""} | {
            name: f"{name}{len(given.values)}"
            for name, given in request.parameters
            if isinstance(given, StructuralCurve)
        }
        parameters = [replace(kind, name=last.get(kind.name, kind.name)) for kind in parameters]
    uncertainty = uncertainty_of(request.covariance, parameters, process.values)
    return uncertainty.covariance if uncertainty else None
