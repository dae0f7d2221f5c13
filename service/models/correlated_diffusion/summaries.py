"""The single figures of `correlated-diffusion`. They describe the values after any transform."""

from service.models.shared.figures import (
    AS_OF,
    EXPECTED_DEFAULTS,
    EXPECTED_LOSS,
    EXPECTED_LOSS_STD_ERROR,
)
from service.models.shared.loss_summary import ValueAtRiskSummary
from service.schemas.results import Summary, figure


class CorrelatedDiffusionSummary(ValueAtRiskSummary):
    """The panel and its fit, which need data, and the defaults at `horizon`."""

    default_probability: float | None = figure(
        "Default probability",
        "The chance of reaching the barrier by the horizon, averaged over the names.",
        "percent",
        lead=True,
    )
    default_probability_lower: float | None = figure(
        "Default probability, lower", "The lower end of its 95% band.", "percent"
    )
    default_probability_upper: float | None = figure(
        "Default probability, upper", "The upper end of its 95% band.", "percent"
    )
    expected_defaults: float | None = EXPECTED_DEFAULTS
    expected_loss: float | None = EXPECTED_LOSS
    common_share: float | None = figure(
        "Common share",
        "The share of a name's variance that the common factor makes: the correlation, or the "
        "mean of the names' own. Null if it is negative.",
        "percent",
        lead=True,
    )
    half_life: float | None = figure(
        "Half-life", "The time in which a gap to the long-run mean halves.", "years", lead=True
    )
    portfolio_size: int | None = figure("Names", "The number of series.", "count", lead=True)
    structure: str | None = figure("Structure", "Which parameters are each name's own.", "text")
    as_of: str | None = AS_OF
    dates: int | None = figure("Dates", "The dates on which any name has a value.", "count")
    steps_left_out: int | None = figure(
        "Steps left out", "Changes of a name that end in a hole of its series.", "count"
    )
    mean_value: float | None = figure("Average value", "Over all names and dates.")
    min_value: float | None = figure("Lowest value", "Over all names and dates.")
    max_value: float | None = figure("Highest value", "Over all names and dates.")
    realised_drift: float | None = figure("Drift of changes", "Their average, per year.")
    realised_volatility: float | None = figure(
        "Volatility of changes", "Their standard deviation, per square root of a year."
    )
    realised_autocorrelation: float | None = figure(
        "Autocorrelation of changes", "Between a name's change and its next one."
    )
    residual_drift: float | None = figure(
        "Drift of residuals", "The average change less the model's drift, per year."
    )
    residual_volatility: float | None = figure(
        "Volatility of residuals", "Their standard deviation, per square root of a year."
    )
    residual_autocorrelation: float | None = figure(
        "Autocorrelation of residuals", "0 if the model holds; noise in the values lowers it."
    )
    residual_excess_kurtosis: float | None = figure(
        "Excess kurtosis of residuals", "0 if the model holds; jumps raise it."
    )
    common_factor_autocorrelation: float | None = figure(
        "Autocorrelation of the common factor", "Of its changes; 0 if the model holds."
    )
    baseline_log_likelihood: float | None = figure(
        "Log-likelihood with zero drift", "The maximum for correlated random walks."
    )
    likelihood_ratio_statistic: float | None = figure(
        "Likelihood ratio", "Twice the gain in log-likelihood over zero drift."
    )
    likelihood_ratio_p_value: float | None = figure(
        "P-value of zero drift",
        "How often series with no drift give so large a ratio; bootstrapped where χ² fails.",
        lead=True,
    )
    chi_squared_p_value: float | None = figure(
        "P-value by χ²", "The paper's, which is too small in a narrow or short panel."
    )
    expected_loss_std_error: float | None = EXPECTED_LOSS_STD_ERROR


class CorrelatedDiffusionSimulationSummary(Summary):
    """The figures of a simulation."""

    portfolio_size: int | None = figure("Names", "The number of series.", "count", lead=True)
    dates: int | None = figure("Dates", "The number of values of each.", "count", lead=True)
