"""Draws values through time, with their bands."""

from itertools import islice
from typing import Literal

import numpy as np
from matplotlib import dates

from service.reports.drawing.canvas import COLOURS, GREY, LOG_RANGE, Canvas, Key
from service.reports.drawing.columns import Index, Rows, Values
from service.reports.formats import label
from service.schemas.charts import Axis, Lines, Series

_MAX_LINES = 60
_MAX_BANDS = 3
_MAX_MARKED_POINTS = 20
# More runs of rows than a printer has dots across a chart.
_RUNS = 800
_MAX_NAME = 60
Dash = Literal["line", "dashed", "dotted"]
_DASHES: dict[Dash, str] = {"line": "-", "dashed": "--", "dotted": ":"}


def draw_lines(chart: Lines, rows: Rows, canvas: Canvas) -> None:
    """One line for each series, or for each name and series."""
    series = rows.matching(chart.series)
    axis = chart.x or (Axis("date", "Date") if rows.has("date") else Axis("time", "Time", "years"))
    dated = rows.is_text(axis.column)
    x = (
        dates.date2num(np.array(rows.cells(axis.column), dtype="datetime64[s]"))
        if dated
        else rows.filled(axis.column)
    )
    groups = rows.groups(chart.by) if chart.by and rows.has(chart.by) else {}
    values = canvas.visible(np.array([rows.numbers(one.column) for one in series]), chart.y)
    if len(groups) > _MAX_LINES:
        canvas.remark(f"The first {_MAX_LINES} of {len(groups):,} are drawn.")
    elif len(groups) > len(COLOURS):
        canvas.remark(f"One line for each of {len(groups)}.")
    banded = False
    for position, one in enumerate(series):
        band = rows.band(one.column) if len(groups) <= _MAX_BANDS else None
        banded |= band is not None
        for colour, dash, index in _strokes(series, position, list(groups.values()), len(x)):
            index = index[np.argsort(x[index], kind="stable")]
            _draw_line(canvas, chart, x[index], values[position, index], colour, dash)
            if band is not None:
                ends = band[0][index], band[1][index]
                _draw_band(canvas, chart, x[index], *ends, colour, np.nanmin(values))
    canvas.legend += _legend(series, list(groups))
    if banded:
        canvas.legend.append(Key(chart.band, GREY if len(groups) > 1 else COLOURS[0], "band"))
    is_flat = np.nanmin(values) > 0.98 * np.nanmax(values)
    if is_flat and chart.y.display in ("bp", "percent") and not chart.y.log:
        # A curve that is all but flat should look it.
        canvas.axes.set_ylim(0, 1.1 * canvas.axes.dataLim.y1)
    canvas.set_scale("y", chart.y)
    if dated:
        canvas.set_dates(axis.label, x)
    else:
        canvas.set_scale("x", axis)


def _dash(series: list[Series], position: int, named: bool) -> Dash:
    """Where colours stand for names, only the dashes are left to tell the series apart."""
    if named:
        return list(_DASHES)[position % len(_DASHES)]
    return "dashed" if series[position].dashed else "line"


def _strokes(
    series: list[Series], position: int, groups: list[Index], count: int
) -> list[tuple[str, Dash, Index]]:
    """The colour, the dash and the rows of each line of one series."""
    dash = _dash(series, position, len(groups) > 1)
    if len(groups) <= 1:
        return [(COLOURS[position % len(COLOURS)], dash, np.arange(count))]
    crowded = len(groups) > len(COLOURS)
    return [
        (COLOURS[0] + "55" if crowded else COLOURS[place], dash, index)
        for place, index in enumerate(islice(groups, _MAX_LINES))
    ]


def _legend(series: list[Series], names: list[object]) -> list[Key]:
    named = len(names) > 1
    keys = [
        Key(
            label(one.label, _MAX_NAME),
            GREY if named else COLOURS[position % len(COLOURS)],
            _dash(series, position, named),
        )
        for position, one in enumerate(series)
        if len(series) > 1
    ]
    if named and len(names) <= len(COLOURS):
        return [Key(label(name, _MAX_NAME), COLOURS[i]) for i, name in enumerate(names)] + keys
    return keys


def _draw_line(canvas: Canvas, chart: Lines, x: Values, y: Values, colour: str, dash: Dash) -> None:
    if len(x) > 2 * _RUNS:
        x, low, high = _envelope(x, y, y)
        x, y = np.repeat(x, 2), np.column_stack([low, high]).ravel()
    # A value between two blanks makes no line, and would vanish without a dot.
    seen = np.pad(~np.isnan(y), 1)
    alone = seen[1:-1] & ~seen[:-2] & ~seen[2:]
    marked = seen[1:-1] if len(x) <= _MAX_MARKED_POINTS and not chart.steps else alone
    canvas.axes.plot(
        x,
        y,
        color=colour,
        linestyle=_DASHES[dash],
        linewidth=1.0 if len(x) > _RUNS else 1.4,
        drawstyle="steps-post" if chart.steps else "default",
        marker="o" if marked.any() else "",
        markersize=3,
        markevery=marked.tolist(),
    )


def _draw_band(
    canvas: Canvas, chart: Lines, x: Values, lower: Values, upper: Values, colour: str, least: float
) -> None:
    """`least` is the lowest value of the chart's lines."""
    axes = canvas.axes
    if len(x) > 2 * _RUNS:
        x, lower, upper = _envelope(x, lower, upper)
    if chart.y.log:
        lower, upper = np.maximum(lower, least * LOG_RANGE), np.maximum(upper, least * LOG_RANGE)
    if len(x) == 1:
        axes.vlines(x, lower, upper, color=colour, alpha=0.18, linewidth=12)
    else:
        step: Literal["post"] | None = "post" if chart.steps else None
        axes.fill_between(x, lower, upper, color=colour, alpha=0.18, linewidth=0, step=step)
    if chart.y.log:
        # A band may reach zero. It runs off the chart, which ends a little below the lines.
        axes.dataLim.y0 = max(axes.dataLim.y0, least / 10)


def _envelope(x: Values, lower: Values, upper: Values) -> tuple[Values, Values, Values]:
    """The least and the greatest value of each short run of rows, so that no spike is lost."""
    starts = np.linspace(0, len(x) - 1, _RUNS).astype(np.intp)
    return x[starts], np.fmin.reduceat(lower, starts), np.fmax.reduceat(upper, starts)
