"""The joint normal law of log assets at a horizon T, and the limit below which each firm defaults.

With a = √η, f(δ) = (1 − exp(−δT))/δ and k = a f(δ) √(δ/2), log assets move by

    (μ − σ²/2) T + k Z + σ B(T) − a ε,    Cov(εᵢ, εⱼ) = f(δᵢ + δⱼ),

where today's level Z is itself normal. A firm defaults if its assets end at or below its debt,
grown at the rate.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import exprel

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.joint_default.model import Industry, State, root_of


@dataclass(frozen=True)
class Forecast:
    """Firm i defaults if Xᵢ ≤ limits[i], where each X is standard normal, and is the sum of three
    independent parts: the firm's `own`, what is `shared` apart from new shocks, and new shocks."""

    horizon: float
    limits: Vector
    own_variance: Vector
    shared_covariance: Matrix
    # X has the term −shock_scale × ε/√T.
    shock_scale: Vector
    shock_decay: Vector
    # The standard deviation of log assets at the horizon, and today's over the default point.
    deviation: Vector
    cushion: Vector

    def driftless(self) -> Self:
        """The law if log assets are expected to stay where they are (Duan and Wang 2012)."""
        return replace(self, limits=-self.cushion / self.deviation)

    @cached_property
    def own_std(self) -> Vector:
        """Never quite 0, so that it can divide."""
        return np.sqrt(np.maximum(self.own_variance, 1e-20))

    @cached_property
    def common_covariance(self) -> Matrix:
        overlap = exprel(-(self.shock_decay[:, None] + self.shock_decay) * self.horizon)
        return self.shared_covariance + np.outer(self.shock_scale, self.shock_scale) * overlap

    @cached_property
    def correlation(self) -> Matrix:
        correlation = np.clip(self.common_covariance, -1, 1)
        np.fill_diagonal(correlation, 1.0)
        return correlation

    @cached_property
    def loadings(self) -> Matrix:
        """(firm, factor). Given these standard normal factors, the firms are independent."""
        return root_of(self.common_covariance)


def forecast(industry: Industry, state: State, rate: float, horizon: float) -> Forecast:
    """For firms that are all seen in `state`."""
    # Variances are per year until they are standardised, so that no horizon is too short.
    scale, decay = np.sqrt(industry.shock_variance), industry.shock_decay
    recovery = scale * exprel(-decay * horizon) * industry.pull_per_level
    own = industry.volatility**2
    shared = np.outer(recovery, recovery) * horizon * state.shock_covariance
    if industry.correlation is not None:
        own = own * max(np.linalg.eigvalsh(industry.correlation)[0], 0)
        shared += industry.own_covariance - np.diag(own)
    variance = own + shared.diagonal() + industry.shock_variance * exprel(-2 * decay * horizon)
    std = np.sqrt(variance)
    cover, deviation = np.log(state.asset_value) - np.log(state.debt), std * np.sqrt(horizon)
    margin = cover + (industry.growth + recovery * state.shock_level - rate) * horizon
    parts = own / variance, shared / np.outer(std, std), scale / std
    return Forecast(horizon, -margin / deviation, *parts, decay, deviation, cover - rate * horizon)
