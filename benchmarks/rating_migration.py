"""`rating-migration`: calibrations of simulated histories, beside transitionMatrix, and bonds.

A calibration runs from a table of symbols to the result's tables. The peer has no estimator of a
constant generator, so the two sides are compared on the matrix of migration over all 30 years,
which they estimate in different ways: they must agree within sampling error.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks.harness import Case, Target, at_scale, compare, run_peer
from benchmarks.timing import timed
from service.models.rating_migration import MODEL, examples
from service.tables.core.table import Table
from service.tables.files.inline import from_columns
from service.tables.selection.clock import DAYS_PER_YEAR
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs.operations import SINGLE_JOBS

CYCLE = examples.SIMULATE["parameters"]
RATINGS = CYCLE["ratings"]
STEADY = CYCLE | {"switching": [[0]], "generators": CYCLE["generators"][:1]}
YEARS = 30
MEGABYTE = 1e6


def cases() -> Iterator[Case]:
    steady = _histories(STEADY, 100_000)
    ours = timed(_calibration(steady, regimes=1))
    yield compare(
        "One regime, 100,000 rows",
        ours,
        "transitionMatrix 0.5.1",
        run_peer("rating_migration", **_numbered(steady)),
        atol=0.03,
        target=Target(at_most=0.2, ratio=50),
    )
    larger = _calibration(_histories(STEADY, 1_000_000), regimes=1)
    yield at_scale("One regime, 1,000,000 rows", larger, Target(at_most=10 * ours.seconds))
    usual, large = _histories(CYCLE, 100_000), _histories(CYCLE, 1_000_000)
    two = at_scale("Two regimes, 100,000 rows", _calibration(usual), Target(at_most=5.0))
    yield two
    yield Case(
        "Its peak memory", two.peak_bytes or 0, "bytes", target=Target(at_most=500 * MEGABYTE)
    )
    tenfold = Target(at_most=10 * two.value)
    yield at_scale("Two regimes, 1,000,000 rows", _calibration(large), tenfold)

    bonds = [
        {"rating": RATINGS[k % 7], "coupon": 5, "principal": 100, "maturity": 1 + k / 10}
        for k in range(100)
    ]
    body = {"parameters": CYCLE, "bonds": bonds, "rate": 0.03, "scenarios": 100_000}
    yield at_scale("100 bonds, 100,000 scenarios", lambda: _run("evaluate", body))


def _run(verb: str, body: dict[str, Any], table: Table | None = None) -> Outcome:
    return SINGLE_JOBS[verb](MODEL, getattr(MODEL, verb).request(**body), table, Context(seed=1))


def _histories(parameters: dict[str, Any], rows: int) -> Table:
    """The first so many rows, which are by issuer, less the last issuer's, which are cut short."""
    body = {"parameters": parameters, "years": YEARS, "portfolio_size": rows // 3}
    data = _run("simulate", body).tables["data"]
    whole = np.flatnonzero(data["name"][:rows] != data["name"][rows])
    return from_columns({role: column[whole] for role, column in data.items()})


def _calibration(table: Table, **fields: Any) -> Callable[[], np.ndarray]:
    body = {"data": {"dataset_id": "simulated"}, "horizons": [YEARS], **fields}

    def calibrate() -> np.ndarray:
        # A new table has no cache, so the histories are read every time.
        outcome = _run("calibrate", body, Table(table.columns, table.rows))
        return outcome.tables["transition_matrix"]["probability"].reshape(len(RATINGS), -1)

    return calibrate


def _numbered(table: Table) -> dict[str, np.ndarray]:
    dates, ratings = table.columns["date"].dates(), table.text("rating")
    return {
        "issuers": table.text("name").codes,
        "times": (dates - dates.min()).astype(float) / DAYS_PER_YEAR,
        "ratings": ratings.spread([RATINGS.index(label) for label in ratings.labels], 0),
    }
