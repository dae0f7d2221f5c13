"""The charts of a `correlated-diffusion` report."""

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
    Scatter,
    Series,
)

CHARTS: tuple[Chart, ...] = (
    Lines(
        title="Simulated values",
        table="data",
        series=(Series("value", "Value"),),
        y=Scale("Value"),
        by="name",
    ),
    Lines(
        title="True common factor",
        table="latent",
        caption="The sum of the shocks that all names have shared since the start.",
        series=(Series("common_factor", "Common factor"),),
        y=Scale("Sum of common shocks"),
    ),
    Lines(
        title="Default probability",
        table="term_structure",
        caption="Each name's chance of reaching the barrier at any moment up to the horizon.",
        x=HORIZON,
        series=(Series("default_probability", "Default probability"),),
        y=Scale("Default probability", "percent"),
        by="name",
    ),
    Lines(
        title="Forecast",
        table="forecast",
        caption="Each name's median value, as if there were no barrier.",
        x=HORIZON,
        series=(Series("value", "Median"),),
        y=Scale("Value"),
        by="name",
    ),
    DEFAULT_COUNT,
    LOSS_DISTRIBUTION,
    Lines(
        title="Common factor",
        table="common_factor",
        caption="The running sum of the names' average change, less their drift, after any "
        "transform of the values.",
        series=(Series("common_factor", "Common factor"),),
        y=Scale("Sum of common shocks"),
    ),
    Bars(
        title="The four structures",
        table="structures",
        caption="BIC weighs the fit against the number of parameters. The lowest is chosen.",
        x=Axis("structure", "Structure", "text"),
        series=(Series("bic_excess", "BIC above the lowest"),),
        y=Scale("BIC above the lowest"),
    ),
    Scatter(
        title="Each name's own parameters",
        table="own_parameters",
        caption="A point for each name. Its correlation is the share of its variance that the "
        "common factor makes.",
        x=Axis("volatility", "Volatility"),
        y=Axis("correlation", "Correlation"),
    ),
    replace(
        QQ,
        title="Q-Q plot of the common shocks",
        caption="If the model holds, the names' average residual, over its standard deviation, "
        "is standard normal and lies on the diagonal.",
    ),
    Bars(
        title="Variance explained by factors",
        table="factor_analysis",
        caption="Here each name has its own loadings. The model suits the data if the first "
        "factor explains little more than the correlation does, and the others little.",
        x=Axis("factor", "Factor", "count"),
        series=(Series("variance_explained", "Variance explained"),),
        y=Scale("Variance explained", "percent"),
    ),
    Scatter(
        title="Loadings",
        table="loadings",
        caption="A point for each name. The common structure gives all names one loading on the "
        "first factor. No structure has a second.",
        x=Axis("loading_1", "Loading on the first factor"),
        y=Axis("loading_2", "Loading on the second factor"),
    ),
    HeatMap(
        title="Correlation of the estimates",
        table="estimate_correlation",
        rows=Axis("estimate_a", "Estimate", "text"),
        columns=Axis("estimate_b", "Estimate", "text"),
        value=Axis("correlation", "Correlation"),
    ),
)
