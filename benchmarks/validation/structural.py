"""The figures of docs/models/structural.md: `python -m benchmarks.validation.structural`.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the studies run. Those of
borrowing and of wrong shocks are in `structural_real_world`.
"""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.validation.markdown import Rows, print_table
from benchmarks.validation.structural_printed_em import printed_em
from tests.support.results import rows_of
from tests.support.runs import run

DAILY = "data/equity/us_financials_daily.csv"
# Section 4 of the paper. Its c of 0.01 is a noise of 0.01/√0.01.
PAPER = {
    "parameters": {"drift": 0.04, "volatility": 0.08, "noise": 0.1},
    "asset_value": 100,
    "debt": 97,
    "rate": 0.06,
    "payout": 0.03,
    "steps": 100,
    "periods_per_year": 100,
}
# Each experiment, with the paper's mean drift, volatility and noise.
EXPERIMENTS = {
    "Merton": ({}, (0.03, 0.06, 0.1)),
    "Barrier 60": ({"barrier_ratio": 60 / 97}, (0.028, 0.065, 0.1)),
    "Barrier 90": ({"barrier_ratio": 90 / 97, "condition_on_survival": True}, None),
    "Merton, fixed maturity": ({"fixed_maturity": True, "steps": 99}, None),
}
FIRM = {"asset_value": 100, "debt": 85, "rate": 0.03, "steps": 250, "periods_per_year": 125}
CLEAN = FIRM | {"parameters": {"drift": 0.05, "volatility": 0.12}}
NOISY = FIRM | {"parameters": {"drift": 0.05, "volatility": 0.12, "noise": 0.04}}
PIECES = FIRM | {
    "parameters": {"drift": 0.05, "volatility": {"knots": [0, 1], "values": [0.1, 0.2]}}
}
STUDIES = {
    "`mle`": (CLEAN, {}),
    "`kmv`": (CLEAN, {"method": "kmv"}),
    "`mle`, barrier 0.9": (CLEAN | {"barrier_ratio": 0.9, "condition_on_survival": True}, {}),
    "`mle`, two pieces": (PIECES, {"time_variation": {"volatility": {"breaks": [1]}}}),
    "`em`": (NOISY, {"method": "em"}),
    "`filter`": (NOISY, {"method": "filter"}),
}


def reference(folder: Path) -> Rows:
    yield "JPMorgan", "`mle`", "DtD", "`kmv`", "DtD"
    for window in json.loads((folder / "reference/structural.json").read_text())["windows"]:
        data = {name: window[name] for name in ("start", "end")}
        data |= {"where": {"firm": window["firm"]}, "periods_per_year": 252}
        cells = []
        for method in ("mle", "kmv"):
            body = {"data": data, "method": method, "debt_changes": "returns"}
            result = run("structural.calibrate", body, folder / DAILY)
            cells += [result["parameters"]["volatility"], window[method]["volatility"]]
        yield f"{window['start'][:4]} to {window['end'][:4]}", *(f"{x:.7f}" for x in cells)


def real_noise(folder: Path) -> Rows:
    yield "Firm", "Method", "Volatility", "Noise", "p-value of no noise", "Log-likelihood"
    for firm, first, last in (("JPM", 2007, 2008), ("LEH", 2007, 2008), ("BRK", 2011, 2012)):
        data = {"where": {"firm": firm}, "start": f"{first}-01-01", "end": f"{last}-12-31"}
        for method in ("mle", "em", "filter"):
            body = {"data": data, "method": method}
            result = run("structural.calibrate", body, folder / DAILY)
            found = [result["parameters"][name] for name in ("volatility", "noise")]
            figures = result["summary"]["noise_p_value"], f"{result['fit']['log_likelihood']:.2f}"
            yield f"{firm}, {first} to {last}", f"`{method}`", *found, *figures


def experiments(replications: int) -> Rows:
    yield "Experiment", "Method", "Drift", "Volatility", "Its sd", "Its coverage", "Noise", "Failed"
    for name, (terms, published) in EXPERIMENTS.items():
        if published:
            yield name, "The paper", *published[:2], None, None, published[2], None
        for method in ("mle", "em", "filter"):
            calibrate = {"method": method} | (
                {"condition_on_survival": False} if method == "em" else {}
            )
            recovery, fits = study(PAPER | terms, calibrate, replications)
            volatility, noise = recovery["volatility"], recovery.get("noise", {}).get("mean")
            means = (
                f"{x:.3f}"
                for x in (recovery["drift"]["mean"], volatility["mean"], volatility["std"])
            )
            coverage, failed = f"{volatility['coverage']:.0%}", fits["status"].count("failed")
            yield name, f"`{method}`", *means, coverage, noise and f"{noise:.3f}", failed


def printed_iteration(replications: int) -> Rows:
    yield "Iterations from the truth", "Mean volatility", "Mean noise"
    simulations = (run("structural.simulate", PAPER | {"seed": k}) for k in range(replications))
    equity = np.array([result["tables"]["data"]["equity"] for result in simulations]).T
    for iteration, (volatility, noise) in enumerate(printed_em(equity, PAPER, 1000), 1):
        if iteration in (10, 100, 1000):
            yield iteration, f"{volatility.mean():.3f}", f"{noise.mean():.3f}"


def coverage(replications: int) -> Rows:
    yield "Fit", "Estimate", "True", "Mean", "Sd", "Mean standard error", "Coverage"
    for name, (simulate, calibrate) in STUDIES.items():
        for estimate, row in study(simulate, calibrate, replications)[0].items():
            figures = (f"{row[key]:.4f}" for key in ("true", "mean", "std", "mean_std_error"))
            yield name, f"`{estimate}`", *figures, f"{row['coverage']:.1%}"


def other_checks(replications: int) -> Rows:
    yield "Check", "Nominal", "Found"
    for method, simulate in (("mle", CLEAN), ("em", NOISY)):
        covered = np.mean([_covered(simulate, method, seed) for seed in range(replications)], 0)
        yield f"`{method}`: the last assets lie in their band", "95%", f"{covered[0]:.1%}"
        yield (
            f"`{method}`: the default probability lies in its interval",
            "95%",
            f"{covered[1]:.1%}",
        )
    for test, calibrate in (
        ("noise", {"method": "filter"}),
        ("time_variation", STUDIES["`mle`, two pieces"][1]),
    ):
        p_values = np.array(study(CLEAN, calibrate, replications)[1][f"{test}_p_value"])
        yield (
            f"`{test}_p_value` is below 0.05 when there is none",
            "5%",
            f"{np.mean(p_values < 0.05):.1%}",
        )


def _covered(simulate: dict[str, Any], method: str, seed: int) -> list[bool]:
    drawn = run("structural.simulate", simulate | {"seed": seed})
    terms = {name: simulate[name] for name in ("parameters", "debt", "rate")}
    truth = run("structural.evaluate", terms | {"asset_value": drawn["summary"]["asset_value"]})
    body = {"data": {"columns": drawn["tables"]["data"]}, "method": method, "intervals": "hessian"}
    path = run("structural.calibrate", body)["tables"]["path"]
    return [
        path[f"{name}_lower"][-1] <= truth["summary"][name] <= path[f"{name}_upper"][-1]
        for name in ("asset_value", "default_probability")
    ]


def study(
    simulate: dict[str, Any], calibrate: dict[str, Any], replications: int
) -> tuple[dict[str, dict[str, Any]], dict[str, list[Any]]]:
    """Table `recovery` by name, and table `replications`."""
    calibrate = {"intervals": "hessian"} | calibrate
    body = {"simulate": simulate, "calibrate": calibrate, "replications": replications, "seed": 1}
    tables = run("structural.study", body)["tables"]
    rows = rows_of(tables["recovery"])
    return {row["name"]: row for row in rows}, tables["replications"]


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        print_table("Volatility beside DtD", reference(Path(folder)))
        print_table("Noise in real prices", real_noise(Path(folder)))
    print_table("The paper's experiments", experiments(200))
    print_table("The paper's EM as printed", printed_iteration(200))
    print_table("Coverage", coverage(400))
    print_table("Bands and tests", other_checks(400))


if __name__ == "__main__":
    main()
