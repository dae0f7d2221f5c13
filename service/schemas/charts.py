"""The charts that a model can declare for its report.

A declaration names a table of the result and its columns. A report draws each chart whose table
and columns the result has, and passes over the rest, so one list serves every operation.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from service.schemas.results import Display


@dataclass(frozen=True)
class Scale:
    """How to read values. The label names the quantity; the report adds `%`, `bp` or `years`."""

    label: str
    display: Display = "number"
    log: bool = False


@dataclass(frozen=True)
class Axis:
    """A column, and how to read it."""

    column: str
    label: str
    display: Display = "number"
    log: bool = False


@dataclass(frozen=True)
class Series:
    """A column of values, and its entry in the legend.

    A `*` in `column` matches any text, which replaces the `*` in `label`:
    `Series("filtered_probability_*", "Regime *")`. Where the table has columns `X_lower` and
    `X_upper`, they are drawn as the 95% band of column X.
    """

    column: str
    label: str
    dashed: bool = False


@dataclass(frozen=True, kw_only=True)
class Chart:
    """What every chart has: a title, and the table of the result that it draws."""

    title: str
    table: str
    # A sentence under the chart, on how to read it.
    caption: str = ""
    # Keeps the rows whose column holds this text, or the nearest to this number: {"horizon": 1}.
    at: Mapping[str, float | str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Lines(Chart):
    """Values through time, or along `x`. Drawn if the table has any of the series."""

    series: tuple[Series, ...]
    y: Scale
    # By default the table's `date` or `time`, whichever it has.
    x: Axis | None = None
    # A column, such as `name`, each of whose values gets its own line, if the table has it.
    by: str | None = None
    # True where a value holds until the next row.
    steps: bool = False
    # What the legend calls the band.
    band: str = "95% interval"


@dataclass(frozen=True, kw_only=True)
class Bars(Chart):
    """A bar for each row and series, over numbers or names."""

    x: Axis
    series: tuple[Series, ...]
    y: Scale


@dataclass(frozen=True, kw_only=True)
class Scatter(Chart):
    """A point for each row."""

    x: Axis
    y: Axis
    diagonal: bool = False


@dataclass(frozen=True, kw_only=True)
class HeatMap(Chart):
    """A matrix, from a table with a row for each cell. Labels keep the table's order."""

    rows: Axis
    columns: Axis
    value: Axis
    # True where the table lists each pair once, and the cell across the diagonal is the same.
    symmetric: bool = False


@dataclass(frozen=True, kw_only=True)
class Histogram(Chart):
    """How often a column's values occur, against the true value if one is known."""

    x: Axis
    truth: float | None = None
    # The label of the upright axis.
    counted: str = "Count"


HORIZON = Axis("horizon", "Horizon", "years")
STRESS = Lines(
    title="Probability of stress",
    table="path",
    caption="The chance of the most stressed regime on each date of the data. The filter knows "
    "only the past; the smoother knows the whole record.",
    series=(
        Series("filtered_stress_probability", "Filtered"),
        Series("smoothed_stress_probability", "Smoothed"),
    ),
    y=Scale("Probability", "percent"),
)

TRUE_REGIME = Lines(
    title="The hidden regime",
    table="latent",
    series=(Series("regime", "Regime"),),
    y=Scale("Regime", "count"),
    steps=True,
)
LOSS_DISTRIBUTION = Lines(
    title="Loss distribution",
    table="loss_distribution",
    caption="The chance of losing more than each amount. Value at risk at 99% is where it "
    "falls to 1%.",
    x=Axis("loss", "Loss", "money"),
    series=(Series("exceedance_probability", "Probability of a larger loss"),),
    y=Scale("Probability of a larger loss", "percent", log=True),
    steps=True,
)

DEFAULT_COUNT = Bars(
    title="Number of defaults",
    table="default_count",
    x=Axis("defaults", "Defaults by the horizon", "count"),
    series=(Series("probability", "Probability"),),
    y=Scale("Probability", "percent", log=True),
)

QQ = Scatter(
    title="Q-Q plot of the residuals",
    table="qq",
    caption="If the model holds, the residuals are standard normal and lie on the diagonal.",
    x=Axis("normal_quantile", "Standard normal quantile"),
    y=Axis("residual", "Residual"),
    diagonal=True,
)
