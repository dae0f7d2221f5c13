"""The simulation of `rating-migration`, and the truth that a study compares with."""

from typing import Any

import numpy as np

from service.models.rating_migration.bonds import rating_place
from service.models.rating_migration.inputs.periods import Periods
from service.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationSimulate,
)
from service.models.rating_migration.summaries import RatingMigrationSimulationSummary
from service.models.rating_migration.symbols import NOT_RATED, Scale
from service.models.shared.covariates import calendar_years
from service.tables.selection.clock import DAYS_PER_YEAR
from workers.engines.common.arrays import Integers, Vector
from workers.engines.counting_process.fitting import named_values
from workers.engines.rating_migration.effects import coefficient_names, loading_names
from workers.engines.rating_migration.migration import FAMILIES, transition_types
from workers.engines.rating_migration.simulation import (
    Histories,
    Population,
    photograph,
    simulate_histories,
)
from workers.handlers.common.outcome import Columns, Context, Outcome, with_blanks
from workers.handlers.rating_migration.parameters import by_family, model_of
from workers.handlers.rating_migration.truth import draw_truth


def simulate(request: RatingMigrationSimulate, context: Context) -> Outcome:
    scale, random = Scale(request.parameters.ratings), context.random()
    symbols = request.start_ratings or scale.ratings[:-1]
    population = Population(
        request.portfolio_size,
        np.array([rating_place(symbol, scale, "start_ratings") for symbol in symbols]),
        request.entry_rate,
        request.withdrawal_rate,
    )
    first_date = np.datetime64(request.start_date)
    snapshots = _snapshot_days(request) if request.observation == "snapshots" else None
    last_day = round(request.years * DAYS_PER_YEAR) if snapshots is None else int(snapshots[-1])
    years = last_day / DAYS_PER_YEAR
    truth = draw_truth(request, last_day, random)
    histories = simulate_histories(
        truth.generators, truth.path, population, years, random, context.progress
    )
    count = int(histories.issuers[-1]) + 1
    summary = RatingMigrationSimulationSummary(
        portfolio_size=count,
        defaults=int(np.count_nonzero(histories.ratings == scale.default)),
        switches=truth.switches,
    )
    if snapshots is None:
        days = _publication_days(histories, last_day)
    else:
        histories, places = photograph(histories, snapshots / DAYS_PER_YEAR, scale.withdrawn)
        days = snapshots[places]
    last = np.append((np.diff(histories.issuers) != 0) | (days[1:] != days[:-1]), True)
    names = np.array([f"I{number:0{len(str(count))}}" for number in range(1, count + 1)], object)
    data = {
        "name": names[histories.issuers[last]],
        "date": first_date + days[last],
        "rating": np.array([*scale.ratings, NOT_RATED], object)[histories.ratings[last]],
    }
    latent_days = _days(truth.latent["time"] - 1e-9, last_day).clip(0)
    latent = {"date": first_date + latent_days, **truth.latent}
    tables = {"data": _with_covariates(data, latent, list(request.parameters.coefficients))}
    return Outcome(
        parameters=request.parameters, summary=summary, tables=tables | {"latent": latent}
    )


def _snapshot_days(request: RatingMigrationSimulate) -> Integers:
    """From the first date, in steps of calendar months where the step is whole months."""
    first = np.datetime64(request.start_date)
    steps = np.arange(int(request.years / request.period_years + 1e-9) + 1)
    edges = calendar_years(np.array([first]))[0] + request.period_years * steps
    return (Periods(request.period_years, edges, True).bounds - first).astype(np.int64)


def _with_covariates(
    data: dict[str, np.ndarray], latent: dict[str, np.ndarray], headers: list[str]
) -> Columns:
    """Each period's covariates stand in a row of their own at its end, which has no rating."""
    if not headers:
        return data
    ends, blanks = latent["date"][1:], np.full(len(data["date"]), np.nan)
    added: dict[str, Any] = {
        "name": data["name"][:1].repeat(len(ends)),
        "date": ends,
        "rating": [None] * len(ends),
    }
    return {name: np.append(data[name], added[name]) for name in data} | {
        header: with_blanks(np.append(blanks, latent[header][:-1])) for header in headers
    }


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
    regimes, is_cycle = model_of(parameters)[1], calibration.dynamics == "cycle"
    same_scale = calibration.applied_scale().ratings == parameters.ratings
    same_state = is_cycle or len(regimes.initial) == calibration.regimes
    if not (same_scale and same_state and is_cycle == bool(parameters.loadings)):
        return {}
    types, families = transition_types(parameters.ratings), range(len(FAMILIES))
    names = coefficient_names(list(parameters.coefficients), families)
    values = by_family(list(parameters.coefficients.values())).ravel().tolist()
    if parameters.loadings:
        names += [*loading_names(families), "persistence"]
        values += [*by_family([parameters.loadings]).ravel().tolist(), parameters.persistence]
    truth = named_values(regimes, types, np.ones(len(types.labels)))
    return truth | dict(zip(names, values, strict=True))
