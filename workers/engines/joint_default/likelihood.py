"""The exact likelihood of equity, which the paper leaves to future work, and its gradient.

The steps of `transitions` are linear and Gaussian, so a Kalman filter integrates the shock out.
The stationary pulls have the covariance δᵢδⱼ/(δᵢ + δⱼ).
"""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.joint_default.kalman import backward, forward
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Panel
from workers.engines.joint_default.sensitivity import Terms
from workers.engines.joint_default.transitions import transition_gradient, transitions


@dataclass(frozen=True)
class Gradient:
    """The derivatives of the log density of log assets, for firms with no `correlation`."""

    logs: Matrix
    growth: Vector
    own_variance: Vector
    # In √η, since the derivative in η is infinite at 0.
    shock_volatility: Vector
    shock_decay: Vector
    initial_levels: Vector


class Pass:
    """One run of the filter over log assets (date, firm)."""

    def __init__(self, panel: Panel, logs: Matrix, industry: Industry) -> None:
        self._panel, self._logs, self._industry = panel, logs, industry
        size, decay = panel.size, industry.shock_decay
        lengths, self._kinds = panel.steps
        self._terms = lengths, np.sqrt(industry.shock_variance), decay
        self._lift, self._keep, noise = transitions(*self._terms, industry.own_covariance)
        both = decay[:, None] + decay
        # δⱼ/(δᵢ + δⱼ), which at 0/0 takes its limit along equal decays.
        self._part = np.divide(decay, both, out=np.full((size, size), 0.5), where=both > 0)
        if industry.initial_levels is None:
            start = np.zeros(size), decay[:, None] * self._part
        else:
            start = industry.pull_per_level * industry.initial_levels, np.zeros((size, size))
        shift = industry.growth * lengths[:, None]
        self._surprises, self._variances, self._gains, self.means, self.variances, self._rows = (
            forward(logs, panel.first, self._kinds, shift, self._lift, self._keep, noise, *start)
        )

    @property
    def residuals(self) -> Vector:
        """Each move's standardised surprise, given the firms before it; firm after firm."""
        counted = self._panel.counted.T
        return self._surprises.T[counted] / np.sqrt(self._variances.T[counted])

    @property
    def log_density(self) -> float:
        """Of the log assets, given each firm's first. NaN where their law is singular."""
        counted = self._panel.counted
        surprises, variances = self._surprises[counted], self._variances[counted]
        return -(np.log(2 * math.pi * variances) + surprises**2 / variances).sum() / 2

    def terms(self, log_jacobians: Matrix) -> Terms:
        variances = np.where(self._panel.counted, self._variances, 1.0)
        return Terms(self._surprises, variances, log_jacobians)

    @property
    def last_pull_covariance(self) -> Matrix:
        return self._rows[-1, :, self._panel.size :]

    def gradient(self) -> Gradient:
        size, industry = self._panel.size, self._industry
        by_logs, by_shift, by_lift, by_keep, by_noise, r, curvature = backward(
            self._logs,
            self._panel.first,
            self._kinds,
            self._lift,
            self._keep,
            self._surprises,
            self._variances,
            self._gains,
            self.means,
            self._rows,
        )
        by_own, by_scale, by_decay = transition_gradient(*self._terms, by_lift, by_keep, by_noise)
        by_pull = r[size:]
        if industry.initial_levels is None:
            by_start = np.outer(by_pull, by_pull) - curvature[size:, size:]
            by_decay += (by_start * self._part**2).sum(axis=1)
        else:
            by_decay += by_pull * industry.initial_levels / (4 * industry.pull_per_level)
        return Gradient(
            logs=by_logs,
            growth=self._panel.steps[0] @ by_shift,
            own_variance=by_own,
            shock_volatility=by_scale,
            shock_decay=by_decay,
            initial_levels=by_pull * industry.pull_per_level,
        )


def log_likelihood(panel: Panel, industry: Industry) -> float:
    """The log density of all equity, in its own units, given each firm's first row."""
    assets = panel.assets(industry.pricing_volatility)
    return Pass(panel, assets.logs, industry).log_density + assets.log_jacobian
