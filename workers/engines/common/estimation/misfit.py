"""Whether parameters fail to describe data, by what a refit would gain in log-likelihood.

A gain counts if it is both beyond chance and large for each observation, since a long series tells
any parameters from the best ones. For standardised residuals with mean m and variance s², a free
scale gains ½(s² − 1 − ln s²) on each. A wrong drift gains little on each and yet decides a
forecast, so the mean is judged by its t statistic alone.
"""

import numpy as np
from scipy.special import chdtrc, stdtr

from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.diagnostics import MIN_RESIDUALS

# What is gained where shocks are 1.45 or 0.61 times as large as expected, or events twice as many.
_MATERIAL_GAIN = 0.18
# Far below the usual levels, since real data has fatter tails than the tests allow for.
_CHANCE = 1e-5


def gain_is_material(gain: float, observations: float, freed: int) -> bool:
    """`gain` is the rise in log-likelihood from fitting `freed` parameters to the observations."""
    return bool(gain > _MATERIAL_GAIN * observations and chdtrc(freed, 2 * gain) < _CHANCE)


def scale_is_off(residuals: Vector) -> bool:
    """Whether finite residuals are much larger or smaller than standard normals."""
    if len(residuals) < MIN_RESIDUALS:
        return False
    variance = max(_moments(residuals)[1], 1e-300)
    steps = len(residuals) - 1
    return gain_is_material(steps * (variance - 1 - np.log(variance)) / 2, steps, 1)


def mean_is_off(residuals: Vector) -> bool:
    """Whether finite residuals lean to one side, by more than their own scale explains."""
    if len(residuals) < MIN_RESIDUALS:
        return False
    mean, variance = _moments(residuals)
    statistic = abs(mean) * np.sqrt(len(residuals) / max(variance, 1.0))
    return bool(2 * stdtr(len(residuals) - 1, -statistic) < _CHANCE)


def _moments(values: Vector) -> tuple[float, float]:
    """The mean and the unbiased variance. NumPy's own are slow for a short series."""
    mean = float(values.sum()) / len(values)
    centred = values - mean
    return mean, float(centred @ centred) / (len(values) - 1)
