"""The single figures of the results of `joint-default`."""

from service.models.shared.figures import (
    AS_OF,
    EXPECTED_DEFAULTS,
    EXPECTED_LOSS,
    EXPECTED_LOSS_STD_ERROR,
)
from service.models.shared.loss_summary import ValueAtRiskSummary
from service.schemas.results import Summary, figure


class JointDefaultSummary(ValueAtRiskSummary):
    """The chances of default at the horizon, seen from the last date."""

    all_default: float | None = figure(
        "All firms default",
        "The chance that every firm is in default at the horizon.",
        "percent",
        lead=True,
    )
    all_default_lower: float | None = figure(
        "All default, lower", "The lower end of its 95% band.", "percent"
    )
    all_default_upper: float | None = figure(
        "All default, upper", "The upper end of its 95% band.", "percent"
    )
    any_default: float | None = figure(
        "Any firm defaults", "The chance that at least one firm is.", "percent", lead=True
    )
    any_default_lower: float | None = figure(
        "Any defaults, lower", "The lower end of its 95% band.", "percent"
    )
    any_default_upper: float | None = figure(
        "Any defaults, upper", "The upper end of its 95% band.", "percent"
    )
    driftless_all_default: float | None = figure(
        "All default, without drift",
        "The chance that all default if log assets are expected to stay where they are.",
        "percent",
        lead=True,
    )
    driftless_all_default_lower: float | None = figure(
        "All default without drift, lower", "The lower end of its 95% band.", "percent"
    )
    driftless_all_default_upper: float | None = figure(
        "All default without drift, upper", "The upper end of its 95% band.", "percent"
    )
    driftless_any_default: float | None = figure(
        "Any defaults, without drift",
        "The chance that at least one then does.",
        "percent",
        lead=True,
    )
    driftless_any_default_lower: float | None = figure(
        "Any defaults without drift, lower", "The lower end of its 95% band.", "percent"
    )
    driftless_any_default_upper: float | None = figure(
        "Any defaults without drift, upper", "The upper end of its 95% band.", "percent"
    )
    baseline_all_default: float | None = figure(
        "All default, if independent",
        "The chance that all default under the baseline of independent firms, fitted to this data.",
        "percent",
        lead=True,
    )
    gaussian_all_default: float | None = figure(
        "All default, without jumps",
        "The chance that all default under the Gaussian approximation of the same shocks.",
        "percent",
        lead=True,
    )
    expected_defaults: float | None = EXPECTED_DEFAULTS
    expected_loss: float | None = EXPECTED_LOSS
    portfolio_size: int | None = figure(
        "Firms", "The firms in these probabilities: those seen on the last date.", "count"
    )
    as_of: str | None = AS_OF
    baseline_any_default: float | None = figure(
        "Any defaults, if independent", "Under the baseline of independent firms.", "percent"
    )
    gaussian_any_default: float | None = figure(
        "Any defaults, without jumps", "Under the Gaussian approximation.", "percent"
    )
    all_default_error: float | None = figure(
        "Integration error, all default", "A 99% bound. It does not cover estimation error."
    )
    any_default_error: float | None = figure(
        "Integration error, any defaults", "A 99% bound. It does not cover estimation error."
    )
    all_default_std_error: float | None = figure(
        "Sampling error, all default", "The standard error, where scenarios were counted."
    )
    any_default_std_error: float | None = figure(
        "Sampling error, any defaults", "The standard error, where scenarios were counted."
    )
    expected_loss_std_error: float | None = EXPECTED_LOSS_STD_ERROR
    baseline_log_likelihood: float | None = figure(
        "Log-likelihood of independent firms", "That of the same data under the baseline `gbm`."
    )
    joint_log_likelihood: float | None = figure(
        "Log-likelihood of the firms together",
        "Where each firm was fitted alone: that of all of them under one common shock.",
    )
    paper_log_likelihood: float | None = figure(
        "The paper's log-likelihood", "The maximum of its (9) for this seed, summed over firms."
    )


class JointDefaultSimulationSummary(Summary):
    """How the simulated path ended."""

    portfolio_size: int | None = figure(
        "Firms", "The firms that were simulated.", "count", lead=True
    )
    defaults: int | None = figure(
        "Firms below their debt", "Those whose assets end below their debt.", "count", lead=True
    )
