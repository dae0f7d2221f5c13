"""The figures of docs/models/correlated-diffusion.md.

Run `python -m benchmarks.validation.correlated_diffusion`. The real data's folder is
LATENT_CREDIT_TEST_DATA; without it, only the studies run.
"""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmarks.validation.markdown import Rows, print_table
from tests.support.runs import run

PARAMETERS = {"reversion_speed": 1, "long_run_mean": 5, "volatility": 1, "correlation": 0.25}
UNIFORM = {"uniform": [0, 10]}
SYMBOLS = ("κ", "μ", "σ", "ρ")
# By names and intervals: the paper's means, standard deviations and mean BHHH errors.
PUBLISHED = {
    (100, 100): "1.0030 5.0028 .9985 .2457  .0267 .0966 .0193 .0291  .0277 .1039 .0203 .0288",
    (10, 50): "1.0186 5.0250 1.0133 .2392  .0932 .1660 .0403 .0502  .1127 .1703 .0450 .0562",
    (10, 20): "1.0233 5.0085 .9964 .2212  .1052 .2611 .0572 .0784  .1544 .2816 .0782 .0985",
    (10, 10): "1.0286 5.0793 .9721 .2327  .1137 .3470 .0794 .1053  .2220 .5270 .1514 .2013",
    (10, 8): "1.0199 5.0678 .9660 .2088  .1154 .3832 .0918 .1232  .2667 .6535 .2000 .2753",
    (10, 6): "1.0435 5.1334 .9652 .1892  .1207 .4361 .1106 .1321  .4861 2.3931 .4010 .6070",
    (10, 5): "1.0489 5.1747 .9547 .1365  .1309 .5038 .1217 .1392  5.7953 14.6454 8.6073 6.7456",
    (50, 50): "1.0025 5.0101 1.0016 .2433  .0468 .1406 .0296 .0398  .0546 .1533 .0321 .0440",
    (20, 50): "1.0065 5.0097 1.0086 .2510  .0648 .1702 .0331 .0423  .0873 .1632 .0391 .0508",
    (5, 50): "1.0323 5.0346 1.0130 .2333  .1217 .1743 .0479 .0660  .1532 .1860 .0589 .0729",
    (3, 50): "1.0693 5.0241 .9988 .2222  .1564 .1951 .0563 .0943  .1869 .1991 .0692 .1002",
    (2, 50): "1.0464 5.0673 .9831 .2515  .1633 .2360 .0790 .1386  .2059 .2304 .0847 .1474",
}


def table_2() -> Rows:
    yield "", "Source", *SYMBOLS
    labels = ("Mean", "Standard deviation", "Mean BHHH error")
    for label, paper, ours in zip(labels, *_beside_paper(100, 100, UNIFORM), strict=True):
        yield label, "Paper", *(f"{x:.4f}" for x in paper)
        yield "", "Ours", *(f"{x:.4f}" for x in ours)


def small_samples(sizes: Sequence[tuple[int, int]]) -> Rows:
    yield "Names", "Intervals", "Source", *SYMBOLS
    for names, steps in sizes:
        sources = _beside_paper(names, steps, [10 * k / (names - 1) for k in range(names)])
        for start, figures in zip(
            ((names, steps, "Paper"), ("", "", "Ours")), sources, strict=True
        ):
            yield *start, *(f"{m:.3f} ({s:.3f}; {e:.3f})" for m, s, e in zip(*figures, strict=True))


def bias() -> Rows:
    yield "Intervals", "`bias_correction`", *SYMBOLS
    for steps in (20, 10, 5):
        for options in ({}, {"bias_correction": True, "bootstrap_replications": 99}):
            table = _study(10, steps, 1000, **options)["recovery"]
            cells = zip(table["bias"], table["rmse"], strict=True)
            figures = (f"{b:+.3f} ({rmse:.3f})" for b, rmse in cells)
            yield "" if options else steps, str(bool(options)).lower(), *figures


def coverage() -> Rows:
    yield "Names", "Intervals", "Case", "κ", "μ or drift", "σ", "ρ"
    constant = {"drift": 0.2, "volatility": 1, "correlation": 0.25}
    cases: list[tuple[int, int, str, dict[str, Any]]] = [
        (100, 100, "Defaults", {}),
        (10, 50, "Defaults", {}),
        (2, 50, "Defaults", {}),
        (10, 100, "ρ = 0", {"parameters": PARAMETERS | {"correlation": 0}}),
        (10, 100, "ρ = −0.1", {"parameters": PARAMETERS | {"correlation": -0.1}}),
        (10, 100, "Constant drift", {"parameters": constant}),
        (10, 100, "`bhhh`", {"std_errors": "bhhh"}),
        (10, 100, "`sandwich`", {"std_errors": "sandwich"}),
        (10, 200, "`lag` 4", {"lag": 4}),
        (10, 10, "Short", {}),
    ]
    for names, steps, case, options in cases:
        shares = _study(names, steps, 1000, **options)["recovery"]["coverage"]
        yield names, steps, case, *[""] * (4 - len(shares)), *(f"{x:.1%}" for x in shares)


def wrong_model() -> Rows:
    yield "Shocks", "`intervals`", *SYMBOLS
    laws = {"Normal": None, "Student t(4)": {"degrees_of_freedom": 4}, "GARCH": {"garch": {}}}
    for law, shocks in laws.items():
        for intervals in ("hessian", "robust"):
            table = _study(10, 250, 150, shocks=shocks, intervals=intervals)["recovery"]
            yield law, f"`{intervals}`", *(f"{x:.0%}" for x in table["coverage"])


def size_of_test() -> Rows:
    yield "Names", "Panels with 0 < slope < 1", "Rejected by χ²", "Rejected by the bootstrap"
    walk, replications = {"volatility": 1, "correlation": 0.25}, 1000
    for names in (2, 5, 30):
        options = {"dynamics": "mean_reverting", "bootstrap_replications": 99}
        table = _study(names, 50, replications, walk, **options)["replications"]
        rejected = (
            sum(p is not None and p <= 0.05 for p in table[column]) / replications
            for column in ("chi_squared_p_value", "likelihood_ratio_p_value")
        )
        yield names, table["status"].count("succeeded"), *(f"{x:.1%}" for x in rejected)


def real_panel(folder: Path) -> Rows:
    yield "", *SYMBOLS, "Log-likelihood"
    reference = json.loads((folder / "reference/correlated-diffusion.json").read_text())
    figures = [*reference["parameters"].values(), reference["log_likelihood"]]
    yield "Reference", *(f"{x:.7f}" for x in figures[:4]), f"{figures[4]:.6f}"
    file = folder / "data/spreads/cdx_ig_names_monthly.csv"
    for method in ("hessian", "bhhh", "sandwich"):
        body = {"transform": "log", "std_errors": method, "intervals": "hessian"}
        result = run("correlated-diffusion.calibrate", body, file)
        rows, height = result["estimates"], result["fit"]["log_likelihood"]
        if method == "hessian":
            yield "Ours", *(f"{row['value']:.7f}" for row in rows), f"{height:.6f}"
        yield f"Error, `{method}`", *(f"{row['std_error']:.3f}" for row in rows), ""


def _beside_paper(
    names: int, steps: int, starts: Any
) -> tuple[list[list[float]], list[list[float]]]:
    figures = [float(x) for x in PUBLISHED[names, steps].split()]
    table = _study(names, steps, 500, starts=starts, std_errors="bhhh")["recovery"]
    ours = [table[column] for column in ("mean", "std", "mean_std_error")]
    return [figures[:4], figures[4:8], figures[8:]], ours


def _study(
    names: int,
    steps: int,
    replications: int,
    parameters: dict[str, Any] = PARAMETERS,
    starts: Any = UNIFORM,
    shocks: dict[str, Any] | None = None,
    **options: Any,
) -> dict[str, Any]:
    simulate = {
        "parameters": parameters,
        "portfolio_size": names,
        "start_values": starts,
        "steps": steps,
        "periods_per_year": 4,
        "shocks": shocks,
    }
    calibrate = {"bootstrap_replications": 0, "intervals": "hessian"} | options
    body = {"simulate": simulate, "calibrate": calibrate, "replications": replications, "seed": 1}
    return run("correlated-diffusion.study", body)["tables"]


def main() -> None:
    if folder := os.environ.get("LATENT_CREDIT_TEST_DATA"):
        print_table("The real panel", real_panel(Path(folder)))
    print_table("Table 2", table_2())
    print_table("Table 3", small_samples([(10, steps) for steps in (50, 20, 10, 8, 6, 5)]))
    print_table("Table 4", small_samples([(names, 50) for names in (50, 20, 10, 5, 3, 2)]))
    print_table("Bias, and root mean square error", bias())
    print_table("Coverage", coverage())
    print_table("Coverage under a wrong model", wrong_model())
    print_table("Size of the test of zero drift", size_of_test())


if __name__ == "__main__":
    main()
