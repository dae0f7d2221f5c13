"""`default-hazard`: fits beside the stated times of R's `glmer`, and a million rows and loans.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the simulated cases run.
"""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.rig.harness import Case, Target, at_scale, require_agreement
from benchmarks.rig.timing import timed
from service.models.default_hazard import MODEL
from service.models.default_hazard.requests import DefaultHazardCalibrate, DefaultHazardEvaluate
from service.models.kinds import KINDS
from service.tables.core.table import Table
from service.tables.files.inline import from_columns
from tests.support.runs import read_file
from workers.engines.common.control import no_progress
from workers.engines.default_hazard.inference import estimates_of
from workers.handlers.common.outcome import Context
from workers.handlers.default_hazard.calibration import fit_model
from workers.jobs import execution
from workers.jobs.results import result_json

DATA = {"dataset_id": "benchmark"}
GLMER = "glmer, as stated"
RATIOS = ["log_cover", "profit", "log_equity"]
# The name, the file, the covariates, and glmer's log-likelihood and seconds; then our target.
REAL = (
    ("Fit, the S&P counts", "sp_counts_1981_2000.csv", [], -196.1233, 0.18, 0.02),
    ("Fit, 77,000 firm-years", "us_firms_annual_1999_2018.csv", RATIOS, -2918.850, 48.0, 2.0),
)
GRADES = {"AA": -4.2, "A": -3.8, "BBB": -3.4, "BB": -2.9, "B": -2.2, "CCC": -1.3}


def cases() -> Iterator[Case]:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        for name, file, covariates, height, seconds, target in REAL:
            ours = timed(_fit(read_file(Path(folder) / "data/defaults" / file), covariates))
            require_agreement(name, ours.answer, height, atol=5e-4)
            yield Case(name, ours.seconds, "s", GLMER, seconds, Target(at_most=target))
    for rows, target in ((100_000, None), (1_000_000, Target(at_most=30))):
        yield at_scale(
            f"Calibration, {rows:,} firm-periods, 5 covariates", calibration(rows), target
        )
    for loans, target in ((100_000, None), (1_000_000, Target(at_most=10))):
        yield at_scale(
            f"Loss and allowance, {loans:,} loans, 3 scenarios", provision(loans), target
        )


def _fit(table: Table, covariates: list[str]) -> Callable[[], float]:
    """The estimates with their intervals, from arrays."""
    request = DefaultHazardCalibrate.model_validate({"data": DATA, "covariates": covariates})
    inputs: Any = MODEL.prepare(request, table)

    def fit() -> float:
        found = fit_model(request, inputs, "independent", no_progress)[1]
        estimates_of(found, robust=True)
        return found.point.log_likelihood

    return fit


def calibration(rows: int) -> Callable[[], object]:
    """From a table to every table of the result."""
    coefficients = {f"x{k}": 0.1 * k for k in range(1, 6)}
    parameters = {"intercepts": -2.6, "coefficients": coefficients, "loading": 0.3}
    body = {"parameters": parameters, "periods": 40, "obligors": rows // 40}
    drawn = execution.simulate(MODEL, MODEL.simulate.request.model_validate(body), None, Context(1))
    table = from_columns(drawn.tables["data"])
    request = DefaultHazardCalibrate.model_validate({"data": DATA, "covariates": [*coefficients]})
    return lambda: execution.calibrate(MODEL, request, Table(table.columns, table.rows), Context(0))


def provision(loans: int) -> Callable[[], object]:
    """From a book's table to the result's JSON, with bands and with a row for each loan."""
    random = np.random.default_rng(1)
    borrowers = random.integers(0, loans // 2, loans)
    book = from_columns(
        {
            "borrower": np.char.add("B", borrowers.astype(str)),
            "rating": np.array(list(GRADES))[borrowers % len(GRADES)],
            "EAD": random.lognormal(10, 1.2, loans),
            "LGD": random.uniform(0.2, 0.7, loans),
            "maturity": random.uniform(0.1, 30, loans),
            "effective_rate": random.uniform(0.01, 0.12, loans),
            "amortisation": random.choice(["bullet", "linear"], loans),
            "stage": random.choice([1, 2, 3], loans, p=[0.9, 0.08, 0.02]),
        }
    )
    paths = {
        "scenario": np.repeat(["good", "base", "bad"], 3),
        "time": np.tile([1, 2, 3], 3),
        "spread": np.array([1.2, 1.1, 1.2, 1.6, 1.7, 1.7, 3.5, 3.0, 2.2]),
    }
    parameters = {"intercepts": GRADES, "coefficients": {"spread": 0.3}, "loading": 0.25}
    parameters["covariate_ranges"] = {"spread": {"mean": 1.7, "lowest": 1, "highest": 4}}
    request = DefaultHazardEvaluate.model_validate(
        {
            "parameters": parameters,
            "covariance": {"names": ["loading"], "matrix": [[0.002]]},
            "portfolio": DATA,
            "macro_scenarios": DATA,
        }
    )

    def evaluate() -> bytes:
        tables = {
            "portfolio": Table(book.columns, book.rows),
            "macro_scenarios": from_columns(paths),
        }
        attached = KINDS["default-hazard.evaluate"].read_attached(request, tables)
        outcome = execution.evaluate(MODEL, request, None, Context(0, attached=attached))
        return result_json(outcome, request, 0, "")

    return evaluate
