"""The hidden state and the covariates of a simulation, as a generator for each stretch of time."""

from dataclasses import dataclass

import numpy as np

from service.models.rating_migration.inputs.periods import Periods
from service.models.rating_migration.parameters import (
    RatingMigrationParameters,
    RatingMigrationToday,
)
from service.models.rating_migration.requests import RatingMigrationSimulate
from service.models.shared.covariates import SLACK, calendar_years
from service.tables.selection.clock import DAYS_PER_YEAR
from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.clustering import cluster
from workers.engines.common.factor.chain import draw_paths
from workers.engines.common.regimes.markov import ChainPath, simulate_chain
from workers.engines.rating_migration.dynamics import Dynamics
from workers.engines.rating_migration.stepped import shifted
from workers.handlers.counting_process.hidden import latent_columns
from workers.handlers.rating_migration.parameters import covariate_means, dynamics_of, model_of
from workers.handlers.rating_migration.state import years_to_bounds

# Covariates are drawn as AR(1)s with this correlation from year to year.
_YEARLY_PERSISTENCE = 0.5


@dataclass(frozen=True)
class Truth:
    # The path's states are places in `generators`.
    path: ChainPath
    generators: Cube
    # Table `latent`: what holds from each `time` on, and at the end.
    latent: dict[str, np.ndarray]
    switches: int | None


def draw_truth(request: RatingMigrationSimulate, days: int, random: np.random.Generator) -> Truth:
    parameters, years = request.parameters, days / DAYS_PER_YEAR
    belief = np.array(request.belief) if request.belief else model_of(parameters)[1].initial
    dynamics = dynamics_of(parameters, belief, request.today or RatingMigrationToday())
    if dynamics.period is None:
        path = simulate_chain(dynamics.migration.switching, belief, years, random)
        latent = latent_columns(path, years)
        truth = Truth(path, dynamics.migration.generators, latent, len(path.times) - 1)
    else:
        times = _starts(request, dynamics.period, days)
        truth = _held(parameters, dynamics, times, years, random)
    if not request.asset_correlation:
        return truth
    rates = truth.generators[:, :-1, -1]
    path, rates = cluster(truth.path, rates, years, request.asset_correlation, random)
    generators = truth.generators[path.states]
    live = np.arange(rates.shape[1])
    generators[:, live, live] += generators[:, live, -1] - rates
    generators[:, live, -1] = rates
    return Truth(
        ChainPath(path.times, np.arange(len(rates))), generators, truth.latent, truth.switches
    )


def _starts(request: RatingMigrationSimulate, period: float, days: int) -> Vector:
    """The years to each period's start. The periods are those that a calibration would take."""
    dates = np.datetime64(request.start_date) + np.array([0, days])
    periods = Periods.between(dates, period)
    if request.observation == "snapshots":
        first, last = calendar_years(dates)
        periods = Periods.covering(first + 2 * SLACK, last, period, first, True)
    return np.unique(years_to_bounds(periods, dates[0])[:-1].clip(0))


def _held(
    parameters: RatingMigrationParameters,
    dynamics: Dynamics,
    times: Vector,
    years: float,
    random: np.random.Generator,
) -> Truth:
    excess = _draw_covariates(parameters, len(times), random)
    shifts, states, switches = excess @ dynamics.coefficients.T, np.zeros(len(times), int), None
    columns: dict[str, np.ndarray]
    if cycle := dynamics.cycle:
        factor = draw_paths(cycle.belief, cycle.persistence, len(times), 1, random)
        shifts, columns = shifts + factor * cycle.loadings, {"factor": factor[:, 0]}
    else:
        chain, start = dynamics.for_paths(None, years)
        states = chain.draw_states(start, len(times), 1, random)[:, 0]
        columns, switches = {"regime": states + 1}, int(np.count_nonzero(np.diff(states)))
    columns |= zip(parameters.coefficients, (excess + covariate_means(parameters)).T, strict=True)
    latent = {name: np.append(column, column[-1]) for name, column in columns.items()}
    generators = shifted(dynamics.migration.generators[states], shifts)
    path = ChainPath(times, np.arange(len(times)))
    return Truth(path, generators, {"time": np.append(times, years), **latent}, switches)


def _draw_covariates(
    parameters: RatingMigrationParameters, periods: int, random: np.random.Generator
) -> Matrix:
    """[period, covariate], less the exact mean. A range spans four standard deviations."""
    ranges = [parameters.covariate_ranges[header] for header in parameters.coefficients]
    persistence = _YEARLY_PERSISTENCE ** (parameters.holding_years or 1)
    drawn = draw_paths(None, persistence, periods, len(ranges), random)
    return (drawn - drawn.mean(axis=0)) * [(each.highest - each.lowest) / 4 for each in ranges]
