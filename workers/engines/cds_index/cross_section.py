"""The belief read from one day's curve alone: the paper's (4.1.10) and (4.2.15).

With the regimes' survival probabilities in A and the bootstrapped ones in b, the linear system is
Aπ = b with Σπ = 1, solved by least squares where the maturities outnumber the free probabilities.
The quadratic programme adds π ≥ 0. Its solution solves the linear system on some subset of the
regimes, and there are few subsets, so trying them all is exact.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress, no_progress


@dataclass(frozen=True)
class CrossSection:
    """[row, regime]. A row whose quotes are too few to fix the probabilities is NaN."""

    linear: Matrix
    beliefs: Matrix


def extract(survival: Matrix, implied: Matrix, progress: Progress = no_progress) -> CrossSection:
    """From the regimes' `survival` [maturity, regime] and the `implied` [row, maturity] or NaN."""
    regimes = survival.shape[1]
    linear, beliefs = np.full((2, len(implied), regimes), np.nan)
    patterns, pattern_of_row = np.unique(~np.isnan(implied), axis=0, return_inverse=True)
    for number, quoted in enumerate(patterns):
        progress(number / len(patterns))
        matrix, rows = survival[quoted], pattern_of_row == number
        if np.linalg.matrix_rank(np.vstack([matrix, np.ones(regimes)])) == regimes:
            targets = implied[rows][:, quoted]
            linear[rows] = _least_squares(matrix, targets, list(range(regimes)))[0]
            beliefs[rows] = _on_simplex(matrix, targets)
    return CrossSection(linear, beliefs)


def _least_squares(matrix: Matrix, targets: Matrix, subset: list[int]) -> tuple[Matrix, Vector]:
    """The weights on `subset` that sum to 1 and miss each target least, and the squared misses."""
    first, *others = subset
    weights = np.zeros((len(targets), matrix.shape[1]))
    solver = np.linalg.pinv(matrix[:, others] - matrix[:, [first]])
    weights[:, others] = (targets - matrix[:, first]) @ solver.T
    weights[:, first] = 1 - weights.sum(axis=1)
    return weights, ((weights @ matrix.T - targets) ** 2).sum(axis=1)


def _on_simplex(matrix: Matrix, targets: Matrix) -> Matrix:
    regimes = matrix.shape[1]
    best, least = np.zeros((len(targets), regimes)), np.full(len(targets), np.inf)
    for size in range(1, regimes + 1):
        for subset in combinations(range(regimes), size):
            weights, misses = _least_squares(matrix, targets, list(subset))
            better = (weights >= 0).all(axis=1) & (misses < least)
            best[better], least[better] = weights[better], misses[better]
    return best
