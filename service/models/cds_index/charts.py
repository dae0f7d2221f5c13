"""The charts of a report on `cds-index`."""

from service.schemas.charts import (
    DEFAULT_COUNT,
    HORIZON,
    LOSS_DISTRIBUTION,
    QQ,
    TRUE_REGIME,
    Lines,
    Scale,
    Series,
)

_SPREAD = Scale("Spread", "bp")
_PROBABILITY = Scale("Probability", "percent")
_BELIEFS = (Series("filtered_probability_*", "Regime *"),)

CHARTS = (
    Lines(title="Index spread", table="path", series=(Series("spread", "Spread"),), y=_SPREAD),
    Lines(
        title="Regime probabilities",
        table="path",
        caption="The market's belief on each date. Regime 1 is the calmest.",
        series=_BELIEFS,
        y=_PROBABILITY,
    ),
    Lines(
        title="Pricing errors by maturity",
        table="spreads",
        caption="The quote less the model's spread.",
        series=(Series("pricing_error", "Pricing error"),),
        y=Scale("Pricing error", "bp"),
        by="name",
    ),
    Lines(
        title="Residuals",
        table="path",
        caption="If the model holds, they are independent and standard normal. "
        "A widening of the spread is positive.",
        series=(Series("residual", "Residual"),),
        y=Scale("Residual"),
    ),
    QQ,
    Lines(
        title="Default probability by horizon",
        table="term_structure",
        caption="The real-world chance that one name defaults.",
        x=HORIZON,
        series=(Series("default_probability", "Default probability"),),
        y=Scale("Default probability", "percent"),
    ),
    Lines(
        title="Spread curve",
        table="term_structure",
        x=HORIZON,
        series=(Series("credit_spread", "Spread"),),
        y=_SPREAD,
    ),
    Lines(
        title="Spread to come",
        table="forecast",
        caption="The median of the index spread at each horizon, and the band that holds it 95% of "
        "the time if the model is true.",
        x=HORIZON,
        series=(Series("spread", "Median"),),
        y=_SPREAD,
    ),
    DEFAULT_COUNT,
    LOSS_DISTRIBUTION,
    Lines(
        title="Simulated spread",
        table="latent",
        series=(Series("credit_spread", "Spread"),),
        y=_SPREAD,
    ),
    TRUE_REGIME,
    Lines(
        title="Defaults",
        table="data",
        series=(Series("defaults", "Defaults"),),
        y=Scale("Defaults so far", "count"),
        steps=True,
    ),
    Lines(title="The market's belief", table="latent", series=_BELIEFS, y=_PROBABILITY),
)
