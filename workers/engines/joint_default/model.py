"""The parameters of the firms, and their state on one date."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.common.merton.pricing import log_equities


@dataclass(frozen=True)
class Industry:
    """One value per firm, per year. Without shock variance, assets are geometric Brownian."""

    drift: Vector
    volatility: Vector
    shock_variance: Vector
    shock_decay: Vector
    # Between the firms' own Brownian motions, which are independent without it.
    correlation: Matrix | None = None
    # Z on the first date of the data. Without it the levels start from their stationary law.
    initial_levels: Vector | None = None

    @property
    def growth(self) -> Vector:
        """The drift of the log assets."""
        return self.drift - self.volatility**2 / 2

    @property
    def pricing_volatility(self) -> Vector:
        return np.sqrt(self.volatility**2 + self.shock_variance)

    @property
    def pull_per_level(self) -> Vector:
        return np.sqrt(self.shock_decay / 2)

    @property
    def own_covariance(self) -> Matrix:
        if self.correlation is None:
            return np.diag(self.volatility**2)
        return np.outer(self.volatility, self.volatility) * self.correlation

    def take(self, firms: Flags) -> Self:
        return type(self)(
            self.drift[firms],
            self.volatility[firms],
            self.shock_variance[firms],
            self.shock_decay[firms],
            None if self.correlation is None else self.correlation[np.ix_(firms, firms)],
            None if self.initial_levels is None else self.initial_levels[firms],
        )


@dataclass(frozen=True)
class State:
    """Assets and debt, NaN for a firm that is not seen, and the normal law of the levels Z."""

    asset_value: Vector
    debt: Vector
    shock_level: Vector
    shock_covariance: Matrix

    @property
    def seen(self) -> Flags:
        return ~np.isnan(self.asset_value)

    def take(self, firms: Flags) -> Self:
        return type(self)(
            self.asset_value[firms],
            self.debt[firms],
            self.shock_level[firms],
            self.shock_covariance[np.ix_(firms, firms)],
        )

    def repriced(self, old: Vector, new: Vector) -> Self:
        """The state whose equity at the `new` pricing volatilities is this one's at the `old`."""
        log_equity = log_equity_of(np.log(self.asset_value / self.debt), old)
        return replace(self, asset_value=self.debt * np.exp(covers_of(log_equity, new)[0]))


def log_equity_of(covers: Vector, pricing_volatility: Vector) -> Vector:
    """ln(E/D) from ln(V/D), by (8)."""
    return log_equities(covers, 0 * covers, pricing_volatility, -np.inf)[0]


def covers_of(log_equity: Vector, pricing_volatility: Vector) -> tuple[Vector, Vector]:
    """ln(V/D) from ln(E/D), and the elasticity of E in V."""
    return implied_covers(log_equity, 0 * log_equity, pricing_volatility, -np.inf)


def root_of(covariance: Matrix) -> Matrix:
    """Loadings L with LL' = covariance, on as few factors as its rank, the largest first."""
    variances, directions = np.linalg.eigh(covariance)
    kept = np.flatnonzero(variances > 1e-13 * max(variances[-1], 0))[::-1]
    return directions[:, kept] * np.sqrt(variances[kept])
