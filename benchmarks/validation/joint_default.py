"""The figures of docs/models/joint-default.md: `python -m benchmarks.validation.joint_default`.

The real data's folder is LATENT_CREDIT_TEST_DATA; without it, only the simulations run.
"""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.validation.markdown import Rows, print_table
from service.models.joint_default.examples import SIMULATE
from tests.support.runs import run
from workers.engines.joint_default.cds.regression import regress

BANKS = "data/equity/three_banks_monthly.csv"
# Tables 4 and 8 by the year forecast: JPM, C, BAC, the pairs JPM-C, JPM-BAC and C-BAC, and all.
PUBLISHED = {
    2007: ("0 0 0 0 0 0 0", "0 0 0 0 0 0 0"),
    2008: ("0 .0528 0 0 0 0 0", "0 .0609 0 0 0 0 0"),
    2009: (
        ".1925 .9167 .2565 .1741 .0489 .2413 .0478",
        ".3411 .9194 .2788 .3086 .1049 .2655 .0948",
    ),
    2010: (
        ".2328 .7399 .2132 .1639 .0487 .1521 .0379",
        ".3312 .8882 .2478 .2992 .0885 .2216 .0804",
    ),
    2011: (".0579 .2473 .0684 .0148 .0049 .0159 .0012", ".0979 .4233 .0004 .0425 0 .0001 0"),
    2012: (".0898 .2851 .6767 .0274 .0567 .2001 .0159", ".0912 .0038 .1249 .0009 .013 .0007 .0003"),
    2013: (".0003 .1188 .0987 .0001 0 .0115 0", "0 .1066 .0745 0 0 .0095 0"),
    2014: ("0 .0001 0 0 0 0 0", "0 0 0 0 0 0 0"),
    2015: ("0 0 0 0 0 0 0", "0 0 0 0 0 0 0"),
}
# Tables 12 to 14: R² under the baseline, and under shot noise.
PUBLISHED_R_SQUARED = {"JPM": (0.850, 0.854), "C": (0.793, 0.797), "BAC": (0.862, 0.860)}
SOUND = [
    firm | {"drift": 0.05, "asset_value": 1300, "debt": 1000}
    for firm in SIMULATE["parameters"]["firms"]
]
QUANTITIES = (
    "drift",
    "volatility",
    "shock_variance",
    "shock_decay",
    "shock_share",
    "pricing_volatility",
)
WEEKLY = {"steps": 260, "periods_per_year": 52}
STUDIES: dict[str, tuple[int, dict[str, Any]]] = {
    "Monthly, ten years": (200, {"steps": 120, "periods_per_year": 12}),
    "Weekly, Student t(4)": (60, WEEKLY | {"shocks": {"degrees_of_freedom": 4}}),
    "Weekly, GARCH": (60, WEEKLY | {"shocks": {"garch": {}}}),
}


def all_three(file: Path) -> Rows:
    ours = ("`gbm`", "`shot_noise`", "`correlated_gbm`", "`simulated`, seeds 1 to 10")
    yield "Year", "Paper, GBM", "Paper, shot noise", *ours, "Log-likelihood over `gbm`"
    for year, published in PUBLISHED.items():
        result = _window(file, year)
        summary, correlated = result["summary"], _window(file, year, dynamics="correlated_gbm")
        seeds = [_window(file, year, method="simulated", seed=seed) for seed in range(1, 11)]
        spread = sorted(seeded["summary"]["all_default"] for seeded in seeds)
        yield (
            year,
            *(_percent(float(row.split()[-1])) for row in published),
            _percent(summary["baseline_all_default"]),
            _percent(summary["all_default"]),
            _percent(correlated["summary"]["all_default"]),
            f"{_percent(spread[0])} to {_percent(spread[-1])}",
            f"{result['fit']['log_likelihood'] - summary['baseline_log_likelihood']:+.1f}",
        )


def matrices(file: Path) -> Rows:
    yield "Year", "Model", "JPM", "C", "BAC", "JPM, C", "JPM, BAC", "C, BAC"
    for year, published in PUBLISHED.items():
        tables = _window(file, year)["tables"]
        for model, prefix, row in zip(
            ("GBM", "Shot noise"), ("baseline_", ""), published, strict=True
        ):
            ours = (
                tables["firms"][f"{prefix}default_probability"]
                + tables["pairs"][f"{prefix}probability"]
            )
            cells = zip(ours, map(float, row.split()), strict=False)
            yield year, model, *(f"{100 * own:.2f} ({100 * paper:.2f})" for own, paper in cells)


def cds_check(file: Path) -> Rows:
    """As in section 5, the windows' expected paths are averaged where they overlap."""
    yield (
        "Firm",
        "Paper, GBM",
        "Paper, shot noise",
        "`gbm`",
        "`shot_noise`",
        "Centred: `gbm`",
        "`shot_noise`",
    )
    cells = defaultdict(list)
    for year in range(2007, 2012):
        path = _window(file, year)["tables"]["path"]
        columns = ("cds_spread", "baseline_expected_asset_value", "expected_asset_value")
        for date, name, *values in zip(*(path[c] for c in ("date", "name", *columns)), strict=True):
            cells[date, name].append(values)
    dates = sorted({date for date, _ in cells if date <= "2010-09-30"})
    means = [[np.mean(cells[date, name], axis=0) for name in PUBLISHED_R_SQUARED] for date in dates]
    spreads, *paths = np.moveaxis(means, 2, 0)
    for (name, published), spread in zip(PUBLISHED_R_SQUARED.items(), spreads.T, strict=True):
        fits = [regress(spread, assets) for assets in paths]
        ours = [fit.r_squared for fit in fits] + [fit.centred_r_squared for fit in fits]
        yield name, *(f"{value:.3f}" for value in (*published, *ours))


def jumps() -> Rows:
    yield "Shocks", "Any default", "All default", "Standard error of all"
    summary = run("joint-default.evaluate", {"parameters": SIMULATE["parameters"]})["summary"]
    yield "Gaussian", _percent(summary["any_default"]), _percent(summary["all_default"]), ""
    for rate in (50, 12, 1):
        body = {"parameters": SIMULATE["parameters"], "jump_rate": rate, "scenarios": 4_000_000}
        summary = run("joint-default.evaluate", body | {"seed": 1})["summary"]
        figures = ("any_default", "all_default", "all_default_std_error")
        yield f"{rate} a year", *(_percent(summary[figure]) for figure in figures)


def with_financing(file: Path) -> Rows:
    yield "Year", "`gbm`", "`shot_noise`", "Its 95% band", "Without drift", "`correlated_gbm`"
    for year in PUBLISHED:
        summary, correlated = (
            _window(file, year, debt_changes="financing", dynamics=dynamics, tables=[])["summary"]
            for dynamics in ("shot_noise", "correlated_gbm")
        )
        yield (
            year,
            *(_percent(summary[name]) for name in ("baseline_all_default", "all_default")),
            " to ".join(_percent(summary[f"all_default_{end}"]) for end in ("lower", "upper")),
            _percent(summary["driftless_all_default"]),
            _percent(correlated["all_default"]),
        )


def coverage(cases: Sequence[str] = tuple(STUDIES)) -> Rows:
    """Each cell runs from the lowest to the highest of the three firms."""
    yield "Case", "Samples", "`intervals`", *(f"`{name}`" for name in QUANTITIES)
    for case in cases:
        replications, sample = STUDIES[case]
        simulate = {"parameters": {"firms": SOUND, "rate": 0.03}, **sample}
        for intervals in ("hessian", "robust"):
            calibrate = {"starts": 2, "intervals": intervals}
            body = {"simulate": simulate, "calibrate": calibrate, "replications": replications}
            recovery = run("joint-default.study", body | {"seed": 1})["tables"]["recovery"]
            shares = np.reshape(recovery["coverage"], (len(SOUND), -1)).T
            cells = (f"{row.min():.0%} to {row.max():.0%}" for row in shares)
            yield case, replications, f"`{intervals}`", *cells


def _window(file: Path, year: int, **fields: Any) -> dict[str, Any]:
    """As in the paper, borrowing counts as a return unless `fields` say otherwise."""
    data = {"start": f"{year - 3}-12-01", "end": f"{year - 1}-12-31"}
    options = {"data": data, "debt_changes": "returns", "tables": ["firms", "pairs", "path"]}
    return run("joint-default.calibrate", options | fields, file)


def _percent(value: float) -> str:
    return f"{100 * value:.3g}%" if value >= 1e-6 else f"{value:.0e}" if value else "0"


def main() -> None:
    tables = {"True jumps": jumps(), "Coverage": coverage()}
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        real = {
            "With financing": with_financing,
            "All three": all_three,
            "Firms and pairs": matrices,
            "CDS": cds_check,
        }
        tables = {title: rows(Path(folder, BANKS)) for title, rows in real.items()} | tables
    for title, rows in tables.items():
        print_table(title, rows)


if __name__ == "__main__":
    main()
