"""The single figures of `counting-process`, and those that `rating-migration` shares."""

from service.models.shared.figures import AS_OF, STRESS_PROBABILITY, SWITCHES
from service.schemas.results import Summary, figure


class RegimeFigures(Summary):
    """Today's regime, and the fit without regimes."""

    stress_probability: float | None = STRESS_PROBABILITY
    baseline_log_likelihood: float | None = figure(
        "Log-likelihood of one regime", "That of constant rates, fitted to the same data."
    )
    baseline_aic: float | None = figure("AIC of one regime", "Lower is better.")
    baseline_bic: float | None = figure("BIC of one regime", "Lower is better.")


class CountingProcessSummary(RegimeFigures):
    """The state at the end of the observation."""

    intensity: float | None = figure(
        "Events per year",
        "The expected intensity of all types together, at the last exposures.",
        lead=True,
    )
    intensity_lower: float | None = figure(
        "Events per year, lower", "The 95% band's lower end, from the parameters' error."
    )
    intensity_upper: float | None = figure(
        "Events per year, upper", "The 95% band's upper end, from the parameters' error."
    )
    expected_count: float | None = figure(
        "Expected events", "The mean count of all types together, within the horizon.", lead=True
    )
    events: int | None = figure("Events", "The events observed.", "count", lead=True)
    years: float | None = figure("Time observed", "From the origin to the end.", "years")
    as_of: str | None = AS_OF


class CountingProcessSimulationSummary(Summary):
    """What was drawn."""

    events: int | None = figure("Events", "The events drawn.", "count", lead=True)
    switches: int | None = SWITCHES
