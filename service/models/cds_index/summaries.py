"""The single figures of the results of `cds-index`."""

from service.models.shared.figures import (
    AS_OF,
    EXPECTED_DEFAULTS,
    EXPECTED_LOSS_STD_ERROR,
    STRESS_PROBABILITY,
    SWITCHES,
)
from service.models.shared.loss_summary import ValueAtRiskSummary
from service.schemas.results import Summary, figure


class CdsIndexSummary(ValueAtRiskSummary):
    """The state at the last date, and the checks of the fit."""

    default_probability: float | None = figure(
        "Default probability",
        "The real-world chance that one name defaults within the horizon.",
        "percent",
        lead=True,
    )
    default_probability_lower: float | None = figure(
        "Default probability, lower",
        "The 95% band's lower end, from the parameters' error.",
        "percent",
    )
    default_probability_upper: float | None = figure(
        "Default probability, upper",
        "The 95% band's upper end, from the parameters' error.",
        "percent",
    )
    stress_probability: float | None = STRESS_PROBABILITY
    credit_spread: float | None = figure(
        "Index spread", "The model's spread now, at the main maturity.", "bp", lead=True
    )
    expected_defaults: float | None = EXPECTED_DEFAULTS
    expected_loss: float | None = figure(
        "Expected loss",
        "The mean loss within the horizon: of the portfolio, or else of an index notional of 1.",
        lead=True,
    )
    expected_loss_std_error: float | None = EXPECTED_LOSS_STD_ERROR
    baseline_log_likelihood: float | None = figure(
        "Log-likelihood of a random walk",
        "That of the same quotes if each log spread is a Brownian motion with drift.",
    )
    paper_log_likelihood: float | None = figure(
        "The paper's log-likelihood",
        "The maximum of (4.4.3). It is no density of the data, and compares with nothing else.",
    )
    residual_mean: float | None = figure(
        "Mean residual", "0 if the model holds. A widening of the spread is positive."
    )
    residual_std: float | None = figure("Residual standard deviation", "1 if the model holds.")
    normality_statistic: float | None = figure(
        "Jarque-Bera statistic", "How far the residuals' skewness and kurtosis are from normal."
    )
    normality_p_value: float | None = figure(
        "Normality p-value", "Small if the residuals are not normal."
    )
    autocorrelation_statistic: float | None = figure(
        "Ljung-Box statistic", "How strongly the residuals follow those before them."
    )
    autocorrelation_p_value: float | None = figure(
        "Autocorrelation p-value", "Small if the residuals are autocorrelated."
    )
    min_risk_premium: float | None = figure(
        "Lowest feasible risk premium",
        "Below this β, these parameters cannot produce the widest quote (4.2.13).",
    )
    max_risk_premium: float | None = figure(
        "Highest feasible risk premium",
        "Above this β, these parameters cannot produce the tightest quote (4.2.13).",
    )
    survival_ordered: bool | None = figure(
        "Survival falls with the regime",
        "Whether assumption (4.2.2) holds at all times up to the longest maturity.",
    )
    as_of: str | None = AS_OF


class CdsIndexSimulationSummary(Summary):
    """What happened in the simulated history."""

    defaults: int | None = figure("Defaults", "The names that defaulted.", "count", lead=True)
    switches: int | None = SWITCHES
    credit_spread: float | None = figure(
        "Index spread", "The last spread at the main maturity.", "bp", lead=True
    )
