"""The summaries of `structural`."""

from service.models.shared.figures import AS_OF
from service.schemas.results import Summary, figure


class StructuralSummary(Summary):
    """The firm at the last date. With noise, each figure is averaged over the unknown assets."""

    driftless_default_probability: float | None = figure(
        "Default probability, driftless",
        "The chance of default by the debt's maturity, if the log assets have no drift.",
        "percent",
        lead=True,
    )
    driftless_default_probability_lower: float | None = figure(
        "Default probability, driftless, lower", "The low end of its 95% interval.", "percent"
    )
    driftless_default_probability_upper: float | None = figure(
        "Default probability, driftless, upper", "The high end of its 95% interval.", "percent"
    )
    driftless_distance_to_default: float | None = figure(
        "Distance to default, driftless",
        "Standard deviations, until maturity, by which the log assets now exceed the debt.",
        lead=True,
    )
    driftless_distance_to_default_lower: float | None = figure(
        "Distance to default, driftless, lower", "The low end of its 95% interval."
    )
    driftless_distance_to_default_upper: float | None = figure(
        "Distance to default, driftless, upper", "The high end of its 95% interval."
    )
    default_probability: float | None = figure(
        "Default probability",
        "The chance of default by the debt's maturity, if the assets grow at their drift.",
        "percent",
        lead=True,
    )
    default_probability_lower: float | None = figure(
        "Default probability, lower", "The low end of its 95% interval.", "percent"
    )
    default_probability_upper: float | None = figure(
        "Default probability, upper", "The high end of its 95% interval.", "percent"
    )
    distance_to_default: float | None = figure(
        "Distance to default",
        "Standard deviations by which the log assets are expected to exceed the debt at maturity.",
    )
    asset_value: float | None = figure(
        "Asset value", "The market value of the firm's assets.", "money", lead=True
    )
    credit_spread: float | None = figure(
        "Credit spread", "The debt's yield over the risk-free rate.", "bp", lead=True
    )
    risk_neutral_default_probability: float | None = figure(
        "Risk-neutral default probability",
        "The chance of default if the assets grow at the rate less the payout.",
        "percent",
    )
    debt_value: float | None = figure("Debt value", "The market value of the debt.", "money")
    equity_value: float | None = figure("Equity value", "The model's price of equity.", "money")
    equity_std: float | None = figure(
        "Doubt about the equity value", "With noise, the standard deviation of its logarithm."
    )
    debt: float | None = figure("Debt", "The debt's face value.", "money")
    rate: float | None = figure("Rate", "The risk-free rate.", "percent")
    as_of: str | None = AS_OF
    maturity: float | None = figure(
        "Maturity", "The time until the debt is due, which these figures look ahead to.", "years"
    )
    noise_statistic: float | None = figure(
        "Test of noise, statistic", "Twice the log-likelihood gained by allowing for noise."
    )
    noise_p_value: float | None = figure(
        "Test of noise, p-value", "Small if equity prices are noisy."
    )
    time_variation_statistic: float | None = figure(
        "Test of time variation, statistic",
        "Twice the log-likelihood gained over a constant drift and volatility.",
    )
    time_variation_p_value: float | None = figure(
        "Test of time variation, p-value", "Small if the parameters do vary in time."
    )
    log_likelihood_error: float | None = figure(
        "Log-likelihood error", "How far the exact filter's log-likelihood moves on a finer grid."
    )


class StructuralSimulationSummary(Summary):
    """How the simulated firm ended."""

    asset_value: float | None = figure(
        "Asset value", "The true assets on the last row.", "money", lead=True
    )
    equity_value: float | None = figure(
        "Equity value", "The model's price of equity on the last row.", "money", lead=True
    )
    default_time: float | None = figure(
        "Default time", "The end of the step in which the assets touched the barrier.", "years"
    )
