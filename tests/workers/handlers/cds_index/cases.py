from functools import cache

from tests.support.runs import run

ITRAXX = "data/spreads/itraxx_main_5y_2007-11_2012-06.csv"
CDX = "data/spreads/cdx_ig_term_structure.csv"
MATURITIES = {"3Y": 3, "5Y": 5, "7Y": 7, "10Y": 10}
PAPERS_BOUNDS = {
    "q12": [0.002, None],
    "q21": [0.004, None],
    "lambda1": [0.001, 0.004],
    "lambda2": [None, 0.09],
}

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
    return run("cds-index.calibrate", {"data": {"columns": columns}, "horizons": [1]} | fields)


def evaluate(columns=None, parameters=TWO, **fields):
    data = {"data": {"columns": columns}} if columns else {}
    return run("cds-index.evaluate", {"parameters": parameters, "horizons": [1]} | data | fields)


@cache
def weekly():
    return simulate()["tables"]["data"]


def dated(spreads, **columns):
    dates = [f"2024-01-{day:02}" for day in range(1, len(spreads) + 1)]
    return {"date": dates, "spread_bp": spreads, **columns}
