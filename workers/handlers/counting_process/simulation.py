"""The simulation of `counting-process`, and the truth that a study compares with."""

import numpy as np

from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessSimulate,
)
from service.models.counting_process.summaries import CountingProcessSimulationSummary
from workers.engines.common.arrays import Flags, Integers, Matrix, Vector
from workers.engines.common.clustering import cluster
from workers.engines.common.regimes.markov import ChainPath, simulate_chain
from workers.engines.counting_process.fitting import named_values
from workers.engines.counting_process.simulation import draw_defaults, draw_events
from workers.handlers.common.outcome import Columns, Context, Outcome
from workers.handlers.counting_process.hidden import latent_columns
from workers.handlers.counting_process.markov import regimes_of
from workers.handlers.counting_process.records import event_types


def simulate(request: CountingProcessSimulate, context: Context) -> Outcome:
    parameters, random = request.parameters, context.random()
    names = parameters.types
    latent: Columns
    if parameters.shape is not None and parameters.rate is not None:
        rates = random.gamma(parameters.shape, 1 / parameters.rate, (1, len(names)))
        path = ChainPath(np.zeros(1), np.zeros(1, np.int64))
        latent, switches = {"type": names, "rate": rates[0]}, None
    else:
        regimes = regimes_of(parameters)
        rates, initial = regimes.rates, np.array(request.belief or regimes.initial)
        path = simulate_chain(regimes.switching, initial, request.years, random)
        latent, switches = latent_columns(path, request.years), len(path.times) - 1
    path, rates = cluster(path, rates, request.years, request.asset_correlation, random)
    changes, exposure, marked = _schedule(request)
    starts = np.union1d(path.times, changes)
    rates = rates[path.times.searchsorted(starts, "right") - 1]
    if request.depleting:
        resets = np.full(rates.shape, np.nan)
        resets[starts.searchsorted(changes)] = np.where(marked, exposure, np.nan)
        times, types = draw_defaults(starts, request.years, rates, resets, random)
    else:
        in_force = exposure[changes.searchsorted(starts, "right") - 1]
        times, types = draw_events(starts, request.years, rates * in_force, random)
    return Outcome(
        parameters=parameters,
        summary=CountingProcessSimulationSummary(events=len(times), switches=switches),
        tables={"data": _data(request, times, types), "latent": latent},
        settings={"latent": parameters.latent},
    )


def _data(request: CountingProcessSimulate, times: Vector, types: Integers) -> Columns:
    """A row with no event opens the record, marks each change of exposure, and closes it."""
    changes, exposure, marked = _schedule(request)
    steps, marked_types = np.nonzero(marked)
    counts = np.repeat([1, 0], [len(times), len(steps) + 1])
    resets = np.repeat([False, True, False], [len(times), len(steps), 1])
    times = np.concatenate([times, changes[steps], [request.years]])
    types = np.concatenate([types, marked_types, [0]])
    order = np.argsort(times, kind="stable")
    times, types, counts, resets = times[order], types[order], counts[order], resets[order]
    in_force = exposure[changes.searchsorted(times, "right") - 1, types]
    for place in range(exposure.shape[1] if request.depleting else 0):
        rows = np.flatnonzero(types == place)
        events = np.cumsum(counts[rows])
        in_force[rows] -= events - np.maximum.accumulate(events * resets[rows])
    names = np.array(request.parameters.types, object)
    return {"time": times, "type": names[types], "count": counts, "exposure": in_force}


def _schedule(request: CountingProcessSimulate) -> tuple[Vector, Matrix, Flags]:
    """The times at which exposures are set, from 0; and [time, type], the last one set, and whether
    it is news.
    """
    names = request.parameters.types
    times = np.unique([0.0, *(change.time for change in request.exposure_changes)])
    exposure = np.full((len(times), len(names)), float(request.exposure))
    renewed = np.zeros(exposure.shape, bool)
    for change in sorted(request.exposure_changes, key=lambda change: change.time):
        types = slice(None) if change.type is None else names.index(change.type)
        exposure[times.searchsorted(change.time) :, types] = change.exposure
        renewed[times.searchsorted(change.time), types] = request.depleting
    return times, exposure, renewed | (np.diff(exposure, axis=0, prepend=-1) != 0)


def true_values(
    simulation: CountingProcessSimulate, calibration: CountingProcessCalibrate
) -> dict[str, float]:
    parameters = simulation.parameters
    if parameters.shape is not None and parameters.rate is not None:
        return {"shape": parameters.shape, "mean_rate": parameters.shape / parameters.rate}
    regimes = regimes_of(parameters)
    if len(regimes.initial) != calibration.regimes:
        return {}
    changes, exposure, _ = _schedule(simulation)
    exposure_years = np.diff(changes, append=simulation.years) @ exposure
    return named_values(regimes, event_types(parameters.types), exposure_years)
