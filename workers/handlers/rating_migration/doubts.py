"""The warnings on figures that the data does not bear out."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import xlogy

from service.models.rating_migration.inputs.prepared import Actions, RatingMigrationInputs
from service.schemas.notices import Notice
from service.tables.core.table import listing, quote
from workers.engines.common.arrays import Flags, Matrix
from workers.engines.common.regimes.markov import reachable
from workers.engines.rating_migration.dynamics import Dynamics
from workers.engines.rating_migration.migration import FAMILIES, families_of, transitions
from workers.handlers.common.dispersion import overdispersion
from workers.handlers.common.misfit import likelihood_misfit
from workers.handlers.rating_migration.state import State, Tally, record_of

# The model parts from the cohorts if it is off by so many errors, this factor and this much.
_ERRORS, _FACTOR, _LEAST_GAP = 3.0, 1.3, 0.005
_FEWEST_PERIODS = 8


def gaps(state: State, inputs: RatingMigrationInputs) -> Iterator[Notice]:
    """Tells where a calibration gives 0 because the data is silent."""
    ratings, rates = state.parameters.ratings, state.hidden.regimes.rates.sum(axis=0)
    if unseen := np.count_nonzero(rates == 0):
        cause = "were never observed"
        if not isinstance(inputs.seen, Actions):
            cause = "were never observed, or are better explained by two moves between snapshots"
        yield Notice(
            code="unobserved_transitions",
            message=f"Of the {len(rates)} direct transitions, {unseen} {cause}. Their rate is 0, "
            "and is not among the estimates; table transitions has the upper limit that the data "
            "allows each.",
        )
    if (empty := inputs.seen.issuer_years == 0).any():
        yield Notice(
            code="empty_ratings",
            message=f"No issuer held {listing(np.array(ratings[:-1], object)[empty])}, so the data "
            "says nothing of how they are left. The results treat them as never left, with a "
            "default probability of 0.",
        )
    yield from riskless(state, ~empty)


def riskless(state: State, used: Flags) -> Iterator[Notice]:
    """Names those of the `used` ratings that cannot default."""
    generator = np.sum(state.parameters.generators, axis=0)
    if (safe := ~reachable(generator)[:-1, -1] & used).any():
        names = listing(np.array(state.parameters.ratings[:-1], object)[safe])
        yield Notice(
            code="default_unreachable",
            message=f"No chain of observed transitions leads from {names} to default. Their "
            "default probability is 0 for want of data, and not of risk.",
        )


def dispersion(state: State, inputs: RatingMigrationInputs) -> list[Notice]:
    """Of the defaults, by year."""
    if state.tally and inputs.periods:
        together = min(round(1 / inputs.periods.years), len(inputs.periods) // _FEWEST_PERIODS)
        firsts = np.arange(0, len(inputs.periods), max(together, 1))
        tallies = (state.tally.observed[:, -1], state.tally.expected[:, -1])
        observed, expected = (np.add.reduceat(each, firsts) for each in tallies)
        advice = "Covariates may help." if state.parameters.loadings else 'Try dynamics "cycle".'
        return overdispersion(observed, expected, "defaults", advice)
    if not (isinstance(inputs.seen, Actions) and state.hidden.posterior):
        return []
    size = len(state.parameters.ratings)
    defaults = transitions(size)[1] == size - 1
    return state.hidden.overdispersion(record_of(inputs.seen), defaults, "defaults")


def misfit(state: State) -> list[Notice]:
    """Whether a multiplier on one family of rates would explain the data far better."""
    tally, posterior = state.tally, state.hidden.posterior
    if tally is None and posterior is not None:
        size = len(state.parameters.ratings)
        members = np.eye(len(FAMILIES))[families_of(size)[transitions(size)]]
        means = posterior.exposure_years * state.hidden.regimes.rates
        tally = Tally(posterior.events @ members, means @ members)
    if tally is None:
        return []
    totals = zip(FAMILIES, tally.observed.sum(axis=0), tally.expected.sum(axis=0), strict=True)
    for family, seen, due in reversed(list(totals)):
        gain = float(xlogy(seen, seen / max(due, 1e-300)) - seen + due)
        finding = f"it has {seen:,.0f} {family}s where {due:,.1f} are expected"
        if found := likelihood_misfit(gain, max(seen, due), 1, finding):
            return found
    return []


def cohort_gap(
    dynamics: Dynamics,
    ratings: Sequence[str],
    horizons: Sequence[float],
    cohorts: Matrix,
    errors: Matrix,
) -> list[Notice]:
    """Sets the cohorts, which lived through the cycle, beside the model's average through it."""
    model = dynamics.chain().defaults(dynamics.long_run, np.array(horizons))
    gap, larger = np.abs(model - cohorts), np.fmax(model, cohorts)
    # A few defaults tell nothing, and the error grows with the rate that is being tested.
    telling = (errors > 0) & (np.minimum(cohorts, 1 - cohorts) > _ERRORS * errors)
    errors = errors * np.sqrt(larger / np.where(telling, cohorts, np.nan))
    parted = (gap > _ERRORS * errors) & (gap > _LEAST_GAP) & (larger > _FACTOR * (larger - gap))
    findings = []
    for rating in np.flatnonzero(parted.any(axis=0)).tolist():
        at = int(np.where(parted[:, rating], gap[:, rating], 0).argmax())
        findings.append(
            f"{quote(ratings[rating])} at {horizons[at]:g} years, {model[at, rating]:.1%} against "
            f"{cohorts[at, rating]:.1%}"
        )
    message = (
        "The model's default probability through the cycle parts from that of the data's own "
        f"cohorts: {'; '.join(findings)}. See cohort_default_probability in term_structure."
    )
    return [Notice(code="cohorts_differ", message=message)] if findings else []
