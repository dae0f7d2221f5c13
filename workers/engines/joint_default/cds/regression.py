"""The check of the paper's section 5: a firm's CDS spread against all firms' expected assets.

The paper averages 50,000 simulated paths from each firm's first asset value. That mean is known,
since log assets are normal: E V(t) = V(0) exp(mean + variance/2).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc, stdtr

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.decay import decayed
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Panel

# Smooth paths are nearly collinear. Beyond this condition number, coefficients are rounding.
_MAX_CONDITION = 1e9


@dataclass(frozen=True)
class Regression:
    """Least squares with no intercept. The coefficients are NaN if the paths are collinear."""

    observations: int
    coefficients: Vector
    std_errors: Vector
    p_values: Vector
    # About zero, as is usual with no intercept and as the paper has it; and about the mean.
    r_squared: float
    adjusted_r_squared: float
    centred_r_squared: float
    residual_std: float
    f_statistic: float
    f_p_value: float
    # On every date, NaN where a path is missing.
    fitted: Vector


def expected_assets(panel: Panel, industry: Industry) -> Matrix:
    """(date, firm), from each firm's first date to its last, given only its first asset value."""
    starts, decay = panel.times[panel.first], industry.shock_decay
    elapsed, waited = np.maximum(panel.times[:, None] - starts, 0), starts - panel.times[0]
    if industry.initial_levels is None:
        pull, pull_variance = np.zeros(panel.size), decay / 2
    else:
        pull = industry.pull_per_level * industry.initial_levels * np.exp(-decay * waited)
        pull_variance = decay**2 * decayed(2 * decay, waited)
    lift = np.sqrt(industry.shock_variance) * decayed(decay, elapsed)
    variance = lift**2 * pull_variance + industry.shock_variance * decayed(2 * decay, elapsed)
    first = panel.assets(industry.pricing_volatility).logs[panel.first, np.arange(panel.size)]
    alive = np.maximum.accumulate(panel.seen) & np.maximum.accumulate(panel.seen[::-1])[::-1]
    logs = first + industry.drift * elapsed + lift * pull + variance / 2
    return np.where(alive, np.exp(np.minimum(logs, 700)), np.nan)


def time_trend(times: Vector, paths: Matrix) -> Matrix:
    """The regressors of a quadratic in time, on the dates that have every one of the paths."""
    powers = np.vander((times - times[0]) / np.ptp(times) + 1, 3)
    return np.where(np.isnan(paths).any(axis=1, keepdims=True), np.nan, powers)


def regress(spread: Vector, paths: Matrix) -> Regression | None:
    """Over the dates that have the spread and every path. None if those are too few."""
    rows = ~np.isnan(spread) & ~np.isnan(paths).any(axis=1)
    count, size = int(rows.sum()), paths.shape[1]
    if count <= size + 1 or np.ptp(spread[rows]) == 0:
        return None
    observed, scale = spread[rows], paths[rows].max(axis=0)
    left, singular, right = np.linalg.svd(paths[rows] / scale, full_matrices=False)
    rank = int(np.sum(singular > singular[0] / _MAX_CONDITION))
    solver = right[:rank].T / singular[:rank] / scale[:, None]
    coefficients = solver @ (left[:, :rank].T @ observed)
    fitted, freedom = paths @ coefficients, count - rank
    unexplained, total = np.sum((observed - fitted[rows]) ** 2), observed @ observed
    variance = unexplained / freedom
    errors = np.sqrt(variance * (solver**2).sum(axis=1))
    if rank < size:
        coefficients = errors = np.full(size, np.nan)
    f_statistic = (total - unexplained) / rank / variance
    return Regression(
        observations=count,
        coefficients=coefficients,
        std_errors=errors,
        p_values=2 * stdtr(freedom, -np.abs(coefficients / errors)),
        r_squared=1 - unexplained / total,
        adjusted_r_squared=1 - variance / (total / count),
        centred_r_squared=1 - unexplained / (count * observed.var()),
        residual_std=np.sqrt(variance),
        f_statistic=f_statistic,
        f_p_value=fdtrc(rank, freedom, f_statistic),
        fitted=fitted,
    )
