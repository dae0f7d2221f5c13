"""The figures of docs/models/rating-migration.md, as Markdown tables.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the study runs.
"""

import json
import os
from pathlib import Path

import numpy as np

from benchmarks.validation.counting_process import study
from benchmarks.validation.markdown import Rows, print_table
from service.models.rating_migration.examples import SIMULATE
from tests.support.runs import run

SP = "data/ratings/sovereign_sp.csv"
UNTIL = {"until": "2015-12-31"}
POOLED = {"pool_agencies": True, "skip_unknown": True}
FITS = [
    ("S&P", SP, UNTIL | {"regimes": 1}),
    ("S&P", SP, UNTIL | {"regimes": 2}),
    ("S&P", SP, UNTIL | {"regimes": 3}),
    ("S&P, `free`", SP, UNTIL | {"regimes": 2, "structure": "free"}),
    ("Moody's", "data/ratings/sovereign_moodys.csv", {"regimes": 1}),
    ("Moody's", "data/ratings/sovereign_moodys.csv", {"regimes": 2}),
    ("Four agencies, pooled", "data/ratings/sovereign_all_agencies.csv", POOLED | {"regimes": 1}),
    ("Four agencies, pooled", "data/ratings/sovereign_all_agencies.csv", POOLED | {"regimes": 2}),
]


def beside_msm(folder: Path) -> Rows:
    reference = json.loads((folder / "reference/rating-migration.json").read_text())
    result = run("rating-migration.calibrate", FITS[0][2] | {"horizons": [1, 5]}, folder / SP)
    matrices = np.reshape(result["tables"]["transition_matrix"]["probability"], (2, 8, 8))
    seen = np.array(reference["counts"]) > 0
    errors = [row["std_error"] for row in result["estimates"]]
    yield "Figure", "Largest gap"
    for name, ours, theirs in (
        ("Log-likelihood", result["fit"]["log_likelihood"], reference["loglik"]),
        ("Generator", result["parameters"]["generators"][0], reference["generator"]),
        ("Standard errors", errors, np.array(reference["generator_se"])[seen]),
        ("Matrices at 1 and 5 years", matrices, [reference["P_1y"], reference["P_5y"]]),
    ):
        yield name, f"{np.abs(np.subtract(ours, theirs)).max():.0e}"


def sovereigns(folder: Path) -> Rows:
    names = ("q12", "q21", "downgrade_multiplier2", "upgrade_multiplier2")
    yield "Data", "Regimes", "Log-likelihood", "AIC", "BIC", "q12", "q21", "Down", "Up"
    for title, file, body in FITS:
        result = run("rating-migration.calibrate", body, folder / file)
        fit = (f"{result['fit'][name]:.2f}" for name in ("log_likelihood", "aic", "bic"))
        found = {row["name"]: row["value"] for row in result["estimates"] if body["regimes"] == 2}
        yield title, body["regimes"], *fit, *(found.get(name, "") for name in names)


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        print_table("One regime beside msm", beside_msm(Path(folder)))
        print_table("Sovereign ratings", sovereigns(Path(folder)))
    print_table("Study of two regimes", study("rating-migration", SIMULATE, 400), digits=3)


if __name__ == "__main__":
    main()
