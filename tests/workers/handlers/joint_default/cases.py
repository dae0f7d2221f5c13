"""Requests that the handler's tests share."""

from service.models.joint_default.examples import SIMULATE
from tests.support.runs import run

PARAMETERS = SIMULATE["parameters"]


def simulated(steps=36, **fields):
    body = {"parameters": PARAMETERS, "steps": steps, "seed": 1} | fields
    return run("joint-default.simulate", body)["tables"]["data"]


def rows_where(columns, keep):
    """The rows for which `keep(name, month)` holds."""
    kept = [keep(n, round(12 * t)) for n, t in zip(columns["name"], columns["time"], strict=True)]
    return {
        header: [cell for cell, chosen in zip(cells, kept, strict=True) if chosen]
        for header, cells in columns.items()
    }


def with_firms(**fields):
    return PARAMETERS | {"firms": [firm | fields for firm in PARAMETERS["firms"]]}


def calibrate(columns, **fields):
    return run("joint-default.calibrate", {"data": {"columns": columns}} | fields)


def evaluate(parameters=PARAMETERS, **fields):
    return run("joint-default.evaluate", {"parameters": parameters, "seed": 1} | fields)
