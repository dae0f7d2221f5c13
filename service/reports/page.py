"""The HTML report: one page with no script, whose styles and charts are inside it."""

import datetime as dt
from functools import cache
from itertools import takewhile
from typing import Any

from service.models.kinds import KINDS, JobKind
from service.reports.figures import Figure, describe
from service.reports.formats import shown, words
from service.reports.gallery import choose_charts
from service.reports.grids import fields, grid
from service.reports.style import STYLE, STYLE_SOURCE
from service.schemas.results import Summary, TableColumns


def render_report(job: dict[str, Any]) -> str:
    """The report of any job, whether or not it has a result."""
    kind, result = KINDS[job["kind"]], job.get("result")
    parts = _result_parts(kind, result) if result else {}
    return _template().render(
        job=job,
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

    tables = result["tables"]
    gallery = choose_charts(kind.model, tables)
    pictures = (draw(chart, table) for chart, table in gallery.charts)
    return {
        "figures": _figures(kind.contract.summary, result["summary"]),
        "pictures": [picture for picture in pictures if picture is not None],
        "charts_note": gallery.note,
        "scope": _scope(result),
        "failures": _failures(tables),
    }


def _figures(declared: type[Summary], summary: dict[str, Any]) -> list[tuple[Figure, str, str]]:
    """Each figure that applies, with its value and, where the summary has one, its interval."""
    given = {name: value for name, value in summary.items() if value is not None}
    banded = [name for name in given if f"{name}_lower" in given and f"{name}_upper" in given]
    ends = {name: (given.pop(f"{name}_lower"), given.pop(f"{name}_upper")) for name in banded}
    figures = [describe(declared, name) for name in given]
    return [
        (
            figure,
            shown(given[figure.name], figure.display, figure.digits),
            " to ".join(shown(end, figure.display, 3) for end in ends.get(figure.name, ())),
        )
        for figure in figures
    ]


def _scope(result: dict[str, Any]) -> list[str]:
    """What the result is about: the rows that were chosen, their dates, and the horizon."""
    settings = result["provenance"]["settings"]
    options = settings.get("calibrate") or settings
    data = options.get("data") or {}
    scope = [
        f"{column}: {', '.join(map(str, kept)) if isinstance(kept, list) else kept}"
        for column, kept in (data.get("where") or {}).items()
    ]
    dates = [
        cell
        for table in result["tables"].values()
        for column in ("date", "start", "end")
        for cell in table.get(column, ())
        if isinstance(cell, str)
    ]
    if dates:
        first, last = min(dates), max(dates)
        scope.append(first if first == last else f"{first} to {last}")
    if options.get("horizon") is not None:
        scope.append(f"Horizon {shown(options['horizon'], 'years')}")
    return scope


def _failures(tables: dict[str, TableColumns]) -> TableColumns:
    """The rows of a batch or a study that failed: what they were, and why."""
    for table in tables.values():
        if failed := [
            row for row, status in enumerate(table.get("status", ())) if status == "failed"
        ]:
            headers = [*takewhile(lambda header: header != "status", table), "error"]
            return {header: [table[header][row] for row in failed] for header in headers}
    return {}


def _moment(stamp: str) -> str:
    return f"{dt.datetime.fromisoformat(stamp).astimezone(dt.UTC):%Y-%m-%d %H:%M:%S} UTC"
