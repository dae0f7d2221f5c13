"""Every model's backtest on its real data: the table with which docs/validation.md opens.

The real data's folder is LATENT_CREDIT_TEST_DATA. Arguments choose models by name.
"""

import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.validation.markdown import Rows, print_table
from tests.support.backtests import scores
from tests.support.runs import run


class Trial(NamedTuple):
    model: str
    title: str
    file: str
    body: dict[str, Any]
    outcomes: str | None = None


def _quarterly(months: int, **calibrate: Any) -> dict[str, Any]:
    window = {"months": months, "step_months": 3}
    return {"calibrate": calibrate, "window": window, "horizon": 0.25}


def _year_ends(years: range = range(2003, 2016), **calibrate: Any) -> dict[str, Any]:
    window = {"months": 48, "expanding": True, "ends": [f"{year}-12-31" for year in years]}
    return {"calibrate": calibrate, "window": window, "level": 0.9}


BANKS, FAILURES = "equity/us_financials_daily.csv", "defaults/us_financials_failures.csv"
RATINGS, CEREP = "ratings/sp_corporate_1985_2017.csv", "defaults/cerep_sp_counts_2000_2025.csv"
TRIALS = [
    Trial(
        "structural",
        "20 US financial firms, a year ahead",
        BANKS,
        {
            "calibrate": {"data": {"start": "2003-03-01"}},
            "group_by": "firm",
            "window": {"months": 12},
        },
        FAILURES,
    ),
    Trial(
        "joint-default",
        "Three banks' equity, a year ahead",
        "equity/three_banks_monthly.csv",
        _quarterly(24, starts=3) | {"horizon": 1},
    ),
    *(
        Trial(
            "correlated-diffusion",
            f"62 CDX names' spreads with `{structure}`, a quarter ahead",
            "spreads/cdx_ig_names_monthly.csv",
            _quarterly(24, transform="log", structure=structure)
            | {"window": {"months": 24, "expanding": True}},
        )
        for structure in ("common", "own_both")
    ),
    Trial(
        "cds-index",
        "iTraxx Europe, a quarter ahead",
        "spreads/itraxx_main_5y_2004_2024.csv",
        _quarterly(36),
    ),
    Trial(
        "counting-process",
        "Defaults of S&P's corporates, a year ahead",
        RATINGS,
        _year_ends(data={"where": {"rating": ["D", "SD"]}, "start": "1999-01-01"}),
    ),
    Trial(
        "rating-migration",
        "S&P's corporate ratings with `cycle`, a year ahead",
        RATINGS,
        _year_ends(data={"start": "1999-01-01"}, dynamics="cycle"),
    ),
    Trial(
        "default-hazard",
        "S&P's counts from AA to CCC, a year ahead",
        CEREP,
        _year_ends(
            range(2007, 2025), data={"where": {"rating": ["AA", "A", "BBB", "BB", "B", "CCC"]}}
        ),
    ),
]
_VERDICTS = {"better": "Better", "worse": "**Worse**", "too_few_events": "Cannot tell"}


def backtests(folder: Path, trials: list[Trial]) -> Rows:
    yield (
        *("Model", "Data", "Origins", "Baseline", "Score", "Model's", "Baseline's"),
        *("Difference, 95% interval", "Band held", "Verdict"),
    )
    for trial in trials:
        body = trial.body
        if trial.outcomes:
            body = body | {"outcomes": {"dataset_id": str(folder / trial.outcomes)}}
        yield _row(trial, run(f"{trial.model}.backtest", body, folder / trial.file))


def _row(trial: Trial, result: dict[str, Any]) -> tuple[Any, ...]:
    summary, held = result["summary"], ""
    if coverage := scores(result).get("coverage"):
        held = f"{coverage['value']:.0%} for {result['provenance']['settings']['level']:.0%}"
    failed = f"; {summary['failed']} fits failed" if summary["failed"] else ""
    return (
        *(f"`{trial.model}`", trial.title, f"{summary['origins']}{failed}"),
        *(summary["baseline"].capitalize(), f"`{summary['score']}`"),
        *(summary["value"], summary["baseline_value"]),
        f"{summary['difference_lower']:.2g} to {summary['difference_upper']:.2g}",
        *(held, _VERDICTS[summary["verdict"]]),
    )


def main() -> None:
    if not (folder := os.environ.get("LATENT_CREDIT_TEST_DATA")):
        sys.exit("Set LATENT_CREDIT_TEST_DATA to the folder of the real data.")
    trials = [trial for trial in TRIALS if trial.model in (sys.argv[1:] or [trial.model])]
    print_table("Backtests on real data", backtests(Path(folder, "data"), trials), digits=3)


if __name__ == "__main__":
    main()
