"""The figures of docs/models/cds-index.md: `python -m benchmarks.validation.cds_index`.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the studies run.
"""

import os
from pathlib import Path
from typing import Any

from benchmarks.validation.counting_process import coverage
from benchmarks.validation.markdown import Rows, print_table
from tests.support.results import rows_of
from tests.support.runs import run
from tests.workers.handlers.cds_index.cases import CDX, ITRAXX, MATURITIES, PAPERS_BOUNDS

# Each period, and the paper's q12, λ1, c, residual mean and standard deviation (Tables 1 and 2).
PERIODS = [
    ("To February 2010", {"end": "2010-02-28"}, (0.002, 0.001, 0.3095, 0.5822, 0.8137)),
    ("From March 2010", {"start": "2010-03-01"}, (0.0118, 0.001, 0.32, 0.5298, 0.8488)),
    ("All", {}, (0.002, 0.001, 0.2753, 0.6271, 0.7792)),
]
TWO_REGIMES = {
    "parameters": {
        "switching": [[-0.3, 0.3], [0.6, -0.6]],
        "intensities": [0.002, 0.03],
        "signal": 0.5,
    },
    "steps": 1260,
}
WORLDS = {
    "As the model says": TWO_REGIMES,
    "Student t(4) signal": TWO_REGIMES | {"shocks": {"degrees_of_freedom": 4}},
    "GARCH(0.08, 0.90) signal": TWO_REGIMES | {"shocks": {"garch": {"alpha": 0.08, "beta": 0.9}}},
}


def reproduction(folder: Path) -> Rows:
    yield "Period", "Source", "q12", "λ1", "c", "Residual mean", "Residual sd"
    for period, window, published in PERIODS:
        result = _on_itraxx(folder, window, likelihood="paper", bounds=PAPERS_BOUNDS)
        found = {estimate["name"]: estimate["value"] for estimate in result["estimates"]}
        ours = [found["q12"], found["lambda1"], found["signal"], *_residuals(result)]
        yield period, "Paper", *published
        yield "", "Ours", *ours


def comparison(folder: Path) -> Rows:
    yield "Fit", "Log-likelihood", "Residual mean", "Residual sd", "No standard error"
    fits = {"`paper`, its bounds": {"likelihood": "paper", "bounds": PAPERS_BOUNDS}}
    fits |= {f"`spread`, {regimes} regimes": {"regimes": regimes} for regimes in range(2, 6)}
    for name, fields in fits.items():
        result = _on_itraxx(folder, {}, **fields)
        flagged = [row["name"] for row in result["estimates"] if row["std_error"] is None]
        height = f"{result['fit']['log_likelihood']:.1f}"
        yield name, height, *(f"{x:.2f}" for x in _residuals(result)), ", ".join(flagged)
    yield "Random walk", f"{result['summary']['baseline_log_likelihood']:.1f}", "", "", ""


def curve(folder: Path) -> Rows:
    yield "Maturity", "Quotes", "Mean, bp", "Root mean square, bp", "Largest, bp"
    result = run("cds-index.calibrate", {"regimes": 3, "maturities": MATURITIES}, folder / CDX)
    for row in rows_of(result["tables"]["pricing_errors"]):
        errors = (row["mean_bp"], row["root_mean_square_bp"], row["largest_bp"])
        yield row["name"], row["observations"], *(f"{round(x, 2) + 0:.2f}" for x in errors)


def study(likelihood: str, replications: int) -> Rows:
    yield "Estimate", "True", "Mean", "Sd", "Mean standard error", "Intervals", "Coverage"
    calibrate = {"likelihood": likelihood, "starts": 4, "intervals": "hessian"}
    body = {"simulate": TWO_REGIMES, "calibrate": calibrate, "replications": replications}
    for row in rows_of(run("cds-index.study", body | {"seed": 1})["tables"]["recovery"]):
        figures = [row[name] for name in ("true", "mean", "std", "mean_std_error", "intervals")]
        share = None if row["coverage"] is None else f"{row['coverage']:.1%}"
        yield f"`{row['name']}`", *figures, share


def _on_itraxx(folder: Path, window: dict[str, str], **fields: Any) -> dict[str, Any]:
    body = {"data": {"periods_per_year": 250, **window}, **fields}
    return run("cds-index.calibrate", body, folder / ITRAXX)


def _residuals(result: dict[str, Any]) -> tuple[float, float]:
    return result["summary"]["residual_mean"], result["summary"]["residual_std"]


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        print_table("The paper's estimates", reproduction(Path(folder)))
        print_table("Likelihoods on iTraxx", comparison(Path(folder)))
        print_table("Pricing errors on CDX", curve(Path(folder)))
    print_table("Study of `spread`", study("spread", 400))
    print_table("Study of `paper`", study("paper", 100))
    print_table("Coverage", coverage("cds-index", WORLDS, {"starts": 2}, 100))


if __name__ == "__main__":
    main()
