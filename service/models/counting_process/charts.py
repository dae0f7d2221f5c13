"""The charts of `counting-process`."""

from service.schemas.charts import HORIZON, STRESS, TRUE_REGIME, Axis, Bars, Lines, Scale, Series

CHARTS = (
    STRESS,
    Lines(
        title="Intensity of events",
        table="path",
        caption="The expected events per year of all types together, at each date's exposures.",
        series=(Series("filtered_intensity", "Filtered"), Series("smoothed_intensity", "Smoothed")),
        y=Scale("Events per year"),
    ),
    Lines(
        title="The hidden rate",
        table="path",
        caption="The posterior mean as the record grows, per year and unit of exposure.",
        series=(Series("rate", "Posterior mean"),),
        y=Scale("Rate"),
        by="type",
    ),
    Lines(
        title="Events to come",
        table="term_structure",
        caption="The expected number, with the band that the error in the parameters gives it.",
        x=HORIZON,
        series=(Series("expected_count", "Expected events"),),
        y=Scale("Expected events"),
        by="type",
    ),
    Lines(
        title="Number of events",
        table="event_count",
        caption="The chance of each count of all types together, within the horizon.",
        x=Axis("events", "Events by the horizon", "count"),
        series=(Series("probability", "Probability"),),
        y=Scale("Probability", "percent"),
        steps=True,
    ),
    TRUE_REGIME,
    Bars(
        title="The hidden rates",
        table="latent",
        x=Axis("type", "Type", "text"),
        series=(Series("rate", "Rate"),),
        y=Scale("Events per year and unit of exposure"),
    ),
)
