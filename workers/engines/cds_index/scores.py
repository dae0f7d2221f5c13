"""Robust intervals, from the slopes of each step's log density, which are taken by differences."""

from collections.abc import Callable

import numpy as np

from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.filtering import mispricing, run_filter
from workers.engines.cds_index.paper import implied_noise
from workers.engines.cds_index.quotes import Quotes
from workers.engines.cds_index.space import Space
from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.common.estimation.robust import robust

# [counted step], or None where the economy cannot produce the quotes.
Densities = Callable[[Economy], Vector | None]

# Relative: far above the filter's tolerance, and well within the feasible parameters.
_STEP = 1e-6


def spread_densities(quotes: Quotes, deviations: Vector) -> Densities:
    def densities(economy: Economy) -> Vector | None:
        filtered = run_filter(quotes, economy)
        if filtered.log_likelihood == -np.inf:
            return None
        squares = (mispricing(quotes, filtered, deviations).scaled_errors ** 2).sum(axis=1)
        return (filtered.densities - squares / 2)[1:][quotes.counted]

    return densities


def paper_densities(quotes: Quotes) -> Densities:
    def densities(economy: Economy) -> Vector | None:
        noise = implied_noise(quotes, economy)
        return noise.densities(economy.signal) if noise else None

    return densities


def robust_estimates(
    estimates: Estimates, space: Space, densities: Densities, steps: int
) -> Estimates:
    """An estimate that cannot move both ways gets no score."""
    values, scores = estimates.values, np.zeros((steps, len(estimates.values)))
    for index in np.flatnonzero(estimates.inverse_information.diagonal() > 0):
        step = _STEP * values * (np.arange(len(values)) == index)
        economies = space.economy(values + step), space.economy(values - step)
        above, below = (densities(economy) if economy else None for economy in economies)
        if above is not None and below is not None:
            scores[:, index] = (above - below) / (2 * step[index])
    return robust(estimates, space.parameters, scores)
