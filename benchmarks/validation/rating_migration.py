"""The figures of docs/models/rating-migration.md, as Markdown tables.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the studies run.
"""

import json
import os
from pathlib import Path

import numpy as np

from benchmarks.validation.counting_process import clustered, coverage, study
from benchmarks.validation.markdown import Rows, print_table
from service.models.rating_migration.examples import SIMULATE
from tests.support.backtests import scores
from tests.support.results import rows_of
from tests.support.runs import run

SP = "data/ratings/sovereign_sp.csv"
CORPORATES = "data/ratings/sp_corporate_1985_2017.csv"
ONE = {"regimes": 1}
DYNAMICS = {
    "One regime": ONE,
    "Two regimes": {"regimes": 2},
    "Cycle": {"dynamics": "cycle"},
}
GENERATOR = [[-0.11, 0.1, 0.01], [0.12, -0.2, 0.08], [0, 0, 0]]
STEADY = {"ratings": ["BB", "B", "D"], "generators": [GENERATOR]}
SMALL = {"parameters": STEADY, "years": 30, "portfolio_size": 800, "entry_rate": 40}
LOADINGS = {"upgrade": -0.2, "downgrade": 0.55, "default": 0.55}
CYCLE = SMALL | {"parameters": STEADY | {"loadings": LOADINGS, "persistence": 0.92}}
WORLDS = clustered(SMALL, 0.15)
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
    body = FITS[0][2] | {"horizons": [1, 5], "intervals": "hessian"}
    result = run("rating-migration.calibrate", body, folder / SP)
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


def corporates(folder: Path) -> Rows:
    yield "Model", "RMSE of the count", "Log score", "Years in the 90% band"
    window = {"months": 48, "expanding": True, "ends": [f"{y}-12-31" for y in range(2003, 2016)]}
    for title, options in DYNAMICS.items():
        calibrate = {"data": {"start": "1999-01-01"}, **options}
        body = {"calibrate": calibrate, "window": window, "level": 0.9, "seed": 1}
        result = run("rating-migration.backtest", body, folder / CORPORATES)
        found, total = scores(result), result["summary"]["log_score_sum"]
        held = f"{13 * found['coverage']['value']:.0f} of 13"
        yield title, f"{found['rmse']['value']:.1f}", f"{total:.1f}", held


def cycle_study(replications: int) -> Rows:
    """The loadings and the persistence, with the coverage of both kinds of interval."""
    yield "Estimate", "True", "Mean", "Sd", "Coverage, `hessian`", "Coverage, `robust`"
    body = {"simulate": CYCLE, "replications": replications, "seed": 1}
    studies = (
        run("rating-migration.study", body | {"calibrate": {"intervals": intervals}})
        for intervals in ("hessian", "robust")
    )
    for rows in zip(*(rows_of(each["tables"]["recovery"]) for each in studies), strict=True):
        if (name := rows[0]["name"]).endswith(("loading", "persistence")):
            figures = (rows[0][column] for column in ("true", "mean", "std"))
            yield f"`{name}`", *figures, *(f"{row['coverage']:.0%}" for row in rows)


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        print_table("One regime beside msm", beside_msm(Path(folder)))
        print_table("Sovereign ratings", sovereigns(Path(folder)))
        print_table("Backtests of the corporates", corporates(Path(folder)))
    rows = study("rating-migration", SIMULATE, 400)
    hidden = (row for row in rows if not str(row[0]).startswith("`rate"))
    print_table("Study of two regimes", hidden, digits=3)
    print_table("Study of the cycle", cycle_study(60), digits=3)
    print_table("One regime in wrong worlds", coverage("rating-migration", WORLDS, ONE, 200))


if __name__ == "__main__":
    main()
