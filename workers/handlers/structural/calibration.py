"""Calibrates `structural` by the method that a request names."""

from collections.abc import Sequence

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.requests import StructuralCalibrate
from service.models.structural.summaries import StructuralSummary
from service.schemas.notices import Notice
from workers.engines.common.arrays import Matrix
from workers.engines.common.control import stage
from workers.engines.common.merton.firm import NOISE
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.em import Iterate
from workers.engines.structural.fitting import fit
from workers.engines.structural.search import Calibration
from workers.engines.structural.state import infer_state
from workers.handlers.common.outcome import Columns, Context, Outcome, fit_statistics
from workers.handlers.structural.findings import findings
from workers.handlers.structural.firms import firm_of, maturity_setting
from workers.handlers.structural.notices import size_notices, trend_notices
from workers.handlers.structural.parameters import parameters_of, shape_of
from workers.handlers.structural.together import alone, goes_together


def calibrate(request: StructuralCalibrate, inputs: StructuralInputs, context: Context) -> Outcome:
    if goes_together(request, inputs):
        return alone(request, inputs, context)
    assert request.method not in ("kmv", "two_equation")
    firm, progress = firm_of(request, inputs), stage(context.progress, 0.0, 0.95)
    variation, surviving = request.time_variation, request.condition_on_survival
    shape = shape_of(variation, inputs.knots) if variation else None
    robust = request.intervals == "robust"
    fitted = fit(firm, request.method, shape, surviving, progress, request.drift, robust)

    process, covariance = fitted.process, _covariance(fitted)
    state = infer_state(firm, process, extended=request.method == "em")
    warnings: list[Notice] = []
    if not (request.financing or process.assumes_drift):
        growth = firm.debt_growth.sum() / firm.steps.sum()
        warnings += trend_notices(growth, firm.maturity[-1], process.volatility.values[-1])
    if covariance is None and state.smoothed:
        message = "An estimate has no standard error, so the bands hold the filter's doubt alone."
        warnings.append(Notice(code="partial_intervals", message=message))
    warnings += size_notices(*process.curves, request.rate, request.payout)
    found = findings(request, inputs, Assessment(firm, process, state, covariance), context)
    seen = len(firm.equity_changes) + 1
    return Outcome(
        parameters=parameters_of(process, inputs.knots),
        summary=StructuralSummary(**found.figures, **_tests(fitted)),
        estimates=[fitted.estimates],
        fit=fit_statistics(
            request.method,
            fitted.log_likelihood,
            seen,
            estimated=len(fitted.estimates.values),
            terms=seen - 1,
            converged=fitted.converged,
        ),
        tables=found.tables | _trace_table(fitted.trace),
        warnings=warnings + found.warnings,
        settings=maturity_setting(request, inputs),
    )


def _covariance(fitted: Calibration) -> Matrix | None:
    """That of the process's values. None unless every drift and volatility has its error."""
    names, covariance = fitted.estimates.names, fitted.estimates.covariance
    variances = dict(zip(names, covariance.diagonal().tolist(), strict=True))
    noise = variances.pop(NOISE.name, 0.0)
    if not all(variance >= 0 for variance in variances.values()):
        return None
    return covariance if noise >= 0 else np.nan_to_num(covariance)


def _tests(fitted: Calibration) -> dict[str, float]:
    figures: dict[str, float] = {}
    for name, test in (("noise", fitted.noise_test), ("time_variation", fitted.variation_test)):
        if test is not None:
            figures |= {f"{name}_statistic": test.statistic, f"{name}_p_value": test.p_value}
    return figures


def _trace_table(trace: Sequence[Iterate]) -> dict[str, Columns]:
    if not trace:
        return {}
    names = [parameter.name for parameter in trace[0].process.parameters]
    values = np.array([iterate.process.values for iterate in trace])
    heights = [iterate.log_likelihood for iterate in trace]
    columns = {"iteration": np.arange(len(trace)), "log_likelihood": heights}
    return {"trace": columns | dict(zip(names, values.T, strict=True))}
