"""The charts of `structural`."""

from service.schemas.charts import QQ, Axis, Lines, Scale, Series

_ASSETS = (
    Series("asset_value", "Assets"),
    Series("debt", "Debt, at face value", dashed=True),
    Series("barrier", "Barrier", dashed=True),
)
_PROBABILITIES = (
    Series("driftless_default_probability", "Driftless"),
    Series("default_probability", "At the assets' drift"),
    Series("risk_neutral_default_probability", "Risk-neutral", dashed=True),
)
_MONEY = Scale("Value", "money")
_PROBABILITY = Scale("Default probability", "percent", log=True)
_MATURITY = Axis("horizon", "Maturity", "years")

CHARTS = (
    Lines(
        title="Assets against debt",
        table="path",
        caption="The assets that equity implies on each date. Default threatens as they near "
        "the debt.",
        series=(*_ASSETS, Series("smoothed_asset_value", "Assets, given all dates")),
        y=_MONEY,
    ),
    Lines(
        title="Default probability",
        table="path",
        caption="On each date, the chance of default by the debt's maturity.",
        series=_PROBABILITIES,
        y=_PROBABILITY,
    ),
    Lines(
        title="Distance to default",
        table="path",
        series=(
            Series("driftless_distance_to_default", "Driftless"),
            Series("distance_to_default", "At the assets' drift", dashed=True),
        ),
        y=Scale("Standard deviations"),
    ),
    *(
        Lines(
            title=f"{name.capitalize()} of the assets",
            table="path",
            series=(Series(name, name.capitalize()),),
            y=Scale(f"{name.capitalize()} a year", "percent"),
        )
        for name in ("drift", "volatility")
    ),
    Lines(
        title="Default probability by maturity",
        table="term_structure",
        caption="From the last date, if all the debt fell due at that maturity.",
        x=_MATURITY,
        series=_PROBABILITIES,
        y=_PROBABILITY,
    ),
    Lines(
        title="Credit spread by maturity",
        table="term_structure",
        x=_MATURITY,
        series=(Series("credit_spread", "Credit spread"),),
        y=Scale("Credit spread", "bp"),
    ),
    QQ,
    Lines(
        title="Progress of EM",
        table="trace",
        caption="The extended Kalman log-likelihood. The last point is Newton's finish.",
        x=Axis("iteration", "Iteration", "count"),
        series=(Series("log_likelihood", "Log-likelihood"),),
        y=Scale("Log-likelihood"),
    ),
    Lines(title="Simulated assets against debt", table="latent", series=_ASSETS, y=_MONEY),
    Lines(title="Simulated equity", table="data", series=(Series("equity", "Equity"),), y=_MONEY),
)
