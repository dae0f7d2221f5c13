"""A portfolio's defaults and loss, by Monte Carlo.

Each scenario draws the factor's path, and then the defaults given it. The sum of the path's
shocks, which decides most of the loss, is stratified. So the standard errors, which are those of
independent draws, overstate the error for a large book.
"""

import numpy as np
from scipy.special import ndtri

from workers.engines.common.arrays import Flags, Integers, Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.losses.size_bands import SizeBands
from workers.engines.default_hazard.outlook import Outlook

# So many values are drawn at once.
_BLOCK = 500_000


def draw_losses(
    outlook: Outlook,
    index: Vector,
    exposed: Flags,
    bands: SizeBands,
    years: float,
    scenarios: int,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> tuple[Integers, Vector]:
    """[scenario]: the number of defaults, and the loss. `index` and `exposed` are [group]."""
    periods = outlook.periods(years)
    # The paths have a stream of their own, so that other parameters meet the same ones.
    for_paths, for_defaults = random.spawn(2)
    counts, losses = np.empty(scenarios, np.int64), np.empty(scenarios)
    size = max(_BLOCK // max(len(bands), periods), 1)
    for first in range(0, scenarios, size):
        progress(first / scenarios)
        block = np.arange(first, min(first + size, scenarios))
        paths = _paths(outlook, periods, ndtri((block + 0.5) / scenarios), for_paths)
        chances = outlook.given(index, exposed, paths, years)
        counts[block], losses[block] = bands.draw(chances, for_defaults)
    return counts, losses


def _paths(outlook: Outlook, periods: int, strata: Vector, random: np.random.Generator) -> Matrix:
    """[period, path]"""
    paths = random.standard_normal((periods, len(strata)))
    paths += strata / np.sqrt(periods) - paths.mean(axis=0)
    belief, persistence = outlook.belief, outlook.persistence
    shock = np.sqrt(1 - persistence**2)
    if belief is not None:
        today = random.choice(belief.nodes, len(strata), p=belief.masses / belief.masses.sum())
        paths[0] = persistence * today + shock * paths[0]
    for period in range(1, periods):
        paths[period] = persistence * paths[period - 1] + shock * paths[period]
    return paths
