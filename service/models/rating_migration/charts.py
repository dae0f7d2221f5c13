"""The charts of `rating-migration`."""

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
    STRESS,
    HeatMap(
        title="Migration matrix",
        table="transition_matrix",
        caption="The chance of each rating at the horizon, given today's belief about the regime.",
        at={"horizon": 1},
        rows=Axis("from", "Rating today", "text"),
        columns=Axis("to", "Rating at the horizon", "text"),
        value=Axis("probability", "Probability", "percent", log=True),
    ),
    Lines(
        title="Default probability by rating",
        table="term_structure",
        caption="Given today's belief about the regime.",
        x=HORIZON,
        series=(Series("default_probability", "Default probability"),),
        y=Scale("Default probability", "percent", log=True),
        by="rating",
    ),
    LOSS_DISTRIBUTION,
    TRUE_REGIME,
)
