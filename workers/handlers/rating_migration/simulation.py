"""The simulation of `rating-migration`, and the truth that a study compares with."""

import numpy as np

from service.models.rating_migration.bonds import rating_place
from service.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationSimulate,
)
from service.models.rating_migration.summaries import RatingMigrationSimulationSummary
from service.models.rating_migration.symbols import NOT_RATED, Scale
from service.tables.selection.clock import DAYS_PER_YEAR
from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.markov import simulate_chain
from workers.engines.counting_process.fitting import named_values
from workers.engines.rating_migration.migration import transition_types
from workers.engines.rating_migration.simulation import Histories, Population, simulate_histories
from workers.handlers.common.outcome import Context, Outcome
from workers.handlers.counting_process.hidden import latent_columns
from workers.handlers.rating_migration.parameters import model_of


def simulate(request: RatingMigrationSimulate, context: Context) -> Outcome:
    migration, regimes = model_of(request.parameters)
    scale, random = Scale(request.parameters.ratings), context.random()
    symbols = request.start_ratings or scale.ratings[:-1]
    population = Population(
        request.portfolio_size,
        np.array([rating_place(symbol, scale, "start_ratings") for symbol in symbols]),
        request.entry_rate,
        request.withdrawal_rate,
    )
    last_day = round(request.years * DAYS_PER_YEAR)
    years = last_day / DAYS_PER_YEAR
    path = simulate_chain(migration.switching, regimes.initial, years, random)
    histories = simulate_histories(migration, path, population, years, random, context.progress)
    days = _publication_days(histories, last_day)
    last = np.append((np.diff(histories.issuers) != 0) | (days[1:] != days[:-1]), True)
    count = int(histories.issuers[-1]) + 1
    names = np.array([f"I{number:0{len(str(count))}}" for number in range(1, count + 1)], object)
    latent, first_date = latent_columns(path, years), np.datetime64(request.start_date)
    return Outcome(
        parameters=request.parameters,
        summary=RatingMigrationSimulationSummary(
            portfolio_size=count,
            defaults=int(np.count_nonzero(histories.ratings == scale.default)),
            switches=len(path.times) - 1,
        ),
        tables={
            "data": {
                "name": names[histories.issuers[last]],
                "date": first_date + days[last],
                "rating": np.array([*scale.ratings, NOT_RATED], object)[histories.ratings[last]],
            },
            "latent": {"date": first_date + _days(latent["time"], last_day), **latent},
        },
    )


def _days(times: Vector, last_day: int) -> Integers:
    return np.minimum(np.ceil(times * DAYS_PER_YEAR), last_day).astype(np.int64)


def _publication_days(histories: Histories, last_day: int) -> Integers:
    """An issuer's second move of a day waits a day, or the two would read as one long jump."""
    # Less its place in the table, a row's day may not fall below that of the issuer's row before.
    shifts = histories.issuers * (last_day + 1 + len(histories.times)) - np.arange(
        len(histories.times)
    )
    days = np.maximum.accumulate(_days(histories.times, last_day) + shifts) - shifts
    return np.minimum(days, last_day)


def true_values(
    simulation: RatingMigrationSimulate, calibration: RatingMigrationCalibrate
) -> dict[str, float]:
    parameters = simulation.parameters
    regimes = model_of(parameters)[1]
    same_scale = calibration.applied_scale().ratings == parameters.ratings
    if not same_scale or len(regimes.initial) != calibration.regimes:
        return {}
    types = transition_types(parameters.ratings)
    return named_values(regimes, types, np.ones(len(types.labels)))
