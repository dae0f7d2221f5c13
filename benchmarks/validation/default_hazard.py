"""The figures of docs/models/default-hazard.md, as Markdown tables.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the studies run.
"""

import os
from pathlib import Path
from typing import Any

from scipy.stats import mannwhitneyu

from benchmarks.validation.markdown import Rows, print_table
from tests.support.backtests import scores
from tests.support.results import rows_of
from tests.support.runs import read_file, run

REPLICATIONS = 400
PARAMETERS = {
    "intercepts": {"BB": -2.4, "B": -1.7},
    "coefficients": {"spread": 0.15},
    "shared_covariates": ["spread"],
    "loading": 0.25,
}
PERSISTENT = {"parameters": PARAMETERS | {"persistence": 0.6}}
# The truth, and what the calibration assumes beyond it.
STUDIES: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    "Counts, 40 periods": ({}, {}),
    "Counts, 20 periods": ({"periods": 20}, {}),
    "Persistence 0.6, 40 periods": (PERSISTENT, {}),
    "The same, fitted as independent": (PERSISTENT, {"dynamics": "independent"}),
    "A Student t(4) factor": ({"shocks": {"degrees_of_freedom": 4}}, {}),
    "Fitted with no factor": ({}, {"dynamics": "none"}),
}
BELOW_AAA = {"rating": ["AA", "A", "BBB", "BB", "B", "CCC"]}
RATIOS = ["log_cover", "profit", "log_equity"]


def studies() -> Rows:
    """The coverage of the coefficient's and the loading's 95% intervals."""
    yield "Study", "Coefficient", "Loading", "The loading's bias", "Not converged"
    for title, (truth, assumed) in STUDIES.items():
        simulate = {"parameters": PARAMETERS, "periods": 40, "obligors": 1000} | truth
        body = {"simulate": simulate, "calibrate": assumed, "replications": REPLICATIONS, "seed": 1}
        tables = run("default-hazard.study", body)["tables"]
        rows = {row["name"].partition("[")[0]: row for row in rows_of(tables["recovery"])}
        kinds = ("coefficient", "loading")
        cells = [f"{rows[kind]['coverage']:.1%}" if kind in rows else "" for kind in kinds]
        bias = f"{rows['loading']['bias']:+.3f}" if "loading" in rows else ""
        converged = sum(filter(None, tables["replications"]["converged"]))
        yield title, *cells, bias, REPLICATIONS - converged


def counts(folder: Path) -> Rows:
    yield "`dynamics`", "Years in the 90% band", "RMSE of the count", "Log score of the count"
    window = {"months": 84, "step_months": 12, "expanding": True}
    for dynamics in ("independent", "autoregressive", "none"):
        calibrate = {"data": {"where": BELOW_AAA}, "dynamics": dynamics}
        body = {"calibrate": calibrate, "window": window, "level": 0.9}
        result = run("default-hazard.backtest", body, folder / "cerep_sp_counts_2000_2025.csv")
        found, years = scores(result), result["summary"]["origins"]
        held = f"{found['coverage']['value'] * years:.0f} of {years}"
        yield f"`{dynamics}`", held, found["rmse"]["value"], found["count_log_score"]["value"]


def firms(folder: Path) -> Rows:
    file = folder / "us_firms_annual_1999_2018.csv"
    body = {"data": {"end": "2011-12-31"}, "covariates": RATIOS, "dynamics": "none"}
    coefficients = run("default-hazard.calibrate", body, file)["parameters"]["coefficients"]
    columns = {header: column.numbers() for header, column in read_file(file).columns.items()}
    index = sum(value * columns[header] for header, value in coefficients.items())
    failed, alive = (index[(columns["year"] > 2011) & (columns["defaults"] == k)] for k in (1, 0))
    yield "Fit", "AUC on 2012 to 2018"
    yield "Once, to 2011", float(mannwhitneyu(failed, alive).statistic / len(failed) / len(alive))
    window = {"months": 144, "step_months": 12, "expanding": True}
    body = {"calibrate": {"covariates": RATIOS, "dynamics": "none"}, "window": window}
    yield "Each year", scores(run("default-hazard.backtest", body, file))["auc"]["value"]


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        defaults = Path(folder) / "data/defaults"
        print_table("Next year's defaults in the CEREP counts", counts(defaults), digits=3)
        print_table("US firms", firms(defaults), digits=3)
    print_table(f"Coverage in {REPLICATIONS} samples", studies())


if __name__ == "__main__":
    main()
