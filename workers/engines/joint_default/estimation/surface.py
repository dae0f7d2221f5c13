"""The likelihood in the coordinates that are searched, and the way back to the model's own.

A point has a row for each coordinate and a column for each firm. With h the usual step and M₀ the
firm's Duan volatility, the rows are scaled so that each is about as well known as the others:

    GROWTH    (μ − σ²/2) √h / M₀
    ANGLE     θ, where √η = M sin θ and σ = M cos θ; the shock's share of M² is sin²θ
    DECAY     δ √h
    PRICING   ln(M / M₀)
    LEVEL     Z₀ sin θ √(δh/2), the first step's move from the shock's wearing off
"""

import math
from collections.abc import Sequence

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.merton.firm import VOLATILITY
from workers.engines.joint_default.likelihood import Pass
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Assets, Panel
from workers.engines.joint_default.sensitivity import Terms

GROWTH, ANGLE, DECAY, PRICING, LEVEL = range(5)
# Two firms with no risk of their own would have a singular law.
MAX_SHARE = 0.999
# A fitted Z₀ runs off to infinity as the share goes to 0, or as the shock stops fading within the
# sample, where its wearing off is only more drift. So the share and δ × span are bounded then.
_MIN_SHARE_WITH_LEVEL = 1e-4
_MIN_FADING_WITH_LEVEL = 0.2


class Surface:
    """The exact log-likelihood of a panel over the `free` rows. The other rows stay at 0.

    Where GROWTH is not free, the drift is that of `duan`.
    """

    def __init__(self, panel: Panel, duan: Industry, free: Sequence[int]) -> None:
        self.panel, self.duan, self.free = panel, duan, list(free)
        self.root_step = math.sqrt(panel.usual_step)
        # A shock that halves within a step cannot be told from one that is gone at once.
        self.max_decay = math.log(2) / panel.usual_step
        self._duan_assets = panel.assets(duan.volatility)

    @property
    def parameters(self) -> list[Parameter]:
        size = self.panel.size
        lower, upper = np.full((5, size), -np.inf), np.full((5, size), np.inf)
        lower[ANGLE], upper[ANGLE] = 0.0, math.asin(math.sqrt(MAX_SHARE))
        lower[DECAY], upper[DECAY] = 0.0, self.max_decay * self.root_step
        lower[PRICING] = np.log(VOLATILITY.lower / self.duan.volatility)
        upper[PRICING] = np.log(VOLATILITY.upper / self.duan.volatility)
        if LEVEL in self.free:
            lower[ANGLE] = math.asin(math.sqrt(_MIN_SHARE_WITH_LEVEL))
            lower[DECAY] = _MIN_FADING_WITH_LEVEL / np.ptp(self.panel.times) * self.root_step
        return [
            Parameter(f"{row},{firm}", lower[row, firm], upper[row, firm])
            for row in self.free
            for firm in range(size)
        ]

    def start(self, share: Vector | float, decay: Vector | float) -> Vector:
        """The values at the Duan estimates, with this shock."""
        point = np.zeros((5, self.panel.size))
        point[GROWTH] = self.duan.growth * self.root_step / self.duan.volatility
        point[ANGLE], point[DECAY] = np.arcsin(np.sqrt(share)), decay * self.root_step
        return point[self.free].ravel()

    def point(self, values: Vector) -> Matrix:
        point = np.zeros((5, self.panel.size))
        point[self.free] = values.reshape(len(self.free), -1)
        return point

    def industry(self, point: Matrix) -> Industry:
        pricing = self.duan.volatility * np.exp(point[PRICING])
        volatility = pricing * np.cos(point[ANGLE])
        drift = point[GROWTH] * self.duan.volatility / self.root_step + volatility**2 / 2
        return Industry(
            drift=drift if GROWTH in self.free else self.duan.drift,
            volatility=volatility,
            shock_variance=(pricing * np.sin(point[ANGLE])) ** 2,
            shock_decay=point[DECAY] / self.root_step,
            initial_levels=point[LEVEL] / self._move(point) if LEVEL in self.free else None,
        )

    def _move(self, point: Matrix) -> Vector:
        return np.sin(point[ANGLE]) * np.sqrt(point[DECAY] * self.root_step / 2)

    def assets(self, point: Matrix) -> Assets:
        if not point[PRICING].any():
            return self._duan_assets
        return self.panel.assets(self.duan.volatility * np.exp(point[PRICING]))

    def height(self, values: Vector) -> float:
        point = self.point(values)
        assets = self.assets(point)
        return Pass(self.panel, assets.logs, self.industry(point)).log_density + assets.log_jacobian

    def terms(self, point: Matrix) -> Terms:
        assets = self.assets(point)
        return Pass(self.panel, assets.logs, self.industry(point)).terms(assets.log_jacobians)

    def height_and_slope(self, values: Vector) -> tuple[float, Vector]:
        height, slope = self.climb(self.point(values))
        return height, slope[self.free].ravel()

    def climb(self, point: Matrix) -> tuple[float, Matrix]:
        """The height at any point, and its slope along every row that is free."""
        industry, assets = self.industry(point), self.assets(point)
        run = Pass(self.panel, assets.logs, industry)
        by, own, shock = run.gradient(), industry.volatility, np.sqrt(industry.shock_variance)
        slope = np.zeros_like(point)
        by_own = by.own_variance if GROWTH in self.free else by.own_variance - by.growth / 2
        slope[GROWTH] = by.growth * self.duan.volatility / self.root_step
        slope[ANGLE] = own * (by.shock_volatility - 2 * shock * by_own)
        slope[DECAY] = by.shock_decay / self.root_step
        if industry.initial_levels is not None:
            slope[LEVEL] = by.initial_levels / self._move(point)
            slope[ANGLE] -= slope[LEVEL] * point[LEVEL] / np.tan(point[ANGLE])
            slope[DECAY] -= slope[LEVEL] * point[LEVEL] / (2 * point[DECAY])
        if PRICING in self.free:
            inversion = np.nansum(by.logs * assets.logs_slope, axis=0) + assets.log_jacobian_slope
            slope[PRICING] = inversion * industry.pricing_volatility
            slope[PRICING] += 2 * own**2 * by_own + shock * by.shock_volatility
        return run.log_density + assets.log_jacobian, slope
