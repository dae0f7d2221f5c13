"""The figures and the charts of a book's expected credit loss."""

from service.schemas.charts import Axis, Bars, Scale, Series
from service.schemas.results import Summary, figure


class AllowanceSummary(Summary):
    """The base of a summary that can describe a book's provision. Scenarios are weighted."""

    allowance: float | None = figure(
        "Allowance", "The expected credit loss that the stages call for.", "money", lead=True
    )
    allowance_lower: float | None = figure(
        "Allowance, lower", "The 95% band's lower end, from the parameters' error.", "money"
    )
    allowance_upper: float | None = figure(
        "Allowance, upper", "The 95% band's upper end, from the parameters' error.", "money"
    )
    twelve_month_loss: float | None = figure(
        "Twelve-month loss", "The expected credit loss, were every live loan in stage 1.", "money"
    )
    lifetime_loss: float | None = figure(
        "Lifetime loss", "The expected credit loss, were every live loan in stage 2.", "money"
    )
    exposure: float | None = figure("Exposure", "That of the whole book.", "money")


ALLOWANCE_CHARTS = tuple(
    Bars(
        title=f"Allowance by {key}",
        table=f"allowance_by_{key}",
        caption="The allowance lies between the twelve-month and the lifetime loss, by stage.",
        x=Axis(key, key.capitalize(), "text"),
        series=(
            Series("twelve_month", "Twelve-month"),
            Series("allowance", "Allowance"),
            Series("lifetime", "Lifetime"),
        ),
        y=Scale("Expected credit loss", "money"),
    )
    for key in ("scenario", "stage", "rating")
)
