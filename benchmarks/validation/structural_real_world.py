"""Borrowing, wrong shocks and real banks: `python -m benchmarks.validation.structural_real_world`.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the studies run.
"""

import os
from pathlib import Path

from benchmarks.validation.markdown import Rows, print_table
from benchmarks.validation.structural import DAILY, study
from tests.support.results import rows_of
from tests.support.runs import run

BANK = {"parameters": {"drift": 0.02, "volatility": 0.04}, "asset_value": 110, "debt": 100}
BORROWER = BANK | {"rate": 0.03, "debt_issues": {"mean": 0.02, "std": 0.05}}
NOISY_BORROWER = BORROWER | {"parameters": {"drift": 0.02, "volatility": 0.04, "noise": 0.02}}
TREATMENTS = {
    "`returns`": (BORROWER, {"debt_changes": "returns"}),
    "`smooth_debt`": (BORROWER, {"smooth_debt": True}),
    "`financing`": (BORROWER, {}),
    "`financing`, `kmv`": (BORROWER, {"method": "kmv"}),
    "`financing`, `em`, noise 0.02": (NOISY_BORROWER, {"method": "em"}),
    "`financing`, `filter`, noise 0.02": (NOISY_BORROWER, {"method": "filter"}),
}
# The slower methods get fewer years.
FEWER = {"em": 5, "filter": 20}
SHOCKS = {
    "Normal": None,
    "Student's t, 4 degrees of freedom": {"degrees_of_freedom": 4},
    "GARCH(0.08, 0.90)": {"garch": {"alpha": 0.08, "beta": 0.9}},
}
WARNINGS = ("asset_jumps", "assets_below_debt", "thin_equity", "drift_dominates")


def borrowing(replications: int) -> Rows:
    yield "Treatment", "Years", "Mean volatility", "Its coverage", "Mean drift"
    for name, (simulate, calibrate) in TREATMENTS.items():
        years = replications // FEWER.get(calibrate.get("method"), 1)
        recovery, _ = study(simulate, calibrate, years)
        volatility, drift = recovery["volatility"], recovery["drift"]
        figures = f"{volatility['mean']:.4f}", f"{volatility['coverage']:.1%}"
        yield name, f"{years:,}", *figures, f"{drift['mean']:.3f}"


def wrong_shocks(replications: int) -> Rows:
    yield "Asset returns", "`hessian`", "`robust`"
    for name, shocks in SHOCKS.items():
        studies = (
            study(BORROWER | {"shocks": shocks}, {"intervals": kind}, replications)[0]
            for kind in ("hessian", "robust")
        )
        yield name, *(f"{recovery['volatility']['coverage']:.1%}" for recovery in studies)


def rolling_windows(folder: Path) -> Rows:
    yield "Options", "Fits", "Volatility over 25%", "Unexplained", *(f"`{w}`" for w in WARNINGS)
    for name, calibrate in {
        "`returns`": {"data": {}, "debt_changes": "returns"},
        "The defaults": {"data": {}},
        "`adjusted_price`": {"data": {"roles": {"adjusted_price": "price"}}},
    }.items():
        body = {"calibrate": calibrate, "group_by": "firm", "window": {"months": 12}}
        fits = rows_of(run("structural.batch", body, folder / DAILY)["tables"]["fits"])
        codes = [(fit["warnings"] or "").split() for fit in fits]
        wild = [own for fit, own in zip(fits, codes, strict=True) if fit["volatility"] > 0.25]
        unexplained = sum(not {"assets_below_debt", "debt_steps"} & set(own) for own in wild)
        counts = (sum(warning in own for own in codes) for warning in WARNINGS)
        yield name, f"{len(fits):,}", len(wild), unexplained, *counts


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        print_table("Rolling years of 20 financial firms", rolling_windows(Path(folder)))
    print_table("Borrowing", borrowing(1000))
    print_table("Coverage under wrong shocks", wrong_shocks(2000))


if __name__ == "__main__":
    main()
