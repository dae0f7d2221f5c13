"""The figures with which the summary of a portfolio opens."""

from service.schemas.results import Summary, figure


class ValueAtRiskSummary(Summary):
    """The base of a summary that can describe a portfolio's loss."""

    value_at_risk: float | None = figure(
        "Value at risk",
        "The loss by the horizon that is not passed at the highest of the confidence levels.",
        "money",
        lead=True,
    )
    value_at_risk_lower: float | None = figure(
        "Value at risk, lower", "The 95% band's lower end, from the parameters' error.", "money"
    )
    value_at_risk_upper: float | None = figure(
        "Value at risk, upper", "The 95% band's upper end, from the parameters' error.", "money"
    )
    value_at_risk_level: float | None = figure(
        "Confidence level", "That of the value at risk.", "percent", lead=True
    )
