"""Between a request's parameters and values, and the engine's process and its states."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from pydantic import ValidationError

from service.models.correlated_diffusion.parameters import (
    CorrelatedDiffusionParameters,
    Transform,
)
from workers.engines.common.arrays import Floats, Vector
from workers.engines.common.control import EngineError
from workers.engines.correlated_diffusion.layout import DRIFT_PARAMETERS
from workers.engines.correlated_diffusion.process import Dynamics, Process


def process_of(parameters: CorrelatedDiffusionParameters, names: Sequence[str]) -> Process:
    """The process of these names."""
    volatility, correlation = (
        np.array([given[name] for name in names]) if isinstance(given, dict) else given
        for given in (parameters.volatility, parameters.correlation)
    )
    return Process(
        reversion_speed=parameters.reversion_speed or 0.0,
        level=parameters.long_run_mean or 0.0,
        drift=parameters.drift or 0.0,
        volatility=1.0,
        correlation=0.0,
    ).with_shocks(volatility, correlation)


def parameters_of(
    process: Process, dynamics: Dynamics, transform: Transform, names: Sequence[str]
) -> CorrelatedDiffusionParameters:
    """The parameters of a fit, which must be ones that a client can send back."""
    fields = [*(term.name for term in DRIFT_PARAMETERS[dynamics]), "volatility", "correlation"]
    values = {field: getattr(process, field) for field in fields}
    owns = {"volatility": process.own_volatility, "correlation": process.own_correlation}
    by_name = {
        field: dict(zip(names, own.tolist(), strict=True))
        for field, own in owns.items()
        if own is not None
    }
    try:
        return CorrelatedDiffusionParameters(**(values | by_name), transform=transform)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        raise EngineError(
            "infeasible_parameters",
            f"The data implies a {name} of {values[name]:.3g}, which is out of range. Check that "
            "its time is in years, and rescale values that are very large or very small.",
        ) from None


def to_states(values: ArrayLike, transform: Transform) -> Floats:
    """What the process describes: the values, or their logarithms."""
    array = np.asarray(values, dtype=float)
    return np.log(array) if transform == "log" else array


def to_values(states: Floats, transform: Transform) -> Floats:
    return np.exp(states) if transform == "log" else states


def start_states(
    given: ArrayLike | None, names: int, process: Process, transform: Transform
) -> Vector:
    """Each name's first state: that of its value, or else the long-run mean, or 0."""
    return np.full(names, process.level if given is None else to_states(given, transform))


def numbered_names(count: int) -> list[str]:
    """Names that sort in their own order: S01 to S20."""
    return [f"S{number:0{len(str(count))}}" for number in range(1, count + 1)]
