"""The charts of `rating-migration`."""

from service.schemas.charts import LOSS_DISTRIBUTION, Axis, HeatMap, Lines, Scale, Series
from service.schemas.models.counting_process.charts import STRESS, TRUE_REGIME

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
        x=Axis("horizon", "Horizon", "years"),
        series=(Series("default_probability", "Default probability"),),
        y=Scale("Default probability", "percent", log=True),
        by="rating",
    ),
    LOSS_DISTRIBUTION,
    TRUE_REGIME,
)
