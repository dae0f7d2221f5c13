"""Writes the simulated bank of docs/provision.md into examples/provision."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from service.models.rating_migration import MODEL
from service.models.rating_migration.examples import SIMULATE
from workers.handlers.common.outcome import Context
from workers.handlers.rating_migration import simulate

FOLDER = Path(__file__).parent.parent / "examples" / "provision"
COVARIATE = "unemployment_change"
TRUTH = {
    "ratings": SIMULATE["parameters"]["ratings"],
    "generators": SIMULATE["parameters"]["generators"][:1],
    "period_years": 1,
    "loadings": {"upgrade": -0.2, "downgrade": 0.3, "default": 0.3},
    "persistence": 0.4,
    "coefficients": {COVARIATE: {"upgrade": -0.15, "downgrade": 0.25, "default": 0.35}},
    "covariate_ranges": {COVARIATE: {"mean": 0, "lowest": -2.5, "highest": 2.5}},
}
SCENARIOS = {"base": (0.0, 0.0, 0.0), "adverse": (2.0, 1.5, 0.0), "benign": (-1.0, -0.5, 0.0)}
LOANS = 500


def main() -> None:
    request = MODEL.simulate.request.model_validate(
        {"parameters": TRUTH, "observation": "snapshots", "start_date": "1999-12-31", "years": 25}
        | {"portfolio_size": 400, "entry_rate": 14, "withdrawal_rate": 0.02}
    )
    data = simulate(request, Context(seed=1)).tables["data"]  # type: ignore[arg-type]
    rated = np.ma.getmaskarray(data[COVARIATE])
    names, dates, ratings = (data[role][rated] for role in ("name", "date", "rating"))
    _write("ratings", {"borrower": names, "date": dates, "rating": ratings})
    _write("economy", {"date": data["date"][~rated], COVARIATE: data[COVARIATE][~rated].round(2)})
    _write(
        "scenarios",
        {
            "scenario": np.repeat(list(SCENARIOS), 3),
            "date": [f"{year}-12-31" for year in (2025, 2026, 2027)] * len(SCENARIOS),
            COVARIATE: np.ravel(list(SCENARIOS.values())),
        },
    )
    today = (dates == dates.max()) & (ratings != "NR")
    _write("loans", _loans(names[today], ratings[today]))


def _loans(names: np.ndarray, ratings: np.ndarray) -> dict[str, Any]:
    random = np.random.default_rng(1)
    owners = np.sort(random.integers(len(names), size=LOANS))
    watched = np.isin(ratings[owners], ("B", "CCC")) & (random.random(LOANS) < 0.7)
    return {
        "loan_id": [f"L{number:03}" for number in range(1, LOANS + 1)],
        "borrower": names[owners],
        "rating": ratings[owners],
        "EAD": 1000 * np.ceil(random.lognormal(5.5, 0.8, LOANS)).astype(int),
        "LGD": random.choice(["25%", "45%", "60%"], LOANS),
        "maturity": random.uniform(0.5, 8, LOANS).round(1),
        "effective_rate": [f"{rate:.1f}%" for rate in random.uniform(3, 8, LOANS)],
        "amortisation": random.choice(["bullet", "linear"], LOANS),
        "stage": np.where(ratings[owners] == "D", 3, 1 + watched),
    }


def _write(name: str, columns: Mapping[str, Any]) -> None:
    with (FOLDER / f"{name}.csv").open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerows([columns, *zip(*columns.values(), strict=True)])


if __name__ == "__main__":
    main()
