"""The simulation of `counting-process`, and the truth that a study compares with."""

import numpy as np

from service.models.counting_process.requests import (
    CountingProcessCalibrate,
    CountingProcessSimulate,
)
from service.models.counting_process.summaries import CountingProcessSimulationSummary
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.markov import ChainPath, simulate_chain
from workers.engines.counting_process.fitting import named_values
from workers.engines.counting_process.simulation import draw_events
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
        rates = regimes.rates
        path = simulate_chain(regimes.switching, regimes.initial, request.years, random)
        latent, switches = latent_columns(path, request.years), len(path.times) - 1
    changes, exposure = _schedule(request)
    starts = np.union1d(path.times, changes)
    in_force = exposure[changes.searchsorted(starts, "right") - 1]
    times, types = draw_events(starts, request.years, rates[path.at(starts)] * in_force, random)

    # A row with no event opens the record, marks each change of exposure, and closes the record.
    marked = np.diff(exposure, axis=0, prepend=-1) != 0
    steps, marked_types = np.nonzero(marked)
    counts = np.repeat([1, 0], [len(times), len(steps) + 1])
    times = np.concatenate([times, changes[steps], [request.years]])
    types = np.concatenate([types, marked_types, [0]])
    order = np.argsort(times, kind="stable")
    times, types = times[order], types[order]
    data = {
        "time": times,
        "type": np.array(names, object)[types],
        "count": counts[order],
        "exposure": exposure[changes.searchsorted(times, "right") - 1, types],
    }
    return Outcome(
        parameters=parameters,
        summary=CountingProcessSimulationSummary(events=int(counts.sum()), switches=switches),
        tables={"data": data, "latent": latent},
        settings={"latent": parameters.latent},
    )


def _schedule(request: CountingProcessSimulate) -> tuple[Vector, Matrix]:
    """The times at which exposures are set, from 0, and those in force from each [time, type]."""
    names = request.parameters.types
    times = np.unique([0.0, *(change.time for change in request.exposure_changes)])
    exposure = np.full((len(times), len(names)), float(request.exposure))
    for change in sorted(request.exposure_changes, key=lambda change: change.time):
        types = slice(None) if change.type is None else names.index(change.type)
        exposure[times.searchsorted(change.time) :, types] = change.exposure
    return times, exposure


def true_values(
    simulation: CountingProcessSimulate, calibration: CountingProcessCalibrate
) -> dict[str, float]:
    parameters = simulation.parameters
    if parameters.shape is not None and parameters.rate is not None:
        return {"shape": parameters.shape, "mean_rate": parameters.shape / parameters.rate}
    regimes = regimes_of(parameters)
    if len(regimes.initial) != calibration.regimes:
        return {}
    changes, exposure = _schedule(simulation)
    exposure_years = np.diff(changes, append=simulation.years) @ exposure
    return named_values(regimes, event_types(parameters.types), exposure_years)
