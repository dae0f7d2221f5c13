"""Firms and panels that the engine's tests share."""

import numpy as np

from workers.engines.joint_default.model import Industry, State
from workers.engines.joint_default.panel import Panel
from workers.engines.joint_default.simulation import draw_paths

# Rows of μ, σ, η and δ.
PARAMETERS = np.array(
    [[0.04, 0.05, 0.03], [0.06, 0.06, 0.07], [0.0036, 0.0064, 0.0032], [1, 1.5, 4]]
)
INDUSTRY = Industry(*PARAMETERS)
NAMES = ["A", "B", "C"]


def state_of(covers, levels=0.0):
    size = len(covers)
    return State(np.exp(covers), np.ones(size), np.zeros(size) + levels, np.zeros((size, size)))


def simulated(steps, step=1 / 12, seed=1, industry=INDUSTRY, jump_rate=None):
    state = state_of(np.full(len(industry.drift), 0.25))
    return draw_paths(industry, state, 0.03, steps, step, jump_rate, np.random.default_rng(seed))


def ragged_panel():
    """Unequal steps; one firm starts late, one has a gap, and one stops early."""
    whole = simulated(30).panel
    dates = np.delete(np.arange(31), [4, 17, 18])
    equity = whole.equity[dates]
    equity[:5, 0] = equity[9:12, 1] = equity[-3:, 2] = np.nan
    return Panel(whole.times[dates], equity, np.where(np.isnan(equity), np.nan, whole.debt[dates]))


def random_industry(size, seed=0):
    ranges = np.array([[0.01, 0.05], [0.05, 0.08], [0.002, 0.008], [0.2, 3]])
    return Industry(*np.random.default_rng(seed).uniform(ranges[:, :1], ranges[:, 1:], (4, size)))
