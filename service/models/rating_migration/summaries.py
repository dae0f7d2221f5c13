"""The single figures of `rating-migration`."""

from service.models.counting_process.summaries import RegimeFigures
from service.models.shared.allowances import AllowanceSummary
from service.models.shared.figures import AS_OF, EXPECTED_LOSS_STD_ERROR, SWITCHES
from service.models.shared.loss_summary import ValueAtRiskSummary
from service.schemas.results import Summary, figure


class _Outlook(Summary):
    as_of: str | None = AS_OF
    default_probability: float | None = figure(
        "Default probability",
        "The chance of default by the horizon, averaged over the issuers rated at the end.",
        "percent",
        lead=True,
    )
    default_probability_lower: float | None = figure(
        "Default probability, lower", "The 95% band's lower end, from the parameters.", "percent"
    )
    default_probability_upper: float | None = figure(
        "Default probability, upper", "The 95% band's upper end, from the parameters.", "percent"
    )
    factor: float | None = figure(
        "Credit cycle",
        "Today's expected factor, in standard deviations. Above 0 is worse than usual.",
        lead=True,
    )
    factor_std: float | None = figure("Doubt about the cycle", "The factor's standard deviation.")


class RatingMigrationSummary(RegimeFigures, _Outlook, AllowanceSummary, ValueAtRiskSummary):
    """The cycle today, what was observed, and the portfolio."""

    portfolio_size: int | None = figure(
        "Issuers", "The histories that were rated in the window.", "count"
    )
    issuers_today: int | None = figure("Issuers today", "Those rated at the end.", "count")
    issuer_years: float | None = figure(
        "Issuer-years",
        "The time at risk, over all issuers. In snapshots, up to the first that an issuer misses.",
    )
    transitions: int | None = figure(
        "Transitions", "The changes of rating, defaults included.", "count"
    )
    defaults: int | None = figure("Defaults", "The transitions to default.", "count")
    withdrawals: int | None = figure("Withdrawals", "The histories censored by one.", "count")
    portfolio_value: float | None = figure(
        "Portfolio value", "The bonds' value today.", "money", lead=True
    )
    expected_horizon_value: float | None = figure(
        "Expected value at the horizon",
        "With the payments reinvested. The bonds' loss is measured from it.",
        "money",
    )
    expected_loss: float | None = figure(
        "Expected loss",
        "The scenarios' mean. For bonds it is 0 but for sampling error: their value allows for it.",
        "money",
    )
    expected_loss_std_error: float | None = EXPECTED_LOSS_STD_ERROR


class RatingMigrationSimulationSummary(Summary):
    """What was drawn."""

    portfolio_size: int | None = figure(
        "Issuers", "With those that entered later.", "count", lead=True
    )
    defaults: int | None = figure(
        "Defaults", "The issuers that end in default.", "count", lead=True
    )
    switches: int | None = SWITCHES
