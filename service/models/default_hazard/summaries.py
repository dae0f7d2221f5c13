"""The single figures of `default-hazard`."""

from service.models.shared.allowances import AllowanceSummary
from service.models.shared.figures import (
    AS_OF,
    EXPECTED_DEFAULTS,
    EXPECTED_LOSS,
    EXPECTED_LOSS_STD_ERROR,
)
from service.models.shared.loss_summary import ValueAtRiskSummary
from service.schemas.results import Summary, figure

_PERIODS = figure("Periods", "The periods with outcomes.", "count")
_OBLIGOR_PERIODS = figure("Obligor-periods", "The obligors, summed over the periods.", "count")


class DefaultHazardSummary(AllowanceSummary, ValueAtRiskSummary):
    """The forecast, the hidden factor, and what was observed. Scenarios are weighted."""

    default_probability: float | None = figure(
        "Default probability",
        "The chance of default by the horizon, averaged over the portfolio, or else those at risk.",
        "percent",
        lead=True,
    )
    default_probability_lower: float | None = figure(
        "Default probability, lower", "The 95% band's lower end.", "percent"
    )
    default_probability_upper: float | None = figure(
        "Default probability, upper", "The 95% band's upper end.", "percent"
    )
    through_the_cycle_probability: float | None = figure(
        "Through-the-cycle probability",
        "The same, were the factor unknown and the shared covariates at their means.",
        "percent",
    )
    asset_correlation: float | None = figure(
        "Asset correlation",
        "The share of each obligor's risk that is the hidden factor's.",
        "percent",
        lead=True,
    )
    asset_correlation_lower: float | None = figure(
        "Asset correlation, lower", "The 95% interval's lower end.", "percent"
    )
    asset_correlation_upper: float | None = figure(
        "Asset correlation, upper", "The 95% interval's upper end.", "percent"
    )
    factor: float | None = figure(
        "Hidden factor", "Its mean in the last period with outcomes. Above 0 is worse than usual."
    )
    expected_defaults: float | None = EXPECTED_DEFAULTS
    expected_loss: float | None = EXPECTED_LOSS
    expected_loss_std_error: float | None = EXPECTED_LOSS_STD_ERROR
    portfolio_size: int | None = figure(
        "Obligors", "Those of the portfolio, or else those at the end of the data.", "count"
    )
    periods: int | None = _PERIODS
    obligor_periods: int | None = _OBLIGOR_PERIODS
    defaults: int | None = figure("Defaults", "Those that were observed.", "count")
    as_of: str | None = AS_OF


class DefaultHazardSimulationSummary(Summary):
    """What was drawn."""

    defaults: int | None = figure("Defaults", "Over all periods.", "count", lead=True)
    periods: int | None = _PERIODS
    obligor_periods: int | None = _OBLIGOR_PERIODS
