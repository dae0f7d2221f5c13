"""The paper's likelihood (9), in which one simulated path stands for the hidden shock.

The path has nothing to do with the data, so each seed gives another estimate. Its standard normal
draws stay fixed while the decay varies, which keeps the likelihood smooth.
"""

import math
from collections.abc import Sequence

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.decay import decayed, decayed_sums
from workers.engines.joint_default.estimation.surface import Surface
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Assets, Panel
from workers.engines.joint_default.sensitivity import Terms


class PaperSurface(Surface):
    """(9) for a panel of one firm. `draws` has one for the first level, and one for each step."""

    def __init__(self, panel: Panel, duan: Industry, free: Sequence[int], draws: Vector) -> None:
        super().__init__(panel, duan, free)
        self._draws = draws
        self._rows = np.flatnonzero(panel.seen[:, 0])
        self._panel_steps, self._own_steps = np.diff(panel.times), np.diff(panel.times[self._rows])

    def height(self, values: Vector) -> float:
        assets, surprises, variance = self._steps(self.point(values))
        terms = np.log(2 * math.pi * variance) + surprises**2 / variance
        return assets.log_jacobian - terms.sum() / 2

    def terms(self, point: Matrix) -> Terms:
        assets, surprises, variance = self._steps(point)
        return Terms(surprises[:, None], variance[:, None], assets.log_jacobians[self._rows[1:]])

    def _steps(self, point: Matrix) -> tuple[Assets, Vector, Vector]:
        firm, assets = self.industry(point), self.assets(point)
        decay, steps = firm.shock_decay, self._own_steps
        level = self._draws[0] if firm.initial_levels is None else firm.initial_levels[0]
        news = decay * np.sqrt(decayed(2 * decay, self._panel_steps)) * self._draws[1:]
        keep = np.exp(-decay * self._panel_steps)
        pulls = decayed_sums(firm.pull_per_level[0] * level, keep, news)[self._rows[:-1]]
        mean = firm.growth * steps + np.sqrt(firm.shock_variance) * decayed(decay, steps) * pulls
        variance = firm.volatility**2 * steps + firm.shock_variance * decayed(2 * decay, steps)
        return assets, np.diff(assets.logs[self._rows, 0]) - mean, variance
