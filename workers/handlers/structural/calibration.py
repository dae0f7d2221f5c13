"""Calibrates `structural` by the method that a request names."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.requests import StructuralCalibrate
from service.schemas.notices import Notice
from workers.engines.common.arrays import Matrix
from workers.engines.common.control import stage
from workers.engines.common.estimates import from_covariance
from workers.engines.common.merton.duan import realised_volatility
from workers.engines.common.merton.firm import NOISE, VOLATILITY, Firm
from workers.engines.structural.assessment import infer_state
from workers.engines.structural.classical import fit_kmv, solve_two_equations
from workers.engines.structural.em import Iterate
from workers.engines.structural.fitting import fit, log_likelihood
from workers.engines.structural.process import Process
from workers.engines.structural.search import Calibration
from workers.handlers.common.outcome import Columns, Context, Outcome, fit_statistics
from workers.handlers.structural.findings import findings, firm_of, maturity_setting
from workers.handlers.structural.notices import size_notices, trend_notices
from workers.handlers.structural.parameters import parameters_of, shape_of


def calibrate(request: StructuralCalibrate, inputs: StructuralInputs, context: Context) -> Outcome:
    firm, progress = firm_of(request, inputs), stage(context.progress, 0.0, 0.95)
    warnings: list[Notice] = []
    settings = maturity_setting(request, inputs)
    if request.method == "two_equation":
        fitted, warnings = _solve(request, inputs, firm)
        settings["drift"] = fitted.process.drift.values.item()
    elif request.method == "kmv":
        kmv = fit_kmv(firm, progress)
        process = Process.constant(*kmv.estimates.values)
        fitted = Calibration(process, kmv.estimates, kmv.log_likelihood, kmv.converged)
    else:
        variation = request.time_variation
        shape = shape_of(variation, inputs.knots) if variation else None
        fitted = fit(firm, request.method, shape, request.condition_on_survival, progress)
    if request.method != "two_equation":
        warnings += trend_notices(firm, fitted.process)

    process, covariance = fitted.process, _covariance(fitted)
    state = infer_state(firm, process, extended=request.method == "em")
    if covariance is None and state.smoothed:
        message = "An estimate has no standard error, so the bands hold the filter's doubt alone."
        warnings.append(Notice(code="partial_intervals", message=message))
    horizons, detailed = ([], None) if context.brief else (request.horizons, inputs)
    found = findings(firm, process, state, horizons, detailed, covariance, **_tests(fitted))
    seen = int(firm.observed.sum())
    return replace(
        found,
        parameters=parameters_of(process, inputs.knots),
        estimates=[fitted.estimates],
        fit=fit_statistics(
            request.method,
            fitted.log_likelihood if seen > 1 else None,
            seen,
            estimated=len(fitted.estimates.values),
            terms=seen - 1,
            converged=fitted.converged,
        ),
        tables={**found.tables, **_trace_table(fitted.trace)},
        warnings=[*warnings, *size_notices(process, request.rate, request.payout), *found.warnings],
        settings=settings,
    )


def _solve(
    request: StructuralCalibrate, inputs: StructuralInputs, firm: Firm
) -> tuple[Calibration, list[Notice]]:
    """The two equations, at the equity volatility that is given or else at its history's."""
    equity_volatility, relative_variance = inputs.equity_volatility, np.nan
    if equity_volatility is None:
        equity_volatility = realised_volatility(np.diff(np.log(firm.equity)), firm.steps)
        relative_variance = 0.5 / len(firm.steps)
        code = "equity_volatility_estimated"
        message = (
            f"With no column equity_volatility, that of the history was used: "
            f"{equity_volatility:.4g}. The intervals hold its sampling error alone."
        )
    else:
        code = "no_std_errors"
        message = "The equity volatility is taken as exact, so no figure has an interval."
    warnings = [Notice(code=code, message=message)]
    solution = solve_two_equations(firm, equity_volatility)
    if solution.others:
        message = (
            f"A volatility of {solution.others[0]:.4g}, with assets just above the barrier, "
            "solves the two equations too. The higher one is reported."
        )
        warnings.append(Notice(code="several_solutions", message=message))
    drift = firm.rate[-1] - firm.payout if request.drift is None else request.drift
    process = Process.constant(drift, solution.volatility)
    variance = relative_variance * (solution.volatility * solution.sensitivity) ** 2
    estimates = from_covariance([VOLATILITY], process.volatility.values, np.array([[variance]]))
    return Calibration(process, estimates, log_likelihood(firm, process), True), warnings


def _covariance(fitted: Calibration) -> Matrix | None:
    """That of the process's values. None unless every drift and volatility has its error."""
    estimates = fitted.estimates
    errors = dict(zip(estimates.names, estimates.std_errors.tolist(), strict=True))
    errors.pop(NOISE.name, None)
    if not all(error >= 0 for error in errors.values()):
        return None
    # A drift that was assumed comes first, and has no error.
    size, estimated = len(fitted.process.values), len(estimates.values)
    covariance = np.zeros((size, size))
    covariance[-estimated:, -estimated:] = estimates.covariance
    return np.where(np.isnan(covariance), 0.0, covariance)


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
