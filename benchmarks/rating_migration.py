"""`rating-migration`: calibrations of simulated histories, and books of loans.

A calibration runs from a table of symbols to the result's tables. It has no peer: the package
transitionMatrix has none of these estimators.
"""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.rig.harness import Case, Target, at_scale
from service.models.rating_migration import MODEL, examples
from service.tables.core.table import Table
from service.tables.files.inline import from_columns
from tests.support.runs import read_file
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs.operations import SINGLE_JOBS

CYCLE = examples.SIMULATE["parameters"]
RATINGS = CYCLE["ratings"]
STEADY = CYCLE | {"switching": [[0]], "generators": CYCLE["generators"][:1]}
MACRO_CYCLE = STEADY | {
    "loadings": {"upgrade": -0.2, "downgrade": 0.5, "default": 0.5},
    "persistence": 0.92,
    "coefficients": {"spread": {"upgrade": -0.1, "downgrade": 0.3, "default": 0.3}},
    "covariate_ranges": {"spread": {"mean": 0, "lowest": -2, "highest": 2}},
}
YEARS = 30


def cases() -> Iterator[Case]:
    for name, parameters, regimes, limit in (
        ("One regime", STEADY, 1, 0.2),
        ("Two regimes", CYCLE, 2, 5.0),
    ):
        for rows in (100_000, 1_000_000):
            fit = _calibration(_histories(parameters, rows), regimes=regimes)
            yield (case := at_scale(f"{name}, {rows:,} rows", fit, Target(at_most=limit)))
            limit = 10 * case.value

    bonds = [
        {"rating": RATINGS[k % 7], "coupon": 5, "principal": 100, "maturity": 1 + k / 10}
        for k in range(100)
    ]
    body = {"parameters": CYCLE, "bonds": bonds, "rate": 0.03, "scenarios": 100_000}
    yield at_scale("100 bonds, 100,000 scenarios", lambda: _run("evaluate", body))
    yield from cycle_cases()
    yield from book_cases()


def cycle_cases() -> Iterator[Case]:
    """On S&P's corporates where the real data is at hand, and on simulated year ends."""
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        table = read_file(Path(folder, "data/ratings/sp_corporate_1985_2017.csv"))
        data = {"dataset_id": "corporates", "start": "1999-01-01"}
        fit = _calibration(table, data=data, dynamics="cycle", horizons=[1])
        yield at_scale("The cycle, S&P's corporates from 1999", fit, Target(at_most=5.0))
    body = {"parameters": MACRO_CYCLE | {"period_years": 1, "persistence": 0.4}, "years": 20}
    body |= {"observation": "snapshots", "start_date": "1999-12-31", "portfolio_size": 5_000}
    table = from_columns(_run("simulate", body).tables["data"])
    fit = _calibration(table, observation="snapshots", dynamics="cycle")
    yield at_scale("The cycle, 5,000 issuers at 21 year ends", fit)


def book_cases() -> Iterator[Case]:
    """From the tables of loans and of scenarios to the allowance and the loss."""
    smaller = at_scale("100,000 loans, three scenarios", provision(100_000))
    yield smaller
    limit = Target(at_most=min(10.0, 10 * smaller.value))
    yield at_scale("1,000,000 loans, three scenarios", provision(1_000_000), limit)


def provision(count: int) -> Callable[[], Outcome]:
    random = np.random.default_rng(1)
    tables = {
        "portfolio": from_columns(
            {
                "rating": np.array(RATINGS[:-1], object)[random.integers(7, size=count)],
                "exposure": random.lognormal(10, 1, count),
                "recovery": random.uniform(0.2, 0.7, count),
                "maturity": random.uniform(0.1, 15, count),
                "effective_rate": random.uniform(0.01, 0.1, count),
                "stage": random.integers(1, 3, count),
            }
        ),
        "macro_scenarios": from_columns(
            {
                "scenario": np.repeat(np.array(["base", "adverse", "severe"], object), 12),
                "time": np.tile(np.arange(1, 13) / 4, 3),
                "spread": np.outer([0, 1, 2], np.sin(np.arange(1, 13) / 4)).ravel(),
            }
        ),
    }
    named = {field: {"dataset_id": field} for field in tables}
    request = MODEL.evaluate.request.model_validate({"parameters": MACRO_CYCLE, **named})

    def evaluate() -> Outcome:
        fresh = {field: Table(table.columns, table.rows) for field, table in tables.items()}
        attached = {field: MODEL.readers[field](request, table) for field, table in fresh.items()}
        return SINGLE_JOBS["evaluate"](MODEL, request, None, Context(seed=1, attached=attached))

    return evaluate


def _run(verb: str, body: dict[str, Any], table: Table | None = None) -> Outcome:
    return SINGLE_JOBS[verb](MODEL, getattr(MODEL, verb).request(**body), table, Context(seed=1))


def _histories(parameters: dict[str, Any], rows: int) -> Table:
    """The first so many rows, which are by issuer, less the last issuer's, which are cut short."""
    body = {"parameters": parameters, "years": YEARS, "portfolio_size": rows // 3}
    data = _run("simulate", body).tables["data"]
    whole = np.flatnonzero(data["name"][:rows] != data["name"][rows])
    return from_columns({role: column[whole] for role, column in data.items()})


def _calibration(table: Table, **fields: Any) -> Callable[[], Outcome]:
    body = {"data": {"dataset_id": "simulated"}, "horizons": [YEARS], **fields}

    # A new table has no cache, so the histories are read every time.
    return lambda: _run("calibrate", body, Table(table.columns, table.rows))
