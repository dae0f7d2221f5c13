"""Evaluates `structural` at given parameters."""

from dataclasses import replace

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.requests import DEFAULT_MATURITY, StructuralEvaluate
from workers.engines.common.control import EngineError
from workers.engines.common.merton.firm import Firm
from workers.engines.structural.assessment import State, infer_state
from workers.engines.structural.belief import from_points
from workers.engines.structural.fitting import log_likelihood
from workers.handlers.common.outcome import Context, Outcome, fit_statistics
from workers.handlers.structural.findings import findings, firm_of, maturity_setting
from workers.handlers.structural.notices import size_notices
from workers.handlers.structural.parameters import process_of


def evaluate(
    request: StructuralEvaluate, inputs: StructuralInputs | None, context: Context
) -> Outcome:
    process, fit = process_of(request.parameters, inputs.knots if inputs else {}), None
    if inputs is None:
        terms = np.array([[request.debt], [request.rate], [request.maturity or DEFAULT_MATURITY]])
        debt, rate, maturity = terms
        unseen = np.full(1, np.nan)
        firm = Firm(
            np.zeros(1), unseen, debt, rate, maturity, request.payout, request.barrier_ratio
        )
        state = State(from_points(np.log(request.asset_value / debt)))
    else:
        firm = firm_of(request, inputs)
        state = infer_state(firm, process)
        if np.isnan(state.filtered.covers).any():
            raise EngineError(
                "infeasible_parameters",
                "No assets price this equity at these parameters. Check the volatility, "
                "barrier_ratio, and the units of equity and debt.",
            )
        context.progress(0.5)
        fit = fit_statistics(
            "mle" if state.smoothed is None else "filter",
            log_likelihood(firm, process, request.condition_on_survival),
            int(firm.observed.sum()),
        )
    found = findings(firm, process, state, request.horizons, inputs)
    return replace(
        found,
        parameters=request.parameters,
        fit=fit,
        warnings=[*size_notices(process, request.rate, request.payout), *found.warnings],
        settings=maturity_setting(request, inputs),
    )
