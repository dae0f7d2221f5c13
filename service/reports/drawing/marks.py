"""Draws bars, points, matrices and histograms."""

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, LogNorm, Normalize

from service.reports.drawing.canvas import COLOURS, GREY, INK, WIDTH, Canvas, Key, mark_ruler
from service.reports.drawing.columns import Rows, Values
from service.reports.formats import label, shown
from service.schemas.charts import Bars, HeatMap, Histogram, Scale, Scatter
from service.schemas.results import LEAST_SHOWN, NEGLIGIBLE

_MAX_NAMED_BARS = 30
_MAX_SEPARATE_BARS = 60
_MAX_DRAWN_POINTS = 1500
_MAX_SIDE = 40
_MAX_NARROW_SIDE = 12
_MAX_ANNOTATED_SIDE = 10
_MAX_NAME = 18
# Shades that were spread over more powers of ten could not be told apart.
_SHADED_RANGE = 1e-5
_SHADES = LinearSegmentedColormap.from_list("shades", ["#f3f7fb", "#8db8e0", "#1f5fa8", "#12355b"])
_SIGNED = LinearSegmentedColormap.from_list("signed", ["#b5471b", "#f7f7f7", "#1f5fa8"])


def draw_bars(chart: Bars, rows: Rows, canvas: Canvas) -> None:
    """Upright bars over numbers; lying ones over names, which are then easy to read."""
    series = rows.matching(chart.series)
    values = canvas.visible(np.array([rows.numbers(one.column) for one in series]), chart.y)
    named = chart.x.display == "text" or rows.is_text(chart.x.column)
    if named:
        names = rows.cells(chart.x.column)
        kept = np.arange(len(names))
        if len(names) > _MAX_NAMED_BARS:
            kept = np.argsort(-values[0], kind="stable")[:_MAX_NAMED_BARS]
            canvas.remark(f"The largest {_MAX_NAMED_BARS} of {len(names):,} are drawn.")
        places = np.arange(len(kept), dtype=float)
        canvas.figure.set_figheight(max(canvas.figure.get_figheight(), 0.7 + 0.18 * len(kept)))
        # Without a word, a missing bar would read as zero.
        notes = np.where(np.isnan(values).all(axis=0), " (no value)", "")
        canvas.axes.set_yticks(places, [label(names[row], _MAX_NAME) + notes[row] for row in kept])
        canvas.axes.set_ylim(len(kept) - 0.4, -0.6)
    else:
        kept = np.flatnonzero(~np.isnan(values).all(axis=0))
        places = rows.filled(chart.x.column)[kept]
    gaps = np.diff(np.unique(places))
    width = 0.8 * (gaps.min() if gaps.size else 1) / len(series)
    banded = False
    for position, one in enumerate(series):
        colour = COLOURS[position % len(COLOURS)]
        centres = places + (position - (len(series) - 1) / 2) * width
        heights = values[position, kept]
        if len(kept) > _MAX_SEPARATE_BARS:
            canvas.axes.fill_between(places, heights, step="mid", color=colour, alpha=0.7, lw=0)
        else:
            (canvas.axes.barh if named else canvas.axes.bar)(centres, heights, width, color=colour)
        if band := rows.band(one.column):
            banded = True
            whiskers = canvas.axes.hlines if named else canvas.axes.vlines
            whiskers(centres, band[0][kept], band[1][kept], color=INK, linewidth=1.2)
        if len(series) > 1:
            canvas.legend.append(Key(one.label, colour, "box"))
    if banded:
        canvas.legend.append(Key("95% interval", INK))
    canvas.axes.grid(False, axis="y" if named else "x")
    if chart.y.log:
        # Bars rise from a power of ten, well below the shortest.
        foot = 10 ** np.floor(np.log10(np.nanmin(values) / 2))
        canvas.axes.update_datalim([(foot, places[0]) if named else (places[0], foot)])
    canvas.set_scale("x" if named else "y", chart.y)
    if not named:
        if len(kept) == 1:
            canvas.axes.set_xlim(places[0] - 2, places[0] + 2)
        canvas.set_scale("x", chart.x)


def draw_scatter(chart: Scatter, rows: Rows, canvas: Canvas) -> None:
    x = canvas.visible(rows.filled(chart.x.column), chart.x)
    y = canvas.visible(rows.filled(chart.y.column), chart.y)
    canvas.axes.plot(
        x, y, "o", color=COLOURS[0], markersize=3, alpha=0.7, rasterized=len(x) > _MAX_DRAWN_POINTS
    )
    if chart.diagonal:
        ends = [np.nanmin(x), np.nanmax(x)]
        canvas.axes.plot(ends, ends, "--", color=COLOURS[1])
        canvas.legend.append(Key("Diagonal", COLOURS[1], "dashed"))
    canvas.set_scale("x", chart.x)
    canvas.set_scale("y", chart.y)


def draw_histogram(chart: Histogram, rows: Rows, canvas: Canvas) -> None:
    values = rows.filled(chart.x.column)
    values = values[~np.isnan(values)]
    # A few wild values would squeeze all the others into one bar.
    low, high = np.percentile(values, [5, 95])
    reach = 3 * (high - low)
    near = values[(values >= low - reach) & (values <= high + reach)] if reach else values
    if len(near) < len(values):
        canvas.remark(
            f"Off the scale: {len(values) - len(near):,} of {len(values):,} values, "
            f"which run from {shown(values.min())} to {shown(values.max())}."
        )
    margin = 0.0 if np.ptp(near) > 1e-9 * np.abs(near).max() else 0.05 * (abs(near[0]) or 1)
    counts, edges = np.histogram(
        near,
        int(np.clip(np.sqrt(len(near)), 7, 40)),
        range=(near.min() - margin, near.max() + margin),
    )
    canvas.axes.stairs(counts, edges, fill=True, color=COLOURS[0], alpha=0.55)
    canvas.axes.axvline(values.mean(), color=INK, linestyle="--")
    canvas.legend.append(Key(f"Mean {shown(values.mean(), chart.x.display)}", INK, "dashed"))
    if chart.truth is not None:
        canvas.axes.axvline(chart.truth, color=COLOURS[1], linewidth=2)
        canvas.legend.append(Key(f"True value {shown(chart.truth, chart.x.display)}", COLOURS[1]))
    canvas.axes.grid(False, axis="x")
    canvas.set_scale("x", chart.x)
    canvas.set_scale("y", Scale(chart.counted, "count"))


def draw_heat_map(chart: HeatMap, rows: Rows, canvas: Canvas) -> None:
    down, across, matrix = _matrix(chart, rows, canvas)
    side = max(matrix.shape)
    if side > _MAX_NARROW_SIDE:
        canvas.figure.set_size_inches(1.6 * WIDTH, 1.3 * WIDTH)
    else:
        canvas.figure.set_figheight(3.1 if side <= 6 else 3.8)
    coloured = canvas.visible(matrix, chart.value)
    low, high = float(np.nanmin(coloured)), float(np.nanmax(coloured))
    reach = max(-low, high) or 1.0
    if chart.value.log:
        norm: Normalize = LogNorm(np.clip(low, high * _SHADED_RANGE, high / 10), high, clip=True)
    else:
        norm = Normalize(-reach if low < 0 else 0, reach)
    shades = _SIGNED if low < 0 else _SHADES
    axes = canvas.axes
    mesh = axes.pcolormesh(coloured, cmap=shades, norm=norm, edgecolors="white", linewidth=0.5)
    if side <= _MAX_ANNOTATED_SIDE:
        for row, column in np.argwhere(~np.isnan(matrix)):
            value = coloured[row, column]
            dark = not np.isnan(value) and sum(shades(norm(value))[:3]) < 1.5
            axes.text(
                column + 0.5,
                row + 0.5,
                _cell(matrix[row, column], chart, side),
                color="white" if dark else INK,
                fontsize=9.5 if side <= 5 else 7.5 if side <= 8 else 6.5,
                ha="center",
                va="center",
                in_layout=False,
            )
        unit = ", in %" if chart.value.display == "percent" and side > 5 else ""
        shading = ", shaded on a log scale" if chart.value.log else ""
        if unit or shading or not chart.caption:
            canvas.remark(f"Cells: {chart.value.label.lower()}{unit}{shading}.")
    else:
        mark_ruler(canvas.figure.colorbar(mesh).ax.yaxis, chart.value)
    axes.set_xticks(np.arange(len(across)) + 0.5, across)
    if max(map(len, across)) * len(across) > 45:
        for text in axes.get_xticklabels():
            text.set(rotation=45, ha="right", rotation_mode="anchor")
    axes.set_yticks(np.arange(len(down)) + 0.5, down)
    axes.set(xlabel=chart.columns.label, ylabel=chart.rows.label, frame_on=False)
    axes.tick_params(length=0, labelcolor=GREY)
    axes.invert_yaxis()
    axes.grid(False)


def _cell(value: float, chart: HeatMap, side: int) -> str:
    """A cell's value, as short as a matrix of this side needs."""
    if chart.value.display == "percent" and value == 0:
        return "0"
    if side <= 5:
        return shown(value, chart.value.display, 3)
    if chart.value.display != "percent":
        return shown(value, digits=2)
    percent = 100 * value
    if 0 < value < LEAST_SHOWN:
        return NEGLIGIBLE.removesuffix("%")
    if 99.95 <= percent < 100:
        return ">99.9"
    return f"{percent:.1f}" if percent >= 1 else shown(percent, digits=2 if percent >= 0.01 else 1)


def _matrix(chart: HeatMap, rows: Rows, canvas: Canvas) -> tuple[list[str], list[str], Values]:
    """The labels of the rows and of the columns, and the cells, with NaN for those not listed."""
    firsts, seconds = rows.cells(chart.rows.column), rows.cells(chart.columns.column)
    values = rows.filled(chart.value.column)
    if chart.symmetric:
        order = [name for pair in zip(firsts, seconds, strict=True) for name in pair]
        firsts, seconds, values = firsts + seconds, seconds + firsts, np.tile(values, 2)
        down = across = list(dict.fromkeys(order))
    else:
        down, across = list(dict.fromkeys(firsts)), list(dict.fromkeys(seconds))
    if (side := max(len(down), len(across))) > _MAX_SIDE:
        canvas.remark(f"The first {_MAX_SIDE} of {side:,} are drawn.")
    down, across = down[:_MAX_SIDE], across[:_MAX_SIDE]
    cells = dict(zip(zip(firsts, seconds, strict=True), values, strict=True))
    matrix = np.array([[cells.get((first, second), np.nan) for second in across] for first in down])
    return (
        [label(name, _MAX_NAME) for name in down],
        [label(name, _MAX_NAME) for name in across],
        matrix,
    )
