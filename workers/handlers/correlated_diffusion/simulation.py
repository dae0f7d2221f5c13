"""`simulate`: a panel that `calibrate` takes as it is, and the common factor behind it."""

import numpy as np

from service.models.correlated_diffusion.parameters import MAX_VALUE
from service.models.correlated_diffusion.requests import (
    CorrelatedDiffusionCalibrate,
    CorrelatedDiffusionSimulate,
    CorrelatedDiffusionUniform,
)
from service.models.correlated_diffusion.summaries import (
    CorrelatedDiffusionSimulationSummary,
)
from workers.engines.common.control import EngineError
from workers.engines.correlated_diffusion.layout import DRIFT_PARAMETERS
from workers.engines.correlated_diffusion.simulation import simulate_panel
from workers.handlers.common.outcome import Context, Outcome, with_blanks
from workers.handlers.common.shocks import shock_law
from workers.handlers.correlated_diffusion.parameters import (
    numbered_names,
    process_of,
    start_states,
    to_values,
)


def simulate(request: CorrelatedDiffusionSimulate, context: Context) -> Outcome:
    names = _names(request)
    process, transform = process_of(request.parameters, names), request.applied_transform
    count, random, given = request.names, context.random(), request.start_values
    starts = start_states(
        random.uniform(given.uniform[0], given.uniform[1], count)
        if isinstance(given, CorrelatedDiffusionUniform)
        else given,
        count,
        process,
        transform,
    )
    steps = np.full(request.steps, 1 / request.periods_per_year)
    panel, common = simulate_panel(process, starts, steps, random, shock_law(request))
    values = to_values(panel.values, transform)
    if not np.abs(values).max() <= MAX_VALUE or (transform == "log" and values.min() == 0):
        raise EngineError(
            "infeasible_parameters",
            "The simulated values leave the range of numbers that a calibration takes. Lower the "
            "volatility, the drift or steps; with transform log, the parameters are those of logs.",
        )
    times = np.arange(request.steps + 1) / request.periods_per_year
    return Outcome(
        parameters=request.parameters.model_copy(update={"transform": transform}),
        summary=CorrelatedDiffusionSimulationSummary(portfolio_size=count, dates=len(times)),
        tables={
            "data": {
                "time": np.repeat(times, count),
                "name": names * len(times),
                "value": values.ravel(),
            },
            "latent": {
                "time": times,
                "common_factor": np.append(0.0, np.cumsum(common)),
                "change": with_blanks(np.append(np.nan, common)),
            },
        },
        settings=request.calibration_defaults() | {"portfolio_size": count},
    )


def true_values(
    simulation: CorrelatedDiffusionSimulate, calibration: CorrelatedDiffusionCalibrate
) -> dict[str, float]:
    """The simulation's parameters. A drift that it does not have is 0."""
    if calibration.transform != simulation.applied_transform:
        return {}
    parameters = simulation.parameters
    absent = {"reversion_speed": 0.0, "drift": 0.0} if not parameters.reversion_speed else {}
    terms = (term.name for term in DRIFT_PARAMETERS[parameters.dynamics])
    truth = absent | {name: getattr(parameters, name) for name in terms}
    for field in ("volatility", "correlation"):
        given = getattr(parameters, field)
        if not isinstance(given, dict):
            truth[field], given = given, dict.fromkeys(_names(simulation), given)
        truth |= {f"{field}[{name}]": value for name, value in given.items()}
    return truth


def _names(request: CorrelatedDiffusionSimulate) -> list[str]:
    return request.parameters.names or numbered_names(request.names)
