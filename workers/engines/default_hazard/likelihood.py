"""The exact log-likelihood, with its binomial coefficients, and its first two derivatives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gammaln

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.factor.chain import Belief
from workers.engines.common.factor.filtering import Posterior, smooth
from workers.engines.default_hazard.links import Link
from workers.engines.default_hazard.sums import block_slopes, block_sums

LOADING, PERSISTENCE = -2, -1


@dataclass(frozen=True)
class Panel:
    """Rows in the order of their periods. A row is a cohort, or a firm with `obligors` 1."""

    link: Link
    period_count: int
    segment_count: int
    periods: Integers
    segments: Integers
    # [row, coefficient]
    design: Matrix
    obligors: Vector
    defaults: Vector

    @cached_property
    def starts(self) -> Integers:
        return self.periods.searchsorted(np.arange(self.period_count + 1))

    @cached_property
    def survivors(self) -> Vector:
        return self.obligors - self.defaults

    @cached_property
    def log_binomials(self) -> float:
        mixed = (self.defaults > 0) & (self.survivors > 0)
        defaults, survivors = self.defaults[mixed], self.survivors[mixed]
        ways = gammaln(defaults + survivors + 1) - gammaln(defaults + 1) - gammaln(survivors + 1)
        return float(ways.sum())

    def index(self, values: Vector) -> Vector:
        return values[self.segments] + self.design @ values[self.segment_count : LOADING]

    def by_segment(self, weights: Vector) -> Vector:
        return np.bincount(self.segments, weights, self.segment_count).astype(float)

    def by_period(self, weights: Vector) -> Vector:
        """The sums in each period that has rows."""
        return np.add.reduceat(weights, np.unique(self.starts)[:-1])


@dataclass(frozen=True)
class Point:
    """The likelihood at some values. With a loading of 0 there is no posterior."""

    panel: Panel
    values: Vector
    log_likelihood: float
    posterior: Posterior | None

    @property
    def belief(self) -> Belief | None:
        return self.posterior.belief() if self.posterior else None

    @property
    def law(self) -> tuple[Matrix, Matrix]:
        """The factor's nodes and smoothed masses: [period, node]."""
        if self.posterior is None:
            return np.zeros((self.panel.period_count, 1)), np.ones((self.panel.period_count, 1))
        return self.posterior.nodes, self.posterior.smoothed

    @cached_property
    def derivatives(self) -> tuple[Matrix, Matrix]:
        """Each period's share of the gradient, and minus the Hessian."""
        panel, (nodes, masses) = self.panel, self.law
        rows = panel.starts, panel.index(self.values), panel.defaults, panel.survivors
        design = panel.segments, panel.design, panel.segment_count
        slopes, bends = block_slopes(
            panel.link.log_table, *rows, *design, self.values[LOADING], nodes, masses
        )
        in_loading = slopes[:, : panel.segment_count].sum(axis=1) * nodes
        slopes = np.concatenate([slopes, in_loading[:, None]], axis=1).transpose(0, 2, 1)
        curvature = _curvature(panel, bends)
        if self.posterior is not None:
            return self.posterior.scores(slopes), self.posterior.information(slopes, curvature)
        information = np.zeros((len(self.values), len(self.values)))
        information[:-1, :-1] = curvature
        return np.column_stack([slopes[:, 0], np.zeros(len(slopes))]), information


def likelihood(panel: Panel, values: Vector, near: Point | None = None) -> Point:
    """`near`, a point with much the same values, only saves time."""
    rows = panel.starts, panel.index(values), panel.defaults, panel.survivors

    def evidence(nodes: Matrix) -> Matrix:
        return block_sums(panel.link.log_table, *rows, values[LOADING] * nodes)

    if values[LOADING] == 0:
        height = evidence(np.zeros((panel.period_count, 1))).sum()
        return Point(panel, values, float(height) + panel.log_binomials, None)
    guess = near.posterior if near else None
    posterior = smooth(evidence, panel.period_count, values[PERSISTENCE], guess)
    return Point(panel, values, posterior.log_likelihood + panel.log_binomials, posterior)


def expected_defaults(
    link: Link, starts: Integers, obligors: Vector, index: Vector, shifts: Matrix, masses: Matrix
) -> Vector:
    """For each block of rows, where the index moves by `shifts` with the chances `masses`."""
    nobody = np.zeros(len(index))
    sums = block_sums(link.table, starts, index, obligors, nobody, shifts)
    return np.maximum((sums * masses).sum(axis=1), 0)


def _curvature(panel: Panel, bends: Matrix) -> Matrix:
    """Σ bend × xx′ over the rows, where x holds the segment's dummy, the design and z."""
    count, (plain, once, twice) = panel.segment_count, bends
    weighted = panel.design * plain[:, None]
    upper = np.zeros((count + weighted.shape[1] + 1,) * 2)
    upper[:count, :count] = np.diag(panel.by_segment(plain))
    for k, column in enumerate(weighted.T):
        upper[:count, count + k] = panel.by_segment(column)
    upper[count:-1, count:-1] = panel.design.T @ weighted
    upper[:, -1] = np.concatenate([panel.by_segment(once), once @ panel.design, [twice.sum()]])
    return np.where(np.tri(len(upper), dtype=bool), upper.T, upper)
