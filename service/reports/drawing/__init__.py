"""Draws a declared chart as SVG. Only this package imports matplotlib, which is slow to load."""

import threading
from collections.abc import Callable
from typing import Any

from service.reports.drawing.canvas import Canvas, Picture
from service.reports.drawing.columns import NothingToDrawError, OffTheScaleError, Rows
from service.reports.drawing.lines import draw_lines
from service.reports.drawing.marks import draw_bars, draw_heat_map, draw_histogram, draw_scatter
from service.reports.formats import shown
from service.schemas.charts import Bars, Chart, HeatMap, Histogram, Lines, Scatter
from service.schemas.results import TableColumns

_PAINTERS: dict[type[Chart], Callable[[Any, Rows, Canvas], None]] = {
    Lines: draw_lines,
    Bars: draw_bars,
    Scatter: draw_scatter,
    HeatMap: draw_heat_map,
    Histogram: draw_histogram,
}
# Matplotlib shares its caches between threads. One chart at a time also leaves the event loop
# just one rival for the interpreter, however many reports are asked for at once.
_LOCK = threading.Lock()


def draw(chart: Chart, table: TableColumns) -> Picture | None:
    """The chart's picture, or None if the table lacks its columns or they are blank."""
    rows, title = Rows(table), chart.title
    try:
        for column, wanted in (_weighted_scenario(chart, rows) | dict(chart.at)).items():
            if isinstance(wanted, str):
                rows, title = rows.holding(column, wanted), f"{title}, {column} {wanted}"
            else:
                rows, found = rows.nearest(column, wanted)
                title += f", {column} {shown(found, 'years' if column == 'horizon' else 'number')}"
        with _LOCK:
            canvas = Canvas(title, chart.caption)
            _PAINTERS[type(chart)](chart, rows, canvas)
            return canvas.picture()
    except NothingToDrawError:
        return None
    except OffTheScaleError as error:
        return Picture(title, str(error), "", [], wide=False)


def _weighted_scenario(chart: Chart, rows: Rows) -> dict[str, float | str]:
    """A chart that does not tell the scenarios apart draws their weighted mixture."""
    apart = getattr(chart, "by", None), getattr(getattr(chart, "x", None), "column", None)
    mixed = "weighted" in rows.table.get("scenario", ()) and "scenario" not in apart
    return {"scenario": "weighted"} if mixed else {}
