"""The charts of `default-hazard`."""

from service.models.shared.allowances import ALLOWANCE_CHARTS
from service.schemas.charts import (
    DEFAULT_COUNT,
    HORIZON,
    LOSS_DISTRIBUTION,
    Axis,
    Bars,
    Lines,
    Scale,
    Scatter,
    Series,
)

_FACTOR = Scale("Standard deviations")
_PROBABILITY = Scale("Default probability", "percent", log=True)

CHARTS = (
    LOSS_DISTRIBUTION,
    *ALLOWANCE_CHARTS,
    Lines(
        title="Default rate",
        table="path",
        caption="Over all obligors, in each period. The fitted rate knows the hidden factor and "
        "the shared covariates; the rate through the cycle knows neither.",
        series=(
            Series("observed_rate", "Observed"),
            Series("fitted_rate", "Fitted"),
            Series("through_the_cycle_rate", "Through the cycle", dashed=True),
        ),
        y=Scale("Default rate", "percent"),
    ),
    Lines(
        title="The hidden factor",
        table="path",
        caption="Above 0, defaults are more frequent than the covariates explain. The filter knows "
        "only the past; the smoother knows the whole record.",
        series=(Series("smoothed_factor", "Smoothed"), Series("filtered_factor", "Filtered", True)),
        y=_FACTOR,
    ),
    Scatter(
        title="Observed against fitted rates",
        table="rates",
        caption="A point for each segment and period. Small cohorts scatter the most.",
        x=Axis("fitted_rate", "Fitted rate", "percent"),
        y=Axis("observed_rate", "Observed rate", "percent"),
        diagonal=True,
    ),
    Lines(
        title="Default probability by segment",
        table="term_structure",
        caption="Given today's belief about the factor.",
        x=HORIZON,
        series=(Series("default_probability", "Default probability"),),
        y=_PROBABILITY,
        by="segment",
    ),
    Bars(
        title="Point in time and through the cycle",
        table="term_structure",
        caption="At the horizon nearest to a year. They are equal where nothing tells the next "
        "period from a usual one.",
        at={"horizon": 1},
        x=Axis("segment", "Segment", "text"),
        series=(
            Series("default_probability", "Point in time"),
            Series("through_the_cycle_probability", "Through the cycle"),
        ),
        y=_PROBABILITY,
    ),
    Lines(
        title="The default curve",
        table="default_curve",
        caption="The probability in one period, through the cycle, as one covariate moves and the "
        "others stay at their means.",
        x=Axis("value", "The covariate's value"),
        series=(Series("default_probability", "Default probability"),),
        y=_PROBABILITY,
        by="covariate",
    ),
    DEFAULT_COUNT,
    Lines(title="The true factor", table="latent", series=(Series("factor", "Factor"),), y=_FACTOR),
)
