"""The exact likelihood, filter and smoother, and the likelihood's derivatives.

A period with no data has evidence 0, so the factor moves on through gaps. The gradient is the
smoothed mean of the evidence's own (Fisher's identity), and the information is Louis's (1982):

    I = −E[∇² ln p(y, z) | y] − Var[∇ ln p(y, z) | y].
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.factor.chain import Belief
from workers.engines.common.factor.grid import MAX_NODES, Evidence, first_grid
from workers.engines.common.factor.recursions import backward, forward

# The bound of a search. Beyond it the grid grows, and no sample tells the values apart.
MAX_PERSISTENCE = 0.995
_MENDINGS = 8


@dataclass(frozen=True)
class Posterior:
    """The factor's law in each period, as masses on that period's `nodes`: [period, node]."""

    persistence: float
    nodes: Matrix
    # ln p(the period's data | the data before it)
    step_log_likelihoods: Vector
    log_filtered: Matrix
    smoothed: Matrix
    # Each period's share of the log-likelihood's derivative in the persistence.
    persistence_scores: Vector
    arrivals: Matrix

    @property
    def log_likelihood(self) -> float:
        return float(self.step_log_likelihoods.sum())

    @cached_property
    def filtered(self) -> Matrix:
        return np.exp(self.log_filtered)

    def belief(self, period: int = -1) -> Belief:
        """The law of a period's factor, given the data up to its end."""
        return Belief(self.nodes[period], self.filtered[period])

    def moments(self, masses: Matrix) -> tuple[Vector, Vector]:
        """Each period's mean and standard deviation, under `filtered` or `smoothed`."""
        means = (masses * self.nodes).sum(axis=1)
        return means, np.sqrt((masses * (self.nodes - means[:, None]) ** 2).sum(axis=1))

    def quadrature(self, count: int) -> tuple[Matrix, Matrix]:
        """Gauss's rule for each period's smoothed law: `count` nodes, and their masses.

        Stieltjes's recurrence gives the law's Jacobi matrix, whose eigenvalues are the nodes.
        """
        jacobi = np.zeros((len(self.nodes), count, count))
        before, current = np.zeros_like(self.nodes), np.sqrt(self.smoothed)
        length = np.zeros((len(self.nodes), 1))
        for k in range(count):
            centre = (self.nodes * current**2).sum(axis=1, keepdims=True)
            jacobi[:, k, k - 1], jacobi[:, k, k] = length[:, 0], centre[:, 0]
            following = (self.nodes - centre) * current - length * before
            length = np.linalg.norm(following, axis=1, keepdims=True)
            before, current = current, following / np.maximum(length, 1e-300)
        nodes, vectors = np.linalg.eigh(np.nan_to_num(jacobi))
        return nodes, vectors[:, 0] ** 2

    def scores(self, slopes: Cube) -> Matrix:
        """Each period's share of the gradient, with the persistence's as a last column.

        `slopes` is the gradient of the evidence at the nodes: [period, node, parameter].
        """
        return np.column_stack([self._means(slopes), self.persistence_scores])

    def information(self, slopes: Cube, curvature: Matrix) -> Matrix:
        """Minus the Hessian, with the persistence last.

        `curvature` is minus the evidence's Hessian, summed over the nodes with weights `smoothed`.
        """
        count = slopes.shape[2] + 1
        centred = np.zeros((*self.nodes.shape, count))
        centred[..., :-1] = slopes - self._means(slopes)[:, None]
        _, own, later, cross = backward(
            self.nodes, self.log_filtered, self.arrivals, self.persistence, centred
        )
        later += 0.5 * self.smoothed[..., None] * centred
        half = centred.reshape(-1, count).T @ later.reshape(-1, count)
        half[-1] += cross
        information = -(half + half.T)
        information[-1, -1] += own.sum() ** 2
        information[:-1, :-1] += curvature
        return information

    def _means(self, slopes: Cube) -> Matrix:
        return np.einsum("tj,tjk->tk", self.smoothed, slopes)


def smooth(
    evidence: Evidence, periods: int, persistence: float, near: Posterior | None = None
) -> Posterior:
    """Filters and smooths. `near`, the result at nearby parameters, only saves time.

    The evidence must be smooth in z, and is best concave, as binomial and Poisson ones are. Where
    the data is impossible, the log-likelihood is not finite.
    """
    start = np.zeros(periods) if near is None else near.moments(near.smoothed)[0]
    with np.errstate(all="ignore"):
        grid = first_grid(evidence, persistence, np.nan_to_num(start))
        for _ in range(_MENDINGS):
            nodes = grid.nodes()
            values = evidence(nodes)
            posterior = _on_nodes(nodes, values, float(persistence))
            masses = np.maximum(posterior.filtered, posterior.smoothed)
            mended = grid.mended(masses, values, persistence)
            if mended is None or nodes.shape[1] == MAX_NODES:
                break
            grid = mended
    return posterior


def _on_nodes(nodes: Matrix, evidence: Matrix, persistence: float) -> Posterior:
    filtered, arrivals, steps = forward(nodes, evidence, persistence)
    no_scores = np.zeros((*nodes.shape, 1))
    smoothed, own, _, _ = backward(nodes, filtered, arrivals, persistence, no_scores)
    return Posterior(persistence, nodes, steps, filtered, smoothed, own, arrivals)
