"""Requests that the tests share."""

from tests.support.runs import run

PARAMETERS = {"reversion_speed": 1, "long_run_mean": 5, "volatility": 1, "correlation": 0.25}


def calibrate(columns, **options):
    return run("correlated-diffusion.calibrate", {"data": {"columns": columns}, **options})


def evaluate(parameters=PARAMETERS, **options):
    return run("correlated-diffusion.evaluate", {"parameters": parameters, **options})


def simulate(parameters=PARAMETERS, **options):
    body = {"parameters": parameters, "periods_per_year": 4, "seed": 1, **options}
    return run("correlated-diffusion.simulate", body)


def drawn(parameters=PARAMETERS, **options):
    return simulate(parameters, **options)["tables"]["data"]


def wide(columns):
    """The long table of a simulation, with one column for each name."""
    names = list(dict.fromkeys(columns["name"]))
    series = {name: columns["value"][k :: len(names)] for k, name in enumerate(names)}
    return {"time": columns["time"][:: len(names)], **series}
