from functools import cache

import pytest

from service.schemas.problems import ProblemError
from tests.support.runs import run

TWO = {"switching": [[-0.3, 0.3], [0.6, -0.6]], "intensities": [0.004, 0.04], "signal": 0.6}
THREE = {
    "switching": [[-0.3, 0.3, 0], [0.5, -0.9, 0.4], [0, 0.7, -0.7]],
    "intensities": [0.002, 0.02, 0.09],
    "signal": 0.5,
}
CURVE = {"maturities": {"10Y": 10, "3Y": 3, "5Y": 5}, "risk_premium": [2, 2.5, 3], "rate": 0.02}


def simulate(parameters=TWO, **fields):
    body = {"parameters": parameters, "steps": 260, "periods_per_year": 52, "seed": 1} | fields
    return run("cds-index.simulate", body)


def calibrate(columns, **fields):
    return run("cds-index.calibrate", {"data": {"columns": columns}} | fields)


def evaluate(columns=None, parameters=TWO, **fields):
    data = {"data": {"columns": columns}} if columns else {}
    return run("cds-index.evaluate", {"parameters": parameters} | data | fields)


@cache
def weekly():
    return simulate()["tables"]["data"]


def dated(spreads, **columns):
    dates = [f"2024-01-{day:02}" for day in range(1, len(spreads) + 1)]
    return {"date": dates, "spread_bp": spreads, **columns}


def estimates(result):
    return {estimate["name"]: estimate for estimate in result["estimates"]}


def warnings(result):
    return {warning["code"]: warning["message"] for warning in result["warnings"]}


def refusal(operation, *arguments, **fields):
    with pytest.raises(ProblemError) as caught:
        operation(*arguments, **fields)
    return caught.value.problem
