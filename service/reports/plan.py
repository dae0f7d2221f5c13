"""Which charts a result gets: its model's own, or those that any batch or study has."""

from dataclasses import dataclass

from service.reports.figures import Figure, describe
from service.reports.formats import words
from service.schemas.charts import Axis, Bars, Chart, Histogram, Lines, Scale, Series
from service.schemas.model import Model
from service.schemas.results import TableColumns

_MAX_ESTIMATES = 12
_MAX_BARS = 30
_Z_95 = 1.959964


@dataclass(frozen=True)
class Plan:
    """Charts, each with the table that it draws, and what holds for all of them."""

    charts: list[tuple[Chart, TableColumns]]
    note: str = ""


def plan_charts(model: Model, operation: str, tables: dict[str, TableColumns]) -> Plan:
    """The charts of a result. Those whose columns are missing are passed over when drawn."""
    if operation == "batch":
        return _batch(model, tables["fits"])
    if operation == "study":
        return _study(tables["recovery"], tables["replications"])
    return Plan([(chart, tables[chart.table]) for chart in model.charts if chart.table in tables])


def _batch(model: Model, fits: TableColumns) -> Plan:
    summary = model.calibrate.summary
    estimates = [
        Figure(name, words(name))
        for name in fits
        if f"{name}_std_error" in fits and name not in summary.model_fields
    ]
    leads = [figure for name in fits if (figure := describe(summary, name)).lead]
    figures = estimates[:_MAX_ESTIMATES] + [figure for figure in leads if figure.display != "text"]
    return Plan(
        [_batch_chart(figure, fits) for figure in figures],
        "Intervals are the estimate ± 1.96 standard errors. " + _left_out(len(estimates)),
    )


def _batch_chart(figure: Figure, fits: TableColumns) -> tuple[Chart, TableColumns]:
    # The column is renamed because an estimate's name may hold a user's `*`.
    table = {"group": fits["group"], "end": fits["end"], "value": fits[figure.name]}
    errors = fits.get(f"{figure.name}_std_error", [])
    for side, sign in (("lower", -1), ("upper", 1)) if errors else ():
        table[f"value_{side}"] = [
            None if value is None or error is None else float(value) + sign * _Z_95 * float(error)
            for value, error in zip(table["value"], errors, strict=True)
        ]
    series, y = (Series("value", figure.title),), Scale(figure.title, figure.display)
    groups = len(set(fits["group"]))
    chart: Chart
    if groups < len(fits["group"]):
        chart = Lines(
            title=figure.title,
            table="fits",
            x=Axis("end", "End of the window"),
            series=series,
            y=y,
            by="group",
        )
    elif groups <= _MAX_BARS:
        chart = Bars(
            title=figure.title, table="fits", x=Axis("group", "Group", "text"), series=series, y=y
        )
    else:
        chart = Histogram(
            title=figure.title,
            table="fits",
            caption=f"Across {groups:,} groups.",
            x=Axis("value", figure.title, figure.display),
        )
    return chart, table


def _study(recovery: TableColumns, replications: TableColumns) -> Plan:
    charts: list[tuple[Chart, TableColumns]] = [
        (
            Histogram(
                title=words(str(name)),
                table="replications",
                caption=""
                if coverage is None
                else f"The 95% interval held the true value in {coverage:.1%} of the fits.",
                x=Axis(str(name), f"Estimate of {name}"),
                truth=None if truth is None else float(truth),
            ),
            replications,
        )
        for name, truth, coverage in zip(
            recovery["name"], recovery["true"], recovery["coverage"], strict=True
        )
    ]
    return Plan(charts[:_MAX_ESTIMATES], _left_out(len(charts)))


def _left_out(estimates: int) -> str:
    if estimates <= _MAX_ESTIMATES:
        return ""
    return f"The first {_MAX_ESTIMATES} of {estimates:,} estimates are drawn."
