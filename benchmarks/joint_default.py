"""`joint-default`: whole calibrations and losses, beside plain NumPy and SciPy.

The calibrations take the US financial firms if LATENT_CREDIT_TEST_DATA is set, and else as many
simulated ones.
"""

import csv
import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.peers.joint_default import plain_joint_fit, plain_losses, terminal_law
from benchmarks.rig.harness import Case, Target, at_scale, compare, peak_memory
from benchmarks.rig.timing import timed
from service.models.joint_default import MODEL
from service.models.joint_default.requests import DEFAULT_STARTS
from service.tables.files.inline import from_columns
from workers.handlers.common.outcome import Context, Outcome
from workers.jobs.operations import SINGLE_JOBS

Columns = dict[str, Any]

_FIELDS = ("drift", "volatility", "shock_variance", "shock_decay")
_COVER = 1.2


def cases() -> Iterator[Case]:
    source, banks = _monthly("three_banks_monthly.csv", "2007-12", 3, 24)
    # The baseline has the paper's model, in which new debt is a return.
    ours = timed(lambda: _run("calibrate", {"debt_changes": "returns"}, banks).fit.log_likelihood)
    name = f"Calibrate 3 {source} firms, 25 months"
    equity, debt = (np.reshape(banks[role], (25, 3)) for role in ("equity", "debt"))
    plain = timed(lambda: plain_joint_fit(np.arange(25) / 12, equity, debt, DEFAULT_STARTS))
    limit = Target(at_most=0.3, ratio=50)
    yield compare(name, ours, "a dense covariance and L-BFGS-B", plain, atol=0.01, target=limit)
    longer = _simulated(3, 240)
    yield at_scale("Calibrate 3 firms, 241 months", lambda: _run("calibrate", {}, longer))

    source, industry = _monthly("us_financials_daily.csv", "2004-12", 19, 120)
    yield Case(
        f"Calibrate 19 {source} firms, 120 months",
        timed(lambda: _run("calibrate", {}, industry)).seconds,
        target=Target(at_most=20),
    )

    name = "Loss and probabilities, a million scenarios of 100 firms"
    ours = timed(lambda: _expected_shortfall(1_000_000))
    peak = peak_memory(lambda: _expected_shortfall(1_000_000))
    law = terminal_law(_parameters(100), np.log(_COVER), 1.0)
    plain = timed(lambda: np.sort(plain_losses(*law, np.ones(100), 1_000_000))[-10_000:].mean())
    case = compare(name, ours, "NumPy, the loss alone", plain, rtol=0.02, target=Target(at_most=3))
    yield replace(case, peak_bytes=peak)


def _run(verb: str, body: dict[str, Any], columns: Columns | None = None) -> Outcome:
    data = {} if columns is None else {"data": {"dataset_id": "benchmark"}}
    request = getattr(MODEL, verb).request.model_validate(body | data)
    return SINGLE_JOBS[verb](MODEL, request, columns and from_columns(columns), Context(1))


def _parameters(size: int) -> np.ndarray:
    """Rows of μ, σ, η and δ."""
    ranges = np.array([[0.01, 0.05], [0.05, 0.08], [0.002, 0.008], [0.2, 3]])
    return np.random.default_rng(size).uniform(ranges[:, :1], ranges[:, 1:], (4, size))


def _firms(size: int) -> dict[str, Any]:
    firms = [
        {"name": f"F{k}", "asset_value": _COVER, "debt": 1, **dict(zip(_FIELDS, row, strict=True))}
        for k, row in enumerate(_parameters(size).T)
    ]
    return {"firms": firms, "rate": 0}


def _expected_shortfall(scenarios: int) -> float:
    portfolio = [{"name": f"F{k}", "exposure": 1} for k in range(100)]
    body = {"parameters": _firms(100), "portfolio": portfolio, "scenarios": scenarios}
    return _run("evaluate", body).tables["loss"]["expected_shortfall"][1]


def _simulated(size: int, months: int) -> Columns:
    return dict(_run("simulate", {"parameters": _firms(size), "steps": months}).tables["data"])


def _monthly(file: str, start: str, size: int, months: int) -> tuple[str, Columns]:
    """Month ends from `start`, date by date, of the firms that survived."""
    folder = os.environ.get("LATENT_CREDIT_TEST_DATA")
    if not folder:
        return "simulated", _simulated(size, months)
    with Path(folder, "data", "equity", file).open() as lines:
        ends = {(row["date"][:7], row["firm"]): row for row in csv.DictReader(lines)}
    rows = [ends[key] for key in sorted(ends) if key[0] >= start and key[1] != "LEH"]
    rows = rows[: size * (months + 1)]
    numbers = {"equity": "market_cap", "debt": "liabilities", "rate": "rate"}
    return "real", {
        "date": np.array([row["date"] for row in rows], dtype="datetime64[D]"),
        "name": [row["firm"] for row in rows],
        **{role: np.array([float(row[key]) for row in rows]) for role, key in numbers.items()},
    }
