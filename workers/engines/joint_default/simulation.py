"""Paths of assets and equity, drawn exactly at equal steps."""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.decay import decayed, decayed_sums
from workers.engines.common.merton.pricing import log_equities
from workers.engines.joint_default.model import Industry, State, root_of
from workers.engines.joint_default.panel import Panel
from workers.engines.joint_default.shocks import draw_noise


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
) -> Paths:
    """Debt grows at the rate and is rolled over, so a firm below its debt goes on trading."""
    size, decay = len(industry.drift), industry.shock_decay
    doubt = root_of(state.shock_covariance)
    starts = state.shock_level + doubt @ random.standard_normal(doubt.shape[1])
    noise = math.sqrt(step) * draw_noise(np.append(decay, 0.0), step, steps, jump_rate, random)
    own = random.standard_normal((steps, size))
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
        covers[:, i] = decayed_sums(math.log(state.asset_value[i] / state.debt[i]), ones, moves)
        deviation = industry.pricing_volatility[i] * ones
        equity[:, i] = log_equities(covers[:, i], 0 * ones, deviation, -math.inf)[0]
    with np.errstate(all="ignore"):
        debt = state.debt * np.exp(rate * times)[:, None]
        panel = Panel(times, debt * np.exp(equity), debt)
        return Paths(panel, debt * np.exp(covers), levels, decayed_sums(0.0, ones, noise[:, -1]))
