"""Which charts a result gets: its model's own, or those of a batch, a study or a backtest."""

from dataclasses import dataclass
from itertools import compress
from typing import Any

from service.models.kinds import JobKind
from service.reports.backtests import backtest_charts
from service.reports.figures import Figure, describe
from service.reports.formats import words
from service.schemas.charts import Axis, Bars, Chart, Histogram, Lines, Scale, Series
from service.schemas.results import Summary, TableColumns

_MAX_ESTIMATES = 12
_MAX_BARS = 30


@dataclass(frozen=True)
class Gallery:
    """Charts, each with the table that it draws, and what holds for all of them."""

    charts: list[tuple[Chart, TableColumns]]
    note: str = ""


def choose_charts(kind: JobKind, result: dict[str, Any]) -> Gallery:
    """The charts of a result. Those whose columns are missing are passed over when drawn."""
    tables = result["tables"]
    match kind.operation.name:
        case "batch" if fits := tables.get("fits") or tables.get("latest"):
            return _batch(row_summary(kind, result), fits)
        case "study" if {"recovery", "replications"} <= tables.keys():
            return _study(tables["recovery"], tables["replications"])
        case "backtest":
            return Gallery(backtest_charts(result))
    charts = sorted(kind.model.charts, key=lambda chart: chart.table != "loss_distribution")
    return Gallery([(chart, tables[chart.table]) for chart in charts if chart.table in tables])


def row_summary(kind: JobKind, result: dict[str, Any]) -> type[Summary]:
    """What declares the figures in a batch's rows."""
    evaluates = result["provenance"]["settings"].get("evaluate")
    return (kind.model.evaluate if evaluates else kind.model.calibrate).summary


def _batch(summary: type[Summary], fits: TableColumns) -> Gallery:
    """The lead figures, then the estimates. Those of several names share a chart."""
    leads = [figure for name in fits if (figure := describe(summary, name)).lead]
    estimates: dict[str, list[str]] = {}
    for name in fits:
        if f"{name}_std_error" in fits and name not in summary.model_fields:
            estimates.setdefault(name.partition("[")[0], []).append(name)
    drawn = [(figure, [figure.name]) for figure in leads if figure.display != "text"]
    drawn += [(Figure(name, words(name)), estimates[name]) for name in estimates][:_MAX_ESTIMATES]
    return Gallery(
        [_batch_chart(figure, _stacked(fits, columns)) for figure, columns in drawn],
        _left_out(len(estimates)),
    )


def _stacked(fits: TableColumns, columns: list[str]) -> TableColumns:
    """The columns one under the other, as `value`, each row labelled by its group and name."""
    table: TableColumns = {}
    groups = fits["group"] if len(set(fits["group"])) > 1 else [None] * len(fits["group"])
    for column in columns:
        name = column.partition("[")[2].removesuffix("]")
        labels = [
            ": ".join(str(part) for part in (g, name) if part not in (None, "")) for g in groups
        ]
        parts: dict[str, list[Any]] = {"group": labels, "end": fits["end"], "value": fits[column]}
        for side in ("lower", "upper"):
            parts[f"value_{side}"] = fits.get(f"{column}_{side}") or [None] * len(labels)
        # A group has no row for a name that it does not hold.
        held = {
            group for group, value in zip(groups, fits[column], strict=True) if value is not None
        }
        kept = [not name or group in held for group in groups]
        for header, cells in parts.items():
            table.setdefault(header, []).extend(compress(cells, kept))
    return table


def _batch_chart(figure: Figure, table: TableColumns) -> tuple[Chart, TableColumns]:
    series, y = (Series("value", figure.title),), Scale(figure.title, figure.display)
    common: dict[str, Any] = {"title": figure.title, "table": "fits"}
    groups = len(set(table["group"]))
    if groups < len(table["group"]):
        end = Axis("end", "End of the window")
        return Lines(**common, x=end, series=series, y=y, by="group"), table
    if groups <= _MAX_BARS:
        return Bars(**common, x=Axis("group", "Group", "text"), series=series, y=y), table
    x = Axis("value", figure.title, figure.display)
    return Histogram(**common, x=x, counted="Number of fits"), table


def _study(recovery: TableColumns, replications: TableColumns) -> Gallery:
    rows = [
        dict(zip(recovery, cells, strict=True)) for cells in zip(*recovery.values(), strict=True)
    ]
    charts = [(_study_chart(row), replications) for row in rows[:_MAX_ESTIMATES]]
    return Gallery(charts, _left_out(len(rows)))


def _study_chart(row: dict[str, Any]) -> Chart:
    caption = ""
    if row["coverage"] is not None:
        caption = (
            f"The 95% interval held the true value in {row['coverage']:.1%} of the "
            f"{row['intervals']:,} fits that gave one."
        )
    return Histogram(
        title=words(row["name"]),
        table="replications",
        caption=caption,
        x=Axis(row["name"], f"Estimate of {row['name']}"),
        truth=row["true"],
        counted="Number of fits",
    )


def _left_out(estimates: int) -> str:
    if estimates <= _MAX_ESTIMATES:
        return ""
    return f"The first {_MAX_ESTIMATES} of {estimates:,} estimates are drawn."
