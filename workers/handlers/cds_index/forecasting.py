"""The law of the spread that a backtest scores, beside that of a log-normal random walk."""

import numpy as np
from scipy.special import logsumexp

from service.models.cds_index.inputs import CdsIndexInputs
from service.models.cds_index.parameters import CdsIndexParameters
from service.models.cds_index.requests import CdsIndexCalibrate
from workers.engines.common.arrays import Vector
from workers.handlers.cds_index.outlook import Today
from workers.handlers.cds_index.parameters import economy_of, index_of
from workers.handlers.common.forecast import Forecast, Law, Origin, Values, log_normal, sampled
from workers.handlers.common.outcome import Context

# The steps of all paths: a small part of the time that the fit took.
_STEPS = 5e5
_LEAST_WIDTH = 1e-3


def forecast(
    request: CdsIndexCalibrate, inputs: CdsIndexInputs, origin: Origin, context: Context
) -> Forecast:
    """The random walk has no drift, and the window's variance."""
    parameters, years = origin.fit.parameters, origin.period.years
    assert isinstance(parameters, CdsIndexParameters)
    alive = request.portfolio_size - int(inputs.defaults[-1])
    today = Today(economy_of(parameters), np.array(parameters.initial), index_of(request), alive)
    (draws,) = today.future_spreads(
        np.array([years], float), _STEPS, context.random(), context.progress
    )
    logs = np.log(inputs.spreads[:, request.anchor])
    variance = np.mean((np.diff(logs) ** 2 / inputs.steps)[inputs.counted])
    walk = log_normal(logs[-1:], np.sqrt([variance * years]))
    return Forecast(values=Values(model=_smoothed(draws), baseline=walk, logarithmic=True))


def _smoothed(draws: Vector) -> Law:
    """The draws' own quantiles, and a kernel density of their logs by Silverman's rule."""
    logs = np.log(draws)
    scale = min(logs.std(), np.ptp(np.quantile(logs, [0.25, 0.75])) / 1.34)
    kernels = log_normal(
        logs, np.array(max(0.9 * scale * len(logs) ** -0.2, _LEAST_WIDTH))
    ).log_density
    assert kernels is not None
    return Law(
        sampled(draws[:, None]).quantile,
        lambda values: logsumexp(kernels(values[:, None]), axis=1) - np.log(len(logs)),
    )
