"""The forecast of a backtest: the defaults that come before any withdrawal.

The model censors withdrawals, so the forecast adds a constant rate of withdrawal for each rating.
Between snapshots a withdrawal hides a default whichever comes first.
"""

from dataclasses import replace

import numpy as np

from service.models.rating_migration.inputs.prepared import Actions, RatingMigrationInputs
from service.models.rating_migration.parameters import (
    RatingMigrationParameters,
    RatingMigrationToday,
)
from service.models.rating_migration.requests import RatingMigrationCalibrate
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.counting_process.filtering import Regimes
from workers.engines.rating_migration.constant import fit_constant
from workers.engines.rating_migration.counts import count_law
from workers.engines.rating_migration.dynamics import Dynamics
from workers.engines.rating_migration.migration import Migration, transitions
from workers.handlers.common.forecast import Count, Forecast, Origin, Probabilities
from workers.handlers.common.outcome import Context
from workers.handlers.rating_migration.outlook import known_future
from workers.handlers.rating_migration.parameters import dynamics_of
from workers.handlers.rating_migration.state import evidence_of

_PATHS = 4_000
_COHORT_ASSUMED = Notice(
    code="cohort_assumed",
    message="Counts do not say who joins the next period. The forecast is for the issuers rated "
    "at the origin, while the outcome counts the defaults of new ones too.",
)


def forecast(
    request: RatingMigrationCalibrate,
    inputs: RatingMigrationInputs,
    origin: Origin,
    context: Context,
) -> Forecast:
    parameters, settings, years = origin.fit.parameters, origin.fit.settings, origin.period.years
    assert isinstance(parameters, RatingMigrationParameters)
    rated, today = inputs.rated, RatingMigrationToday(**settings["today"])
    if not rated.counts.any():
        raise ProblemError("no_exposure", "No issuer is rated at the origin.")
    leaving, kept = _withdrawals(inputs, years)

    def predict(dynamics: Dynamics, future: Matrix | None) -> tuple[Vector, Vector]:
        chances = dynamics.chain(future).defaults(dynamics.start, np.array([years]), leaving)
        paths = chances
        if len(dynamics.start) > 1:
            chain, start = dynamics.for_paths(future, years)
            paths = chain.draw_defaults(start, years, _PATHS, context.random(), leaving)
        return chances[0] * kept, count_law(rated.counts, paths * kept)

    model = dynamics_of(parameters, np.array(settings["belief"]), today)
    chances, law = predict(model, known_future(parameters, today, years))
    # One regime is its own baseline, and a second fit would differ from it by rounding alone.
    is_plain = len(model.start) == 1 and not parameters.coefficients
    plain, plain_law = (chances, law) if is_plain else predict(_one_regime(inputs), None)
    # The order of the data's labels may depend on rows after the origin.
    names = sorted(rated.by_name)
    places = [rated.by_name[name] for name in names] or np.flatnonzero(rated.counts).tolist()
    grades = [parameters.ratings[place] for place in places]
    probabilities = Probabilities(model=chances[places], baseline=plain[places], grades=grades)
    found = Forecast(probabilities=probabilities, count=Count(model=law, baseline=plain_law))
    if names:
        return replace(found, names=names)
    probabilities = replace(probabilities, obligors=rated.counts[places])
    return replace(found, names=grades, probabilities=probabilities, warnings=[_COHORT_ASSUMED])


def _withdrawals(inputs: RatingMigrationInputs, years: float) -> tuple[Vector | None, Vector]:
    """By rating: the rate of withdrawal between actions, or the share of the defaults that
    snapshots keep, which is the chance of staying to the middle one of them."""
    seen, withdrawn = inputs.seen, inputs.withdrawals
    if isinstance(seen, Actions):
        return withdrawn / np.maximum(seen.issuer_years, 1e-9), np.ones(len(withdrawn))
    stayed = seen.counts.sum(axis=(0, 2))
    steps = years * stayed.sum() / seen.issuer_years.sum()
    return None, (1 - withdrawn / np.maximum(stayed + withdrawn, 1)) ** ((steps + 1) / 2)


def _one_regime(inputs: RatingMigrationInputs) -> Dynamics:
    seen, size = inputs.seen, len(inputs.withdrawals) + 1
    if isinstance(seen, Actions):
        rates = (seen.moves / np.maximum(seen.issuer_years, 1e-9)[:, None])[transitions(size)]
    else:
        rates = fit_constant(evidence_of(inputs)).all_rates
    regimes = Regimes(np.zeros((1, 1)), rates[None], np.ones(1))
    return Dynamics(Migration.of(regimes, size), regimes.initial)
