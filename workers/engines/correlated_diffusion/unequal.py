"""The likelihood of names with their own volatility or correlation, Table 1 of Jones (1999).

With u a residual over its standard deviation, λ = √ρ and p = 1/(1 − ρ), an interval has
b = Σ λpu and c = 1 + Σ ρp. Given its residuals, the common shock has the mean f = b/c and the
variance 1/c, and

    −2 ln L = Σ (ln 2πvσ² − ln p + pu²) + ln c − bf.

Names meet only in b and c. So the cost is linear in the names, and the Hessian is a block for each
name, plus two outer products for each interval.
"""

import math
from dataclasses import replace

import numpy as np

from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.correlated_diffusion.panel import Sums
from workers.engines.correlated_diffusion.process import Process, Transition

# In units of about one standard error.
_DIFFERENCE = 1e-3


class Shocks:
    """The residuals (interval, name) of a process, 0 in a hole, and the common shock they show.

    Derivatives are in κ, α, each ln σ and each λ, where α is the drift at the sums' centre.
    """

    def __init__(self, sums: Sums, process: Process) -> None:
        self._sums, self._process, cells = sums, process, sums.cells
        ones = np.ones(cells.seen.shape[1])
        self._step = Transition.over(sums.years, np.asarray(process.reversion_speed))
        self._volatility, rho = process.volatilities * ones, process.correlations * ones
        self._loading, self._p = np.sqrt(rho), 1 / (1 - rho)
        self._q = self._loading * self._p
        self._p_slope = 2 * self._q * self._p
        self._q_slope = self._p + self._loading * self._p_slope
        self._alpha = float(process.drift_at(sums.centre))
        drifts = self._alpha * cells.seen - process.reversion_speed * cells.starts
        self.residuals = cells.changes - self._step.reach[:, None] * drifts
        self.residuals /= np.outer(np.sqrt(self._step.variance), self._volatility)
        self.precision = 1 + cells.seen @ (rho * self._p)
        self.common = self.residuals @ self._q / self.precision
        self._squares = self.residuals**2
        self._quadratic = self._squares @ self._p - self.common**2 * self.precision
        self._common_square = self.common**2 + 1 / self.precision

    @property
    def log_likelihood(self) -> float:
        scale = self._sums.counts @ np.log(2 * math.pi * self._step.variance)
        scale += self._sums.cells.counts @ np.log(self._volatility**2 / self._p)
        return -float(scale + np.log(self.precision).sum() + self._quadratic.sum()) / 2

    @property
    def own(self) -> Matrix:
        """Each residual given those of the other names, which is standard normal."""
        surprises = (self.residuals - np.outer(self.common, self._loading)) * self._p
        standard = surprises / np.sqrt(self._p - self._q**2 / self.precision[:, None])
        return np.where(self._sums.cells.seen > 0, standard, np.nan)

    def gradient(self) -> Vector:
        return np.append(self._drift_scores().sum(axis=1), self._by_name(*self._totals()))

    def scores(self) -> Matrix:
        """(parameter, interval)"""
        seen, products = self._sums.cells.seen, self.residuals * self.common[:, None]
        named = self._by_name(seen, self._squares, products, seen * self._common_square[:, None])
        return np.vstack([self._drift_scores(), named.T])

    def hessian(self) -> Matrix:
        named = self._hessian_of_names()
        hessian = np.pad(named, (2, 0))
        here = replace(self._process, level=self._sums.centre, drift=self._alpha)
        steps = _DIFFERENCE / drift_precision(self._sums, self._volatility)
        for k, field in enumerate(("reversion_speed", "drift")):
            up, down = (
                Shocks(self._sums, replace(here, **{field: getattr(here, field) + step})).gradient()
                for step in (steps[k], -steps[k])
            )
            hessian[k] = hessian[:, k] = (up - down) / (2 * steps[k])
        return hessian

    def _totals(self) -> tuple[Vector, Vector, Vector, Vector]:
        """Each name's sums of 1, u², uf and the common shock's expected square."""
        cells = self._sums.cells
        products, common = self.common @ self.residuals, self._common_square @ cells.seen
        return cells.counts, self._squares.sum(axis=0), products, common

    def _by_name(self, seen: Floats, squares: Floats, products: Floats, common: Floats) -> Floats:
        by_volatility = self._p * squares - self._q * products - seen
        by_loading = self._q * seen + self._q_slope * products
        by_loading -= self._p_slope * (squares + common) / 2
        return self._tied(by_volatility, by_loading)

    def _tied(self, by_volatility: Floats, by_loading: Floats) -> Floats:
        """Joins derivatives along the last axis. One that all names share is the sum of theirs."""
        owns = self._process.own_volatility, self._process.own_correlation
        parts = zip((by_volatility, by_loading), owns, strict=True)
        return np.concatenate(
            [part.sum(axis=-1, keepdims=True) if own is None else part for part, own in parts], -1
        )

    def _drift_scores(self) -> Matrix:
        cells, step = self._sums.cells, self._step
        own, shared = self._p / self._volatility, self._q / self._volatility
        level = self.residuals @ own - self.common * (cells.seen @ shared)
        tilt = (self.residuals * cells.starts) @ own - self.common * (cells.starts @ shared)
        drift = self._alpha * level - self._process.reversion_speed * tilt
        scores = np.array([step.reach_slope * drift - step.reach * tilt, step.reach * level])
        scores /= np.sqrt(step.variance)
        scores[0] += (self._quadratic - self._sums.counts) * step.log_variance_slope / 2
        return scores

    def _hessian_of_names(self) -> Matrix:
        counts, squares, products, common = self._totals()
        p_bend = 2 * self._p**2 * (1 + 4 * self._loading * self._q)
        q_bend = 2 * self._p_slope + self._loading * p_bend
        in_volatility = np.diag(self._q * products - 2 * self._p * squares)
        in_both = np.diag(self._p_slope * squares - self._q_slope * products)
        in_loading = counts * self._q_slope + q_bend * products - p_bend * (squares + common) / 2
        blocks = self._tied(
            self._tied(in_volatility, in_both).T, self._tied(in_both, np.diag(in_loading)).T
        )
        by_b = self._tied(-self._q * self.residuals, self._q_slope * self.residuals)
        by_c = self._tied(0 * self.residuals, self._p_slope * self._sums.cells.seen)
        precision = self.precision[:, None]
        mean = (by_b - self.common[:, None] * by_c) / np.sqrt(precision)
        variance = by_c / precision
        return blocks + mean.T @ mean + variance.T @ variance / 2


def drift_precision(sums: Sums, volatility: Vector) -> Vector:
    """About one over the standard errors of κ and α."""
    speed = np.sum(sums.years @ sums.cells.starts**2 / volatility**2) + sums.years.mean() ** 2
    return np.sqrt([speed, sums.years.sum() / volatility.mean() ** 2])


def unequal_scores_and_information(sums: Sums, process: Process) -> tuple[Matrix, Matrix]:
    """At a peak, in κ, α, each σ and each ρ. Those of a ρ at 0 mean nothing."""
    shocks, loadings = Shocks(sums, process), np.sqrt(process.correlations)
    units = np.concatenate([[1, 1], process.volatilities, np.where(loadings > 0, 2 * loadings, 1)])
    return shocks.scores() / units[:, None], -shocks.hessian() / np.outer(units, units)
