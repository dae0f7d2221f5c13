"""One chart's frame: its size, colours, axes, units and legend."""

import base64
import io
import warnings
from dataclasses import dataclass, field
from typing import Literal

import matplotlib as mpl
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axis import Axis as Ruler
from matplotlib.axis import YAxis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from service.reports.drawing.columns import NothingToDrawError, OffTheScaleError, Values
from service.reports.formats import UNITS, label, number
from service.schemas.charts import Axis, Scale
from service.schemas.results import LEAST_SHOWN, NEGLIGIBLE

INK = "#1d2733"
GREY = "#5b6775"
# The first six stay apart for colour-blind readers.
COLOURS = (
    *("#1f5fa8", "#d9622b", "#1b9476", "#b8589b", "#d6a319", "#56b4e9", "#6b4fa3", "#8c5a3c"),
    *("#b5202e", "#7c8794", "#7fa62e", "#12355b", "#f19cbb", "#0fb9c4", "#f5b183", "#285c2a"),
    *("#b39ddb", "#7a1f4f", "#a5d6a7", "#000000", "#ff5c5c", "#c9c95a", "#3d3dff", "#c2b2a3"),
)
WIDTH, HEIGHT = 5.0, 3.1
# A logarithmic axis that went further down would squeeze the values that matter.
LOG_RANGE = 1e-10
_LEAST_LOGGED = 1e-280
_MAX_AXIS_LABEL = 48

# Nothing else in the process draws, so these are set once. Text stays text: the browser sets it,
# in any script, and a `$` in a name starts no formula.
mpl.rcdefaults()
mpl.rcParams.update(
    {
        "svg.fonttype": "none",
        "svg.hashsalt": "latent-credit",
        "text.parse_math": False,
        "font.size": 9.5,
        "font.sans-serif": ["DejaVu Sans", "Verdana"],
        "text.color": INK,
        "axes.labelcolor": INK,
        "axes.edgecolor": "#aab3bd",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.axisbelow": True,
        "axes.grid": True,
        "axes.xmargin": 0.02,
        "grid.color": "#e6eaee",
        "xtick.color": GREY,
        "ytick.color": GREY,
        "lines.linewidth": 1.4,
    }
)
# Matplotlib's own font only measures the text, so a glyph that it lacks is still shown.
warnings.filterwarnings("ignore", message=r"Glyph \d+ .* missing from font")


@dataclass(frozen=True)
class Key:
    """An entry of a legend. The page sets it beside the picture, where long names can wrap."""

    label: str
    colour: str
    mark: Literal["line", "dashed", "dotted", "band", "box"] = "line"


@dataclass(frozen=True)
class Picture:
    """A drawn chart."""

    title: str
    caption: str
    # An SVG image as a data URL; empty where the caption says why there is none.
    source: str
    legend: list[Key]
    wide: bool


@dataclass
class Canvas:
    """A chart while it is being drawn."""

    title: str
    caption: str
    legend: list[Key] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.figure = Figure(figsize=(WIDTH, HEIGHT), dpi=200, layout="constrained")
        FigureCanvasSVG(self.figure)
        self.axes = self.figure.add_subplot()

    def remark(self, sentence: str) -> None:
        """Adds a sentence to the caption, once."""
        if sentence not in self.caption:
            self.caption = f"{self.caption} {sentence}".strip()

    def visible(self, values: Values, scale: Axis | Scale) -> Values:
        """`values`, with NaN for those that a logarithmic scale cannot show, which it remarks."""
        if not scale.log:
            return values
        if not (values > _LEAST_LOGGED).any():
            raise NothingToDrawError
        floor = float(np.nanmax(values)) * LOG_RANGE
        if scale.display == "percent":
            floor = max(floor, LEAST_SHOWN)
            if np.nanmax(values) < floor:
                raise OffTheScaleError(f"Every value is {NEGLIGIBLE}.")
        if ((values != 0) & (values < floor)).any():
            self.remark(f"Values below {_tick(floor, scale, 1)} are off the scale.")
        return np.where(values >= floor, values, np.nan)

    def set_scale(self, side: Literal["x", "y"], scale: Axis | Scale) -> None:
        """Labels an axis with its quantity and unit, once the data is drawn."""
        if scale.log:
            (self.axes.set_xscale if side == "x" else self.axes.set_yscale)("log")
        mark_ruler(self.axes.xaxis if side == "x" else self.axes.yaxis, scale)

    def set_dates(self, title: str, days: Values) -> None:
        """Makes the x axis a calendar, of days since 1970."""
        first, last = np.nanmin(days), np.nanmax(days)
        margin = max(0.01 * (last - first), 2)
        limits = dates.date2num(np.array(["0001-01-02", "9999-12-30"], dtype="datetime64[D]"))
        self.axes.set_xlim(*np.clip([first - margin, last + margin], *limits))
        locator = dates.AutoDateLocator(minticks=3, maxticks=8)
        self.axes.xaxis.set_major_locator(locator)
        self.axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
        self.axes.set_xlabel(title)

    def picture(self) -> Picture:
        """The finished chart."""
        content = io.BytesIO()
        self.figure.savefig(content, format="svg", metadata={"Date": None, "Creator": None})
        source = "data:image/svg+xml;base64," + base64.b64encode(content.getvalue()).decode()
        return Picture(
            self.title, self.caption, source, self.legend, self.figure.get_figwidth() > WIDTH
        )


def mark_ruler(ruler: Ruler, scale: Axis | Scale) -> None:
    """Gives an axis or a colour bar its ticks and its label."""
    low, high = sorted(ruler.get_view_interval())
    if scale.log and high > 200 * low:
        ruler.set_major_locator(ticker.LogLocator(numticks=7))
    elif scale.log and high > 4 * low:
        ruler.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    else:
        ruler.set_major_locator(
            ticker.MaxNLocator(6, steps=[1, 2, 5, 10], integer=scale.display == "count")
        )
    ruler.set_minor_locator(ticker.NullLocator())
    # Money is counted in thousands or more, so that ticks stay short.
    size = max(abs(low), abs(high))
    power = int(np.log10(size) // 3) if size >= 1e5 and not scale.log else 0
    power = power if scale.display in ("money", "number", "count") and power <= 4 else 0
    ruler.set_major_formatter(
        ticker.FuncFormatter(lambda value, _: _tick(value / 1000**power, scale, 10))
    )
    notes = [
        scale.display if scale.display in ("bp", "years") else "",
        ("", "× 1,000", "× 10⁶", "× 10⁹", "× 10¹²")[power],
        "log scale" if scale.log else "",
    ]
    unit = ", ".join(filter(None, notes))
    title = label(scale.label, _MAX_AXIS_LABEL)
    # An upright label has only the chart's height to stand in.
    space = "\n" if isinstance(ruler, YAxis) and len(title + unit) > 34 else " "
    ruler.set_label_text(f"{title}{space}({unit})" if unit else title)


def _tick(value: float, scale: Axis | Scale, digits: int) -> str:
    factor, _ = UNITS.get(scale.display, (1, ""))
    if scale.display == "percent" and scale.log and value < 0.99 * LEAST_SHOWN:
        return ""
    text = number(float(f"{value * factor:.{digits}g}"), digits)
    if scale.display == "years":
        # A time may be a calendar year, which takes no comma.
        text = text.replace(",", "")
    return text.replace("-", "−") + ("%" if scale.display == "percent" else "")
