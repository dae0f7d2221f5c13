"""The factor analysis of Table 7: principal components of the residuals' covariance.

The paper does not name its method. Its loadings have unit length, and its later factors are single
volatile firms, which is what components of the covariance give. The residuals have mean 0 under
the model, so they are not centred again.

Blanks taken as zeros would understate what a factor explains. So where there are blanks, each
component is refitted to the cells that were seen, by alternating regressions.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.correlated_diffusion.panel import Panel
from workers.engines.correlated_diffusion.process import Process
from workers.engines.correlated_diffusion.residuals import standard_residuals

_FACTORS = 3
# A loading is a regression on the factor, which means little on fewer changes than this.
_MIN_CHANGES = 10
_SWEEPS = 10
_MAX_DENSE = 50
_NEGLIGIBLE = 1e-100


@dataclass(frozen=True)
class Factors:
    """The leading factors. Each has loadings of unit length, whose mean is not negative."""

    # Which names have enough changes to take part.
    included: Flags
    variance_explained: Vector
    # (factor, included name)
    loadings: Matrix


def analyse_factors(panel: Panel, process: Process, progress: Progress = no_progress) -> Factors:
    """Up to three factors of the changes, less the drift of `process`."""
    residuals = standard_residuals(panel, process)
    counts = np.isfinite(residuals).sum(axis=0)
    included = counts >= min(_MIN_CHANGES, np.sort(counts)[-2])
    if not included.all():
        residuals = residuals[:, included]
    seen = np.isfinite(residuals)
    residuals[~seen] = 0.0

    total = np.vdot(residuals, residuals)
    if total < _NEGLIGIBLE:
        return Factors(included, np.empty(0), np.empty((0, residuals.shape[1])))
    squares, loadings = _components(residuals, progress)
    if not seen.all():
        squares, loadings = _refit(residuals, seen.astype(float), loadings, progress)
    real = squares > 1e-12 * total
    loadings = loadings[real] * np.where(loadings[real].sum(axis=1) < 0, -1, 1)[:, None]
    return Factors(included, squares[real] / total, loadings)


def _components(residuals: Matrix, progress: Progress) -> tuple[Vector, Matrix]:
    """The largest eigenvalues of R'R and their vectors, without forming it."""
    if min(residuals.shape) <= _MAX_DENSE:
        _, singular, directions = np.linalg.svd(residuals, full_matrices=False)
        return singular[:_FACTORS] ** 2, directions[:_FACTORS]

    def multiply(vector: Vector) -> Vector:
        progress(0.0)
        return residuals @ vector @ residuals

    names = residuals.shape[1]
    operator = LinearOperator((names, names), multiply, dtype=float)
    squares, vectors = eigsh(operator, _FACTORS, tol=1e-4, rng=np.random.default_rng(0))
    return squares[::-1], vectors.T[::-1]


def _refit(
    residuals: Matrix, seen: Matrix, starts: Matrix, progress: Progress
) -> tuple[Vector, Matrix]:
    """Takes each factor in turn out of the cells that were seen, and counts the squares gone."""
    squares, loadings = np.zeros(len(starts)), np.zeros_like(starts)
    for k, loading in enumerate(starts):
        for _ in range(_SWEEPS):
            progress(k / len(starts))
            factor = _ratio(residuals @ loading, seen @ loading**2)
            products = factor @ residuals
            loading = _ratio(products, factor**2 @ seen)
        residuals -= seen * np.outer(factor, loading)
        squares[k], loadings[k] = loading @ products, loading / (np.linalg.norm(loading) or 1.0)
    order = np.argsort(-squares)
    return squares[order], loadings[order]


def _ratio(products: Vector, squares: Vector) -> Vector:
    return np.divide(products, squares, out=np.zeros_like(products), where=squares > 0)
