"""Exact draws of the assets, their first passage through the barrier, and noisy equity."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.merton.firm import Firm, Motion
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.common.merton.pricing import log_equities
from workers.engines.common.shocks import NORMAL, ShockLaw
from workers.engines.structural.process import Process

_MAX_DRAWS = 1000


@dataclass(frozen=True)
class History:
    """The rows before default, if there was one, with the truth behind them."""

    firm: Firm
    assets: Vector
    model_equity: Vector
    # The end of the step in which the assets touched the barrier.
    default_time: float | None


def simulate_firm(
    terms: Firm,
    process: Process,
    asset_value: float,
    random: np.random.Generator,
    surviving: bool = False,
    progress: Progress = no_progress,
    shocks: ShockLaw = NORMAL,
) -> History:
    """Draws the equity of `terms`. With `surviving`, a path that defaults is drawn again."""
    motion, rows = process.motion(terms), len(terms.times)
    for _ in range(_MAX_DRAWS):
        progress(0.0)
        start = np.log(asset_value / terms.debt[0])
        cover = _draw_cover(start, terms, motion, shocks, random, progress)
        if len(cover) == rows or not surviving:
            break
    else:
        raise EngineError(
            "infeasible_parameters",
            f"All of {_MAX_DRAWS} paths touched the barrier. Lower barrier_ratio or steps.",
        )
    alive = slice(len(cover))
    firm = terms.take(alive)
    log_equity, _ = log_equities(cover, firm.carry, motion.deviation[alive], firm.barrier)
    model_equity = firm.debt * np.exp(log_equity - firm.rate * firm.maturity)
    equity = model_equity * np.exp((process.noise or 0) * random.standard_normal(len(cover)))
    assets = firm.debt * np.exp(cover)
    lost = ~((equity > 0) & np.isfinite(equity + assets))
    if lost.any():
        raise EngineError(
            "infeasible_parameters",
            f"At time {firm.times[lost][0]:.4g} equity is too small or too large to write as a "
            "number. Check the parameters, or use fewer steps or a longer maturity.",
        )
    default_time = None if len(cover) == rows else float(terms.times[len(cover)])
    return History(replace(firm, equity=equity), assets, model_equity, default_time)


def _draw_cover(
    start: float,
    terms: Firm,
    motion: Motion,
    shocks: ShockLaw,
    random: np.random.Generator,
    progress: Progress,
) -> Vector:
    """The log cover on each row before the step whose Brownian bridge touches the barrier."""
    steps = motion.mean + np.sqrt(motion.variance) * shocks.draw(random, len(motion.mean))
    gained = np.append(0.0, steps.cumsum())
    arrival, cover = start + gained, start + gained
    for row, after in pairwise([*np.flatnonzero(terms.shift), len(cover)]):
        progress(row / len(cover))
        if arrival[row] <= terms.barrier:
            break
        # Debt is sold or bought back at its fair price, which leaves equity as it was.
        here = slice(row, row + 1)
        pricing = terms.carry[here], motion.deviation[here], terms.barrier
        log_equity = log_equities(arrival[here], *pricing)[0] + terms.shift[row]
        moved = implied_covers(log_equity, *pricing)[0] + gained[row : after + 1] - gained[row]
        cover[row : after + 1], arrival[row + 1 : after + 1] = moved, moved[1:]
    if terms.barrier == -np.inf:
        return cover
    exponent = 2 * (cover[:-1] - terms.barrier) * (arrival[1:] - terms.barrier) / motion.variance
    touched = np.flatnonzero(exponent <= random.standard_exponential(len(steps)))
    return cover[: touched[0] + 1] if len(touched) else cover
