"""Simulated histories, and short ways to run `default-hazard`."""

from tests.support.runs import run

GRADES = {"intercepts": {"BB": -2.4, "B": -1.7}, "loading": 0.3, "persistence": 0.6}
MACRO = GRADES | {"coefficients": {"spread": 0.2}, "shared_covariates": ["spread"]}
FIRMS = {"intercepts": -1.8, "coefficients": {"score": -0.5}, "loading": 0.3}


def history(parameters, periods=20, obligors=500, seed=2):
    body = {"parameters": parameters, "periods": periods, "obligors": obligors, "seed": seed}
    return run("default-hazard.simulate", body)["tables"]["data"]


def calibrate(columns, data=None, **options):
    return run(
        "default-hazard.calibrate", {"data": {"columns": columns, **(data or {})}, **options}
    )


def evaluate(source, **options):
    """`source` is a calibration's result, or parameters."""
    if "provenance" not in source:
        return run("default-hazard.evaluate", {"parameters": source, **options})
    body = {"parameters": {"job_id": "fit"}, **options}
    return run("default-hazard.evaluate", body, calibration=source)
