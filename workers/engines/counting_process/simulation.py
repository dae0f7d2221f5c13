"""Exact draws of events whose rates and exposures move in steps."""

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.control import EngineError

MAX_EVENTS = 5_000_000


def too_many_events(advice: str) -> EngineError:
    """The refusal of a simulation whose table would be too long."""
    return EngineError(
        "too_many_events", f"The simulation would draw more than {MAX_EVENTS:,} events. {advice}"
    )


def draw_events(
    starts: Vector, years: float, intensities: Matrix, random: np.random.Generator
) -> tuple[Vector, Integers]:
    """The times, in order, and the types of events at `intensities` [piece, type].

    Each piece runs from its start to the next one's, and the last to `years`.
    """
    lengths = np.diff(starts, append=years)
    means = intensities * lengths[:, None]
    if not means.sum() <= MAX_EVENTS:
        raise too_many_events("Lower years, the exposure or the rates.")
    cells = np.repeat(np.arange(means.size), random.poisson(means).ravel())
    pieces, types = np.divmod(cells, means.shape[1])
    times = starts[pieces] + lengths[pieces] * (1 - random.random(len(cells)))
    order = np.argsort(times, kind="stable")
    return np.minimum(times[order], years), types[order]


def draw_defaults(
    starts: Vector, years: float, rates: Matrix, resets: Matrix, random: np.random.Generator
) -> tuple[Vector, Integers]:
    """As `draw_events`, at `rates` per name, where each event removes one name.

    `resets` [piece, type] holds the names at the start of a piece, or NaN for those that are left.
    """
    lengths = np.diff(starts, append=years)
    chances = -np.expm1(-rates * lengths[:, None])
    alive, counts = np.zeros(len(resets[0])), np.empty(rates.shape, np.int64)
    for piece, reset in enumerate(resets):
        alive = np.where(np.isnan(reset), alive, reset)
        counts[piece] = random.binomial(alive.astype(np.int64), chances[piece])
        alive -= counts[piece]
    if counts.sum(dtype=float) > MAX_EVENTS:
        raise too_many_events("Lower years, the exposure or the rates.")
    pieces, types = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(alive))
    waits = -np.log1p(-chances[pieces, types] * random.random(len(types))) / rates[pieces, types]
    times = starts[pieces] + waits
    order = np.argsort(times, kind="stable")
    return np.minimum(times[order], years), types[order]
