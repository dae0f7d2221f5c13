"""The summary of a discrete loss distribution, exact or simulated.

Value at risk at level α is the smallest loss x with P(L ≤ x) ≥ α. Expected shortfall is the mean
of the worst 1 − α of outcomes, VaR + E[(L − VaR)⁺] / (1 − α), which splits an atom at the VaR.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from workers.engines.common.arrays import Vector

_MAX_POINTS = 500
_MAX_LOADING = 0.98


@dataclass(frozen=True)
class LossSummary:
    """Risk measures by level, and the distribution on few enough points to print.

    Standard errors are those of sampling, and 0 for an exact distribution. Where there are many
    distinct losses, `losses` holds the upper ends of equal bins; the measures never use the bins.
    """

    expected_loss: float
    expected_loss_std_error: float
    levels: Vector
    value_at_risk: Vector
    value_at_risk_std_error: Vector
    expected_shortfall: Vector
    expected_shortfall_std_error: Vector
    losses: Vector
    probabilities: Vector
    # P(L > loss), summed from the tail so that small values keep their digits.
    exceedance: Vector
    # Infinite for an exact distribution.
    scenarios: float


def summarise_sample(losses: Vector, levels: Sequence[float]) -> LossSummary:
    """Summarises independent, equally likely scenarios."""
    support, counts = np.unique(losses, return_counts=True)
    return summarise_distribution(support, counts / len(losses), levels, len(losses))


def summarise_distribution(
    losses: Vector, probabilities: Vector, levels: Sequence[float], scenarios: float = np.inf
) -> LossSummary:
    """Summarises losses, in any order, with their probabilities, exact or from `scenarios`."""
    losses, position = np.unique(losses, return_inverse=True)
    probabilities = np.bincount(position, probabilities).astype(float)
    exceedance = _exceedance(probabilities)
    tails = 1 - np.asarray(levels, dtype=float)

    def quantile(tail: Vector) -> Vector:
        # The margin keeps rounding in the sums from skipping a loss that meets the level exactly.
        return losses[np.searchsorted(-exceedance, -np.maximum(tail, 0) * (1 + 1e-9))]

    def mean_and_error(values: Vector) -> tuple[float, float]:
        mean = float(probabilities @ values)
        return mean, float(np.sqrt(probabilities @ (values - mean) ** 2 / scenarios))

    value_at_risk = quantile(tails)
    margin = 2 * np.sqrt(tails * (1 - tails) / scenarios)
    excess, error = np.array([mean_and_error(np.maximum(losses - x, 0)) for x in value_at_risk]).T
    points, masses = _coarsen(losses, probabilities)
    return LossSummary(
        *mean_and_error(losses),
        levels=np.asarray(levels, dtype=float),
        value_at_risk=value_at_risk,
        value_at_risk_std_error=(quantile(tails - margin) - quantile(tails + margin)) / 4,
        expected_shortfall=value_at_risk + excess / tails,
        expected_shortfall_std_error=error / tails,
        losses=points,
        probabilities=masses,
        exceedance=_exceedance(masses),
        scenarios=scenarios,
    )


def stressed_probabilities(probabilities: Vector, loadings: Vector, level: float) -> Vector:
    """Default probabilities where a normal factor is at its quantile `level` (Vasicek 2002).

    Their sum over a portfolio's severities moves as its value at risk does, and guides its band.
    """
    loadings = np.minimum(loadings, _MAX_LOADING)
    return ndtr((ndtri(probabilities) + loadings * ndtri(level)) / np.sqrt(1 - loadings**2))


def _exceedance(probabilities: Vector) -> Vector:
    return np.append(np.cumsum(probabilities[:0:-1])[::-1], 0.0)


def _coarsen(losses: Vector, probabilities: Vector) -> tuple[Vector, Vector]:
    if len(losses) <= _MAX_POINTS:
        return losses, probabilities
    ends = np.linspace(losses[0], losses[-1], _MAX_POINTS)
    masses = np.bincount(np.searchsorted(ends, losses), probabilities, _MAX_POINTS)
    return ends, masses.astype(float)
