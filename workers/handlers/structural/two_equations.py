"""The method `two_equation`, on the last row and on each."""

from dataclasses import replace

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.requests import StructuralCalibrate
from service.schemas.notices import Notice
from workers.engines.common.merton.duan import paired_estimates
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.realised import realised_volatility
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.fitting import log_likelihood
from workers.engines.structural.kmv import variance_influence
from workers.engines.structural.process import Curve, Process
from workers.engines.structural.search import Calibration
from workers.engines.structural.state import infer_state
from workers.engines.structural.two_equations import solve_each_row, solve_two_equations


def solve(
    request: StructuralCalibrate, inputs: StructuralInputs, firm: Firm
) -> tuple[Calibration, list[Notice]]:
    """At the equity volatility that is given, or else at its history's."""
    if inputs.equity_volatility is None:
        changes, steps = firm.equity_changes, firm.steps
        equity_volatility, variance = realised_volatility(changes, steps), 0.5 / len(steps)
        surprises = changes - changes.sum() / steps.sum() * steps
        influence = variance_influence(surprises, steps, equity_volatility)
        notice = Notice(
            code="equity_volatility_estimated",
            message=f"With no column equity_volatility, that of the history was used: "
            f"{equity_volatility:.4g}. The intervals hold its sampling error alone.",
        )
    else:
        equity_volatility, variance = inputs.equity_volatility.item(-1), np.nan
        influence = np.zeros(0)
        message = "The equity volatility is taken as exact, so no figure has an interval."
        notice = Notice(code="no_std_errors", message=message)
    warnings, solution = [notice], solve_two_equations(firm, equity_volatility)
    if solution.others:
        message = (
            f"A volatility of {solution.others[0]:.4g}, with assets just above the barrier, "
            "solves the two equations too. The higher one is reported."
        )
        warnings.append(Notice(code="several_solutions", message=message))
    slope, robust = solution.volatility * solution.sensitivity, request.intervals == "robust"
    estimates, _ = paired_estimates(
        firm, solution.volatility, variance * slope**2, influence * slope, None, robust
    )
    drift = firm.rate.item(-1) - firm.payout if request.drift is None else request.drift
    process = Process.estimated(estimates.values, drift)
    return Calibration(process, estimates, log_likelihood(firm, process), True), warnings


def solved_history(
    request: StructuralCalibrate, inputs: StructuralInputs, firm: Firm, last: Process
) -> Assessment | None:
    """Each row at its own solution, where a column gives each its own equity volatility."""
    if inputs.equity_volatility is None or len(firm.times) == 1:
        return None
    solved = solve_each_row(firm, inputs.equity_volatility)
    volatility = np.where(np.isnan(solved), last.volatility.values, solved)
    process = replace(last, volatility=Curve(volatility, firm.times, myopic=True))
    if request.drift is None:
        process = replace(process, drift=Curve(firm.rate - firm.payout, firm.times, myopic=True))
    return Assessment(firm, process, infer_state(firm, process))
