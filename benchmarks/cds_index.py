"""`cds-index`: whole calibrations, and the engine's parts beside plain NumPy and SciPy.

The quotes are iTraxx's of 2007 to 2012 if LATENT_CREDIT_TEST_DATA is set, and else as many
simulated ones.
"""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.peers.cds_index import plain_default_count, plain_filter
from benchmarks.rig.harness import Case, Target, at_scale, compare
from benchmarks.rig.timing import timed
from service.models.cds_index import MODEL
from service.models.cds_index.requests import CdsIndexCalibrate, CdsIndexEvaluate
from service.tables.files.inline import from_columns
from workers.engines.cds_index.default_count import default_count
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.likelihood import log_likelihood
from workers.engines.cds_index.pricing import Index
from workers.engines.cds_index.quotes import Quotes
from workers.engines.cds_index.simulation import simulate_history
from workers.engines.common.arrays import Vector
from workers.handlers.cds_index import evaluate
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs.execution import calibrate

ROWS, PERIODS_PER_YEAR = 1177, 250
ITRAXX = "data/spreads/itraxx_main_5y_2007-11_2012-06.csv"
INDEX = Index(125, 0.4, np.array([5.0]), np.array([3.0]))
ECONOMY = Economy(
    np.array([[-0.15, 0.15, 0], [0.1, -0.38, 0.28], [0, 0.05, -0.05]]),
    np.array([1e-4, 4e-4, 0.018]),
    0.65,
)
BELIEF = np.array([0.6, 0.3, 0.1])
# All but the simulated forecast, which has a case of its own.
TABLES = ("path", "regimes", "term_structure", "diagnostics", "qq")


def cases() -> Iterator[Case]:
    source, spreads = _spreads()
    steps, defaults = np.full(ROWS - 1, 1 / PERIODS_PER_YEAR), np.zeros(ROWS)
    quotes = Quotes(INDEX, spreads[:, None], steps, defaults, np.ones(ROWS - 1, bool))
    chain = ECONOMY.switching, ECONOMY.intensities
    yield compare(
        f"Log-likelihood, 3 regimes, {ROWS:,} quotes",
        timed(lambda: log_likelihood(quotes, ECONOMY)),
        "NumPy and brentq",
        timed(lambda: plain_filter(spreads, steps, defaults, *chain, ECONOMY.signal)[0].sum()),
        atol=1e-5,
    )
    yield compare(
        "Law of the defaults, 125 names, 5 years",
        timed(lambda: default_count(ECONOMY, BELIEF, 125, 5)),
        "scipy.linalg.expm",
        timed(lambda: plain_default_count(*chain, BELIEF, 125, 5)),
        atol=1e-12,
    )
    for regimes, limit in ((2, 1.0), (3, 5.0)):
        yield Case(
            f"Calibrate {regimes} regimes, {ROWS:,} {source} quotes, all starts",
            timed(lambda regimes=regimes: _calibrate(spreads, regimes)).seconds,
            target=Target(at_most=limit),
        )
    more = _simulated(10 * ROWS)
    yield at_scale(f"Calibrate 2 regimes, {len(more):,} quotes", lambda: _calibrate(more, 2))
    yield Case(
        "Forecast of the spread, 6 horizons to 10 years", timed(_evaluation(["forecast"])).seconds
    )
    yield Case(
        "Evaluate 125 names with their own spreads and exposures, all tables",
        timed(_evaluation(None, 125)).seconds,
        target=Target(at_most=1.0),
    )
    for names in (10_000, 100_000):
        yield at_scale(f"Loss of {names:,} names that differ", _evaluation(["loss"], names))


def _evaluation(tables: list[str] | None, names: int = 0) -> Callable[[], Outcome]:
    spreads, exposures = np.random.default_rng(1).uniform([0.002, 1], [0.05, 9], (names, 2)).T
    portfolio = [
        {"name": str(k), "exposure": exposures[k], "spread": spreads[k]} for k in range(names)
    ]
    parameters = {
        "switching": ECONOMY.switching.tolist(),
        "intensities": ECONOMY.intensities.tolist(),
        "signal": ECONOMY.signal,
        "initial": BELIEF.tolist(),
    }
    body = {"parameters": parameters, "horizon": 5, "portfolio": portfolio or None}
    request = CdsIndexEvaluate.model_validate(body)
    return lambda: evaluate(request, None, Context(seed=0, tables=tables))


def _spreads() -> tuple[str, Vector]:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        in_bp = np.loadtxt(Path(folder, ITRAXX), delimiter=",", skiprows=1, usecols=1)
        return "iTraxx", in_bp / 1e4
    return "simulated", _simulated(ROWS)


def _simulated(rows: int) -> Vector:
    random = np.random.default_rng(1)
    path = simulate_history(ECONOMY, INDEX, BELIEF, rows - 1, 1 / PERIODS_PER_YEAR, random)
    return path.spreads[:, 0]


def _calibrate(spreads: Vector, regimes: int) -> Outcome:
    data = {"dataset_id": "quotes", "periods_per_year": PERIODS_PER_YEAR}
    request = CdsIndexCalibrate.model_validate({"data": data, "regimes": regimes})
    return calibrate(
        MODEL, request, from_columns({"spread": spreads}), Context(seed=0, tables=TABLES)
    )
