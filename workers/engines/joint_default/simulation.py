"""Paths of assets and equity, drawn exactly at equal steps."""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.decay import decayed, decayed_sums
from workers.engines.common.shocks import NORMAL, ShockLaw
from workers.engines.joint_default.model import Industry, State, covers_of, log_equity_of, root_of
from workers.engines.joint_default.panel import Panel
from workers.engines.joint_default.shocks import draw_noise, noise_loadings


@dataclass(frozen=True)
class Paths:
    """What is seen, and the truth (date, firm). Values may leave the range of a double."""

    panel: Panel
    asset_value: Matrix
    shock_level: Matrix
    # W, which rises with bad news.
    common_shock: Vector


def draw_paths(
    industry: Industry,
    state: State,
    rate: float,
    steps: int,
    step: float,
    jump_rate: float | None,
    random: np.random.Generator,
    progress: Progress = no_progress,
    *,
    shocks: ShockLaw = NORMAL,
    borrowing: Matrix | None = None,
) -> Paths:
    """Debt grows at the rate and is rolled over, so a firm below its debt goes on trading.

    `borrowing` (step, firm) is a further change in log debt, which leaves the equity as it is.
    """
    size, decay = len(industry.drift), industry.shock_decay
    doubt = root_of(state.shock_covariance)
    starts = state.shock_level + doubt @ random.standard_normal(doubt.shape[1])
    decays = np.append(decay, 0.0)
    if shocks == NORMAL:
        noise = draw_noise(decays, step, steps, jump_rate, random)
        own = random.standard_normal((steps, size))
    else:
        # One draw, so that a wild step is wild for the common shock and for every firm's own.
        loadings = noise_loadings(decays, step)
        common, own = np.hsplit(shocks.draw(random, steps, loadings.shape[1] + size), [-size])
        noise = common @ loadings.T
    noise = math.sqrt(step) * noise
    borrowed = np.zeros((steps, size)) if borrowing is None else borrowing
    if industry.correlation is not None:
        root = root_of(industry.correlation)
        own = own[:, : root.shape[1]] @ root.T
    times = np.arange(steps + 1, dtype=np.float64) * step
    levels, covers, equity = np.empty((3, steps + 1, size))
    ones = np.ones(steps + 1)
    for i in range(size):
        progress(i / size)
        keep = math.exp(-decay[i] * step) * ones
        levels[:, i] = decayed_sums(starts[i], keep, math.sqrt(2 * decay[i]) * noise[:, i])
        shock = decayed(decay[i], step) * industry.pull_per_level[i] * levels[:-1, i] - noise[:, i]
        moves = (industry.growth[i] - rate) * step + math.sqrt(industry.shock_variance[i]) * shock
        moves += industry.volatility[i] * math.sqrt(step) * own[:, i]
        deviation, start = (
            industry.pricing_volatility[i] * ones,
            state.asset_value[i] / state.debt[i],
        )
        covers[:, i] = _walk(math.log(start), moves, borrowed[:, i], deviation)
        equity[:, i] = log_equity_of(covers[:, i], deviation)
    with np.errstate(all="ignore"):
        debt = state.debt * np.exp(
            rate * times[:, None] + np.pad(borrowed.cumsum(axis=0), ((1, 0), (0, 0)))
        )
        panel = Panel(times, debt * np.exp(equity), debt)
        return Paths(panel, debt * np.exp(covers), levels, decayed_sums(0.0, ones, noise[:, -1]))


def _walk(start: float, moves: Vector, borrowed: Vector, deviation: Vector) -> Vector:
    """The log cover, which after each issue is the one that gives the same equity."""
    covers, ones, first = np.full(len(moves) + 1, start), np.ones(len(moves)), 0
    for last in [*(np.flatnonzero(borrowed) + 1).tolist(), len(moves)]:
        covers[first : last + 1] = decayed_sums(covers[first], ones, moves[first:last])
        if last > first and borrowed[last - 1]:
            log_equity = log_equity_of(covers[last : last + 1], deviation) - borrowed[last - 1]
            covers[last] = covers_of(log_equity, deviation)[0][0]
        first = last
    return covers
