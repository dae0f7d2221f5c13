"""The HTML report: one page with no script, whose styles and charts are inside it."""

import datetime as dt
from collections import Counter
from functools import cache
from itertools import takewhile
from typing import Any

from service.models.kinds import KINDS, JobKind
from service.reports import opening
from service.reports.backtests import score_lines
from service.reports.formats import shown, words
from service.reports.gallery import choose_charts, row_summary
from service.reports.grids import fields, grid
from service.reports.style import STYLE, STYLE_SOURCE
from service.reports.watch_list import watch_list
from service.schemas.results import TableColumns

_MOST_UNFOLDED = 30
_SHOWN_OF_MANY = 20


def render_report(job: dict[str, Any]) -> str:
    """The report of any job, whether or not it has a result."""
    kind, result = KINDS[job["kind"]], job.get("result")
    parts = _result_parts(kind, result) if result else {}
    return _template().render(
        job=job,
        subject=opening.subject_of(job),
        model=kind.model,
        operation=kind.operation.title,
        simulated=kind.operation.simulated,
        result=result,
        **parts,
    )


@cache
def _template() -> Any:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(
        loader=PackageLoader("service.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(shown=shown, words=words, fields=fields, grid=grid, moment=_moment)
    environment.globals.update(style=STYLE, style_source=STYLE_SOURCE)
    return environment.get_template("report.html")


def _result_parts(kind: JobKind, result: dict[str, Any]) -> dict[str, Any]:
    from service.reports.drawing import draw

    tables, operation = result["tables"], kind.operation.name
    gallery = choose_charts(kind, result)
    pictures = (draw(chart, table) for chart, table in gallery.charts)
    settings = dict(result["provenance"]["settings"])
    estimates, more_estimates = _folded(result["estimates"])
    return {
        "as_of": opening.as_of(result),
        "scope": opening.scope(result),
        "warnings": opening.by_severity(result),
        "figures": opening.figures(kind.contract.summary, result["summary"]),
        "watch": watch_list(row_summary(kind, result), result) if operation == "batch" else None,
        "scores": score_lines(tables.get("scores", {})) if operation == "backtest" else [],
        "pictures": [picture for picture in pictures if picture is not None],
        "charts_note": gallery.note,
        "failures": _failures(tables),
        "estimates": estimates,
        "more_estimates": more_estimates,
        "readings": settings.pop("readings", []),
        "settings": settings,
    }


def _folded(estimates: list[dict[str, Any]]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """Those to show, and those to fold. Of many, the model's own come before each name's."""
    if len(estimates) <= _MOST_UNFOLDED:
        return estimates, []
    families = Counter(estimate["name"].partition("[")[0] for estimate in estimates)
    ordered = sorted(estimates, key=lambda one: families[one["name"].partition("[")[0]])
    return ordered[:_SHOWN_OF_MANY], ordered[_SHOWN_OF_MANY:]


def _failures(tables: dict[str, TableColumns]) -> TableColumns:
    """The rows of a job of many fits that failed: what they were, and why."""
    for table in tables.values():
        if failed := [
            row for row, status in enumerate(table.get("status", ())) if status == "failed"
        ]:
            headers = [*takewhile(lambda header: header != "status", table), "error"]
            return {header: [table[header][row] for row in failed] for header in headers}
    return {}


def _moment(stamp: str) -> str:
    return f"{dt.datetime.fromisoformat(stamp).astimezone(dt.UTC):%Y-%m-%d %H:%M:%S} UTC"
