"""The charts of `rating-migration`."""

from service.models.shared.allowances import ALLOWANCE_CHARTS
from service.schemas.charts import (
    HORIZON,
    LOSS_DISTRIBUTION,
    STRESS,
    TRUE_REGIME,
    Axis,
    HeatMap,
    Lines,
    Scale,
    Series,
)

CHARTS = (
    *ALLOWANCE_CHARTS,
    STRESS,
    Lines(
        title="The credit cycle",
        table="path",
        caption="Above 0, downgrades and defaults are more frequent than usual.",
        series=(Series("smoothed_factor", "Given all the data"),),
        y=Scale("Factor, in standard deviations"),
    ),
    HeatMap(
        title="Migration matrix",
        table="transition_matrix",
        caption="The chance of each rating at the horizon, given today's belief about the cycle.",
        at={"horizon": 1},
        rows=Axis("from", "Rating today", "text"),
        columns=Axis("to", "Rating at the horizon", "text"),
        value=Axis("probability", "Probability", "percent", log=True),
    ),
    Lines(
        title="Default probability by rating",
        table="term_structure",
        caption="Given today's belief about the cycle.",
        x=HORIZON,
        series=(Series("default_probability", "Default probability"),),
        y=Scale("Default probability", "percent", log=True),
        by="rating",
    ),
    LOSS_DISTRIBUTION,
    TRUE_REGIME,
    Lines(
        title="The true cycle",
        table="latent",
        series=(Series("factor", "Factor"),),
        y=Scale("Factor, in standard deviations"),
        steps=True,
    ),
)
