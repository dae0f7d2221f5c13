"""The estimates of a process as one vector: the drift's terms, each σ, and then each ρ."""

from collections.abc import Sequence

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.correlated_diffusion.process import Dynamics, Process

DRIFT_PARAMETERS: dict[Dynamics, tuple[Parameter, ...]] = {
    "zero_drift": (),
    "constant_drift": (Parameter("drift"),),
    "mean_reverting": (Parameter("reversion_speed", lower=0.0), Parameter("long_run_mean")),
}


def values_of(process: Process, dynamics: Dynamics) -> Vector:
    terms = [getattr(process, term.name) for term in DRIFT_PARAMETERS[dynamics]]
    return np.concatenate([terms, process.volatilities, process.correlations])


def process_like(process: Process, dynamics: Dynamics, values: Vector) -> Process:
    """The process of the same structure that has these values."""
    terms, sigma, rho = np.split(
        values, np.cumsum([len(DRIFT_PARAMETERS[dynamics]), len(process.volatilities)])
    )
    speed, level = terms.tolist() if dynamics == "mean_reverting" else (0.0, 0.0)
    drift = float(terms[0]) if dynamics == "constant_drift" else 0.0
    bare = Process(reversion_speed=speed, level=level, drift=drift, volatility=1, correlation=0)
    return bare.with_shocks(
        sigma[0] if process.own_volatility is None else sigma,
        rho[0] if process.own_correlation is None else rho,
    )


def named_parameters(
    process: Process, dynamics: Dynamics, correlations: tuple[float, float], names: Sequence[str]
) -> list[Parameter]:
    """`correlations` is the range of each ρ. Own parameters are named as in `volatility[JPM]`."""

    def labels(field: str, own: Vector | None) -> list[str]:
        return [field] if own is None else [f"{field}[{name}]" for name in names]

    return [
        *DRIFT_PARAMETERS[dynamics],
        *(Parameter(name, 0.0, log=True) for name in labels("volatility", process.own_volatility)),
        *(
            Parameter(name, *correlations)
            for name in labels("correlation", process.own_correlation)
        ),
    ]
