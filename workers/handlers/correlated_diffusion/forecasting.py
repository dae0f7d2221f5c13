"""The law of each name's value: table `forecast`, and the forecast of a backtest."""

import numpy as np

from service.models.correlated_diffusion.inputs import CorrelatedDiffusionInputs
from service.models.correlated_diffusion.parameters import CorrelatedDiffusionParameters, Transform
from service.models.correlated_diffusion.requests import CorrelatedDiffusionCalibrate
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.estimation.estimates import NORMAL_95
from workers.engines.correlated_diffusion.process import Process
from workers.handlers.common.forecast import Forecast, Origin, Values, log_normal, normal
from workers.handlers.common.outcome import Columns, Context
from workers.handlers.correlated_diffusion.parameters import process_of, to_values


def forecast_table(
    process: Process, names: list[str], starts: Vector, horizons: Vector, transform: Transform
) -> Columns:
    mean, std = (moment.ravel() for moment in _moments(process, starts, horizons))
    return {
        **by_name_and_horizon(names, horizons),
        "mean": mean,
        "std": std,
        "value": to_values(mean, transform),
        "value_lower": to_values(mean - NORMAL_95 * std, transform),
        "value_upper": to_values(mean + NORMAL_95 * std, transform),
    }


def forecast(
    request: CorrelatedDiffusionCalibrate,
    inputs: CorrelatedDiffusionInputs,
    origin: Origin,
    context: Context,
) -> Forecast:
    """Beside each name's own random walk, for the names that have moved and are seen last."""
    assert isinstance(origin.fit.parameters, CorrelatedDiffusionParameters)
    rates = np.diff(inputs.values, axis=0) ** 2 / inputs.steps[:, None]
    variances = np.nansum(rates, axis=0) / np.maximum(np.isfinite(rates).sum(axis=0), 1)
    kept = np.flatnonzero(np.isfinite(inputs.values[-1]) & (variances > 0))
    names, starts = [inputs.names[k] for k in kept], inputs.values[-1, kept]
    years = origin.period.years
    mean, std = _moments(process_of(origin.fit.parameters, names), starts, np.array([years]))
    logs = request.transform == "log"
    law = log_normal if logs else normal
    walk = law(starts, np.sqrt(variances[kept] * years))
    values = Values(model=law(mean[:, 0], std[:, 0]), baseline=walk, logarithmic=logs)
    return Forecast(names=names, values=values)


def by_name_and_horizon(names: list[str], horizons: Vector) -> Columns:
    """The first columns of a table whose others are flattened (name, horizon) arrays."""
    return {
        "name": [name for name in names for _ in horizons],
        "horizon": np.tile(horizons, len(names)),
    }


def _moments(process: Process, starts: Vector, horizons: Vector) -> tuple[Matrix, Matrix]:
    """(name, horizon): the mean and the standard deviation of x."""
    mean = starts[:, None] + process.mean_change(starts[:, None], horizons)
    return mean, np.broadcast_to(np.outer(process.scales, process.deviation(horizons)), mean.shape)
