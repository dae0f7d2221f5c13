"""The charts of the reports of `joint-default`."""

from dataclasses import replace

from service.schemas.charts import (
    DEFAULT_COUNT,
    HORIZON,
    LOSS_DISTRIBUTION,
    QQ,
    Axis,
    Bars,
    Chart,
    HeatMap,
    Lines,
    Scale,
    Series,
)

_MATRIX = HeatMap(
    title="Joint default matrix",
    table="default_matrix",
    caption="The chance that both firms are in default at the horizon. The diagonal holds each "
    "firm's own.",
    rows=Axis("firm_a", "Firm"),
    columns=Axis("firm_b", "Firm"),
    value=Axis("probability", "Probability", "percent"),
    symmetric=True,
)
_SHOCK = Lines(
    title="The common shock",
    table="common_shock",
    caption="All common news since the first date, in units of one year's standard deviation. It "
    "rises when the firms' assets fall together.",
    series=(Series("common_shock", "Common shock"),),
    y=Scale("Cumulative shock"),
)
_LEVELS = Lines(
    title="Shock levels",
    table="path",
    caption="How far shocks that will wear off depress each firm's assets, in standard "
    "deviations. A firm whose shocks never wear off has no level.",
    series=(Series("shock_level", "Shock level"),),
    y=Scale("Shock level"),
    by="name",
)
_ASSETS = Lines(
    title="Assets and debt",
    table="path",
    series=(Series("asset_value", "Assets"), Series("debt", "Debt", dashed=True)),
    y=Scale("Value", "money"),
    by="name",
)

CHARTS: tuple[Chart, ...] = (
    _MATRIX,
    replace(
        _MATRIX,
        title="Joint default matrix of independent firms",
        caption="The same chances under the baseline, fitted to the same data.",
        value=Axis("baseline_probability", "Probability", "percent"),
    ),
    replace(
        DEFAULT_COUNT,
        series=(
            Series("probability", "This model"),
            Series("baseline_probability", "Independent firms"),
            Series("gaussian_probability", "Gaussian approximation"),
        ),
    ),
    _SHOCK,
    _ASSETS,
    _LEVELS,
    Lines(
        title="Default by horizon",
        table="term_structure",
        x=HORIZON,
        series=(Series("any_default", "Any firm"), Series("all_default", "All firms")),
        y=Scale("Probability", "percent", log=True),
    ),
    Lines(
        title="Forecast of equity",
        table="forecast",
        caption="Each firm's median equity with its 95% band, if it issues no shares and no debt.",
        x=HORIZON,
        series=(Series("equity", "Median"),),
        y=Scale("Equity", "money"),
        by="name",
    ),
    LOSS_DISTRIBUTION,
    Bars(
        title="Shares of expected shortfall",
        table="contributions",
        at={"level": 0.99},
        x=Axis("name", "Firm", "text"),
        series=(Series("share", "Share"),),
        y=Scale("Share of expected shortfall", "percent"),
    ),
    Lines(
        title="CDS spreads against expected assets",
        table="path",
        caption="Each spread, and its fit by the expected asset paths of all firms.",
        series=(Series("cds_spread", "Quoted"), Series("fitted_cds_spread", "Fitted", dashed=True)),
        y=Scale("Spread", "bp"),
        by="name",
    ),
    Lines(
        title="Moving correlation of CDS spreads",
        table="cds_correlation",
        caption="The DCC correlation of each pair's spread changes: as quoted, and as fitted by "
        "the expected assets of this model and of independent firms.",
        series=(
            Series("correlation", "Market"),
            Series("fitted_correlation", "This model", dashed=True),
            Series("baseline_fitted_correlation", "Independent firms", dashed=True),
        ),
        y=Scale("Correlation"),
        by="pair",
    ),
    QQ,
    Lines(
        title="Equity",
        table="data",
        series=(Series("equity", "Equity"),),
        y=Scale("Equity", "money"),
        by="name",
    ),
    replace(_ASSETS, table="latent"),
    replace(_LEVELS, table="latent"),
)
