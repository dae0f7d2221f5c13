"""The figures of docs/models/counting-process.md, as Markdown tables.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the studies run.
"""

import json
import os
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.validation.markdown import Rows, print_table
from service.models.counting_process.examples import SIMULATE
from tests.support.results import rows_of
from tests.support.runs import run

GAMMA = {
    "parameters": {"types": [f"sector {k}" for k in range(100)], "shape": 3, "rate": 6},
    "years": 20,
}
INTERVALS = ("hessian", "robust")
CONSTANT = {"parameters": {"switching": [[0]], "rates": [[0.02]]}, "exposure": 2000, "years": 30}
CYCLE = CONSTANT | {
    "parameters": {"switching": [[-0.25, 0.25], [0.5, -0.5]], "rates": [[0.01], [0.05]]},
    "exposure": 400,
    "years": 50,
}


def clustered(simulate: dict[str, Any], correlation: float) -> dict[str, Any]:
    wrong = simulate | {"asset_correlation": correlation}
    return {"As the model says": simulate, f"Asset correlation {correlation}": wrong}


def coal(folder: Path) -> Rows:
    file = folder / "data/ratings/coal_disasters.csv"
    reference = json.loads((folder / "reference/counting-process.json").read_text())
    fixed, fit = reference["fixed"], reference["fit"]
    rates = [[rate] for rate in fixed["lambda"]]
    parameters = {"switching": fixed["Q"], "rates": rates, "initial": fixed["delta"]}
    given = run("counting-process.evaluate", {"parameters": parameters}, file)
    best = run("counting-process.calibrate", {"initial": "estimated"}, file)
    found = {row["name"]: row["value"] for row in best["estimates"]}
    yield "Figure", "Ours", "HiddenMarkov"
    for name, *pair in (
        ("Log-likelihood at given parameters", given["fit"]["log_likelihood"], fixed["loglik"]),
        ("Highest log-likelihood", best["fit"]["log_likelihood"], fit["loglik"]),
        ("Calm rate", found["rate1"], fit["lambda"][1]),
        ("Stressed rate", found["rate2"], fit["lambda"][0]),
        ("Rate of leaving stress", found["q21"], fit["Q"][0][1]),
    ):
        yield name, *(f"{value:.7f}" for value in pair)
    for kind in ("filtered", "smoothed"):
        ours = given["tables"]["path"][f"{kind}_probability_1"]
        gap = np.abs(ours - np.array(fixed[kind])[:, 0]).max()
        yield f"Largest gap in a {kind} probability", f"{gap:.0e}", ""


def study(model: str, simulate: dict[str, Any], replications: int) -> Rows:
    yield "Estimate", "True", "Mean", "Sd", "Mean standard error", "Coverage"
    body = {
        "simulate": simulate | {"seed": None},
        "calibrate": {"intervals": "hessian"},
        "replications": replications,
    }
    result = run(f"{model}.study", body | {"seed": 1})
    columns = ("name", "true", "mean", "std", "mean_std_error", "coverage")
    for name, *figures, coverage in zip(
        *map(result["tables"]["recovery"].get, columns), strict=True
    ):
        yield f"`{name}`", *figures, f"{coverage:.1%}"
    converged = sum(filter(None, result["tables"]["replications"]["converged"]))
    yield f"Converged: {converged} of {replications}", *[""] * 5


def coverage(
    model: str, worlds: dict[str, Any], calibrate: dict[str, Any], replications: int
) -> Rows:
    """That of each estimate's two intervals, where the data is drawn as each of the `worlds`."""
    for number, ((world, simulate), intervals) in enumerate(product(worlds.items(), INTERVALS)):
        body = {"simulate": simulate, "calibrate": calibrate | {"intervals": intervals}}
        result = run(f"{model}.study", body | {"replications": replications, "seed": 1})
        rows = rows_of(result["tables"]["recovery"])
        if not number:
            yield "Data", "Intervals", *(f"`{row['name']}`" for row in rows)
        yield world, f"`{intervals}`", *(f"{row['coverage']:.0%}" for row in rows)


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        print_table("Coal-mine disasters", coal(Path(folder)))
    print_table("Study of two regimes", study("counting-process", SIMULATE, 400), digits=3)
    print_table("Study of a gamma law", study("counting-process", GAMMA, 400), digits=3)
    print_table("One regime", coverage("counting-process", clustered(CONSTANT, 0.15), {}, 400))
    cycles = clustered(CYCLE, 0.03)
    print_table("Two regimes", coverage("counting-process", cycles, {"starts": 4}, 100))


if __name__ == "__main__":
    main()
