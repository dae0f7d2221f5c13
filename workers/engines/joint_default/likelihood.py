"""The exact likelihood of equity, which the paper leaves to future work, and its gradient.

Over a step h, with a = √η and f(δ) = (1 − exp(−δh))/δ,

    Δ ln V = (μ − σ²/2) h + a f(δ) Y + σ ΔB − a ε,    Y ← exp(−δh) Y + δ ε,

where the common noise has Cov(εᵢ, εⱼ) = f(δᵢ + δⱼ). The stationary pulls have the covariance
δᵢδⱼ/(δᵢ + δⱼ). This is linear and Gaussian, so a Kalman filter integrates the shock out.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import hyp1f1

from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.joint_default.kalman import backward, forward
from workers.engines.joint_default.model import Industry, faded
from workers.engines.joint_default.panel import Panel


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
        self._steps = lengths[:, None]
        self._scale = np.sqrt(industry.shock_variance)
        self._loading = np.concatenate([-self._scale, decay])
        self._both = decay[:, None] + decay
        self._common = faded(self._both, self._steps[:, None])
        self._faded = faded(decay, self._steps)
        self._lift, self._keep = self._scale * self._faded, np.exp(-decay * self._steps)
        # δⱼ/(δᵢ + δⱼ), which at 0/0 takes its limit along equal decays.
        self._part = np.divide(
            decay, self._both, out=np.full((size, size), 0.5), where=self._both > 0
        )
        noise = np.tile(self._common, (1, 2, 2)) * np.outer(self._loading, self._loading)
        noise[:, :size, :size] += industry.own_covariance * self._steps[:, None]
        if industry.initial_levels is None:
            start = np.zeros(size), decay[:, None] * self._part
        else:
            start = industry.pull_per_level * industry.initial_levels, np.zeros((size, size))
        shift = industry.growth * self._steps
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

    @property
    def last_pull_covariance(self) -> Matrix:
        return self._rows[-1, :, self._panel.size :]

    def gradient(self) -> Gradient:
        size, industry, steps = self._panel.size, self._industry, self._steps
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
        # The noise is lₚ l_q f(δᵢ + δⱼ), with loadings l = (−a, δ), on each of its four blocks.
        weighted = (by_noise * self._loading).reshape(-1, 2, size, 2, size).sum(axis=3)
        by_loading = 2 * (weighted * self._common[:, None]).sum(axis=(0, 3))
        by_common = (weighted * self._loading.reshape(2, size, 1)).sum(axis=1)
        by_decay = by_loading[1] + 2 * (by_common * _slope(self._both, steps[:, None])).sum((0, 2))
        by_decay += (
            by_lift * self._scale * _slope(industry.shock_decay, steps)
            - by_keep * self._keep * steps
        ).sum(axis=0)
        by_pull = r[size:]
        if industry.initial_levels is None:
            by_start = np.outer(by_pull, by_pull) - curvature[size:, size:]
            by_decay += (by_start * self._part**2).sum(axis=1)
        else:
            by_decay += by_pull * industry.initial_levels / (4 * industry.pull_per_level)
        return Gradient(
            logs=by_logs,
            growth=steps[:, 0] @ by_shift,
            own_variance=steps[:, 0] @ by_noise.diagonal(axis1=1, axis2=2)[:, :size],
            shock_volatility=(by_lift * self._faded).sum(axis=0) - by_loading[0],
            shock_decay=by_decay,
            initial_levels=by_pull * industry.pull_per_level,
        )


def log_likelihood(panel: Panel, industry: Industry) -> float:
    """The log density of all equity, in its own units, given each firm's first row."""
    assets = panel.assets(industry.pricing_volatility)
    return Pass(panel, assets.logs, industry).log_density + assets.log_jacobian


def _slope(decay: Floats, span: Floats) -> Floats:
    """The derivative of `faded` in the decay, in a form that keeps its digits near 0."""
    return -(span**2) / 2 * hyp1f1(2, 3, -decay * span)
