"""The method `two_equation`, on the last row and on each."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.inputs.maturity import Request
from service.models.structural.requests import StructuralCalibrate
from service.schemas.notices import Notice
from workers.engines.common.merton.constants import Constants
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.firms import Firms
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.process import Curve, Process
from workers.engines.structural.state import infer_state
from workers.engines.structural.two_equations import solve_each_row, solve_two_equations


def solve(
    request: StructuralCalibrate, inputs: Sequence[StructuralInputs], firms: Firms
) -> tuple[Constants, list[list[Notice]]]:
    """At the equity volatility that is given, or else at its history's; and the warnings."""
    given = [math.nan if x.equity_volatility is None else x.equity_volatility[-1] for x in inputs]
    robust = request.intervals == "robust"
    found = solve_two_equations(firms, np.array(given), request.drift, robust)
    cells = zip(given, found.equity_volatility.tolist(), found.other.tolist(), strict=True)
    return found.constants, [list(_notices(*own)) for own in cells]


def _notices(given: float, used: float, other: float) -> Iterator[Notice]:
    if math.isnan(given):
        yield Notice(
            code="equity_volatility_estimated",
            message=f"With no column equity_volatility, that of the history was used: "
            f"{used:.4g}. The intervals hold its sampling error alone.",
        )
    else:
        message = "The equity volatility is taken as exact, so no figure has an interval."
        yield Notice(code="no_std_errors", message=message)
    if not math.isnan(other):
        message = (
            f"A volatility of {other:.4g}, with assets just above the barrier, "
            "solves the two equations too. The higher one is reported."
        )
        yield Notice(code="several_solutions", message=message)


def solved_history(
    request: Request, inputs: StructuralInputs, firm: Firm, last: Process
) -> Assessment | None:
    """Each row at its own solution, where a column gives each its own equity volatility."""
    if inputs.equity_volatility is None or len(firm.times) == 1:
        return None
    assert isinstance(request, StructuralCalibrate)
    solved = solve_each_row(firm, inputs.equity_volatility)
    volatility = np.where(np.isnan(solved), last.volatility.values, solved)
    process = replace(last, volatility=Curve(volatility, firm.times, myopic=True))
    if request.drift is None:
        process = replace(process, drift=Curve(firm.rate - firm.payout, firm.times, myopic=True))
    return Assessment(firm, process, infer_state(firm, process))
