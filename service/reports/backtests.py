"""A backtest's charts, and its scores as a page shows them."""

from dataclasses import dataclass
from typing import Any

from service.reports.formats import shown, words
from service.schemas.charts import Axis, Bars, Chart, Lines, Scale, Series
from service.schemas.results import TableColumns

# Each score's title, and how to read it.
_SCORES = {
    "auc": ("AUC", "How often a defaulter was ranked above a survivor. Higher is better."),
    "accuracy_ratio": ("Accuracy ratio", "2 × AUC − 1. Higher is better."),
    "brier": ("Brier score", "The mean squared error of the probabilities. Lower is better."),
    "log_score": ("Log score", "The mean log chance given to what happened. Higher is better."),
    "count_log_score": ("Log score of the count", "The same, for the number of defaults."),
    "rmse": ("RMSE", "The typical error of the central forecast. Lower is better."),
    "coverage": ("Coverage", "How often the band held the outcome. It should match its level."),
    "interval_score": ("Interval score", "The band's width, plus its misses. Lower is better."),
}
_PROFILE = Lines(
    title="Cumulative accuracy profile",
    table="accuracy_profile",
    caption="The share of all defaults that fell among the obligors ranked riskiest. The nearer "
    "to the top left corner, the better the ranking.",
    x=Axis("share", "Obligors, riskiest first", "percent"),
    series=(
        Series("forecast", "Model"),
        Series("perfect", "Perfect foresight"),
        Series("baseline", "Baseline", dashed=True),
    ),
    y=Scale("Defaults", "percent"),
)
_RELIABILITY = Bars(
    title="Reliability",
    table="reliability",
    caption="The mean forecast beside the default rate that followed. The intervals take defaults "
    "as independent, so they are too narrow where defaults cluster or horizons overlap.",
    x=Axis("grade", "Grade", "text"),
    series=(Series("forecast", "Forecast"), Series("observed", "Observed")),
    y=Scale("Default rate", "percent", log=True),
)


@dataclass(frozen=True)
class ScoreLine:
    title: str
    meaning: str
    # The model's, the baseline's and their difference, each with its interval.
    cells: list[tuple[str, str]]


def score_lines(scores: TableColumns) -> list[ScoreLine]:
    lines = []
    for place, name in enumerate(map(str, scores.get("name", ()))):
        cells = []
        for centre in ("value", "baseline", "difference"):
            prefix = "" if centre == "value" else f"{centre}_"
            ends = [scores[prefix + end][place] for end in ("lower", "upper")]
            interval = "" if None in ends else " to ".join(shown(end, digits=3) for end in ends)
            cells.append((shown(scores[centre][place]), interval))
        lines.append(ScoreLine(*_SCORES.get(name, (words(name), "")), cells))
    return lines


def backtest_charts(result: dict[str, Any]) -> list[tuple[Chart, TableColumns]]:
    tables = result["tables"]
    charts: list[tuple[Chart, TableColumns]] = []
    if origins := tables.get("origins"):
        band = {"expected_lower": origins["lower"], "expected_upper": origins["upper"]}
        drawn = {name: cells for name, cells in origins.items() if "baseline_" not in name} | band
        charts.append((_over_time(origins, result["provenance"]["settings"]["level"]), drawn))
    return charts + [(c, tables[c.table]) for c in (_PROFILE, _RELIABILITY) if c.table in tables]


def _over_time(origins: TableColumns, level: float) -> Chart:
    caption, quantity = "Each origin's forecast, and what followed within its horizon.", "Events"
    if "names" in origins:
        caption = "Each origin's median forecast, and the value at the end of its horizon."
        quantity = "Value" if set(origins["names"]) == {1} else "Mean over the names"
    elif "obligors" in origins:
        caption += " The band takes the defaults as independent."
    dated = isinstance(origins["origin"][0], str)
    return Lines(
        title="Forecasts and outcomes",
        table="origins",
        caption=caption,
        x=Axis("origin", "Origin", "number" if dated else "years"),
        series=(
            Series("expected", "Model"),
            Series("observed", "Observed"),
            Series("baseline", "Baseline", dashed=True),
        ),
        y=Scale(quantity),
        by="group",
        band=f"The model's {100 * level:g}% band",
    )
