"""Defaults that cluster by year, for simulations of a world in which a model is wrong.

Each year draws a standard normal z. As in Vasicek's one-factor model with the asset correlation ρ,
a name that survives a year with the chance exp(−λ) then survives it with the chance

    Φ((Φ⁻¹(exp(−λ)) − √ρ z) / √(1 − ρ)).

That year's rate is minus the logarithm of this, scaled so that its mean over z is still λ.
"""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from workers.engines.common.arrays import Floats
from workers.engines.common.regimes.markov import ChainPath

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(80)


def cluster(
    path: ChainPath, rates: Floats, years: float, correlation: float, random: np.random.Generator
) -> tuple[ChainPath, Floats]:
    """From `rates` [regime, ...]: the path cut at each year, and the rates [piece, ...] on it.

    With no correlation nothing is cut, and nothing is drawn.
    """
    if not correlation:
        return path, rates[path.states]
    times = np.union1d(path.times, np.arange(np.ceil(years)))
    pieces = ChainPath(times, path.at(times))
    factors = random.standard_normal(int(times[-1]) + 1)[times.astype(int)]
    thresholds = ndtri_exp(-rates)

    def hazards(thresholds: Floats, z: Floats) -> Floats:
        return -log_ndtr((thresholds - correlation**0.5 * z) / (1 - correlation) ** 0.5)

    means = hazards(thresholds[..., None], _NODES) @ _WEIGHTS / _WEIGHTS.sum()
    scales = rates / np.maximum(means, np.finfo(float).tiny)
    drawn = hazards(thresholds[pieces.states].T, factors).T
    return pieces, drawn * scales[pieces.states]
