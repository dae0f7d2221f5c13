"""Checks of standardised residuals, which a right model makes independent standard normals.

The mean has Student's interval and the standard deviation the χ² one. Normality is tested by
Jarque and Bera's n(S²/6 + K²/24), with skewness S and excess kurtosis K, against χ²(2).
Autocorrelation is tested by Ljung and Box's n(n + 2) Σ r_k² / (n − k) against χ²(lags); on the
squared residuals, the same test finds volatility that clusters.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, ndtri, stdtr, stdtrit

from workers.engines.common.arrays import Vector

MIN_RESIDUALS = 5
# Residuals closer together than this count as equal: their fourth powers would underflow.
_LEAST_RANGE = 1e-50
_MAX_LAGS = 10
_MAX_QUANTILES = 500


@dataclass(frozen=True)
class Check:
    """A figure beside the value that a right model gives. NaN marks a part that does not apply."""

    value: float = np.nan
    expected: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    statistic: float = np.nan
    p_value: float = np.nan


@dataclass(frozen=True)
class Diagnostics:
    """The checks of one series of residuals, with 95% intervals, and its Q-Q points."""

    mean: Check
    std: Check
    skewness: Check
    excess_kurtosis: Check
    normality: Check
    # The value is the autocorrelation at lag 1; the test covers the lags from 1 to `lags`.
    autocorrelation: Check
    squared_autocorrelation: Check
    lags: int
    probabilities: Vector
    normal_quantiles: Vector
    residual_quantiles: Vector


def diagnose(residuals: Vector) -> Diagnostics | None:
    """Checks residuals in time order, less any NaN. None if they are too few or all equal."""
    values = residuals[np.isfinite(residuals)]
    count = len(values)
    if count < MIN_RESIDUALS or np.ptp(values) < _LEAST_RANGE:
        return None
    mean, std = float(values.mean()), float(values.std(ddof=1))
    scores = (values - mean) / values.std()
    skewness, kurtosis = float(np.mean(scores**3)), float(np.mean(scores**4) - 3)
    jarque_bera = count * (skewness**2 / 6 + kurtosis**2 / 24)
    lags = min(_MAX_LAGS, count // MIN_RESIDUALS)
    ranks = _plotted_ranks(count)
    probabilities = (ranks + 0.5) / count
    return Diagnostics(
        mean=_check_mean(mean, std, count),
        std=_check_std(std, count),
        skewness=Check(skewness, expected=0.0),
        excess_kurtosis=Check(kurtosis, expected=0.0),
        normality=Check(statistic=jarque_bera, p_value=float(chdtrc(2, jarque_bera))),
        autocorrelation=_check_autocorrelation(values, lags),
        squared_autocorrelation=_check_autocorrelation(scores**2, lags),
        lags=lags,
        probabilities=probabilities,
        normal_quantiles=ndtri(probabilities),
        residual_quantiles=np.sort(values)[ranks],
    )


def _check_mean(mean: float, std: float, count: int) -> Check:
    std_error = std / count**0.5
    margin = float(stdtrit(count - 1, 0.975)) * std_error
    statistic = mean / std_error
    p_value = float(2 * stdtr(count - 1, -abs(statistic)))
    return Check(mean, 0.0, mean - margin, mean + margin, statistic, p_value)


def _check_std(std: float, count: int) -> Check:
    statistic = (count - 1) * std**2
    lower, upper = np.sqrt(statistic / chdtri(count - 1, [0.025, 0.975])).tolist()
    above = float(chdtrc(count - 1, statistic))
    return Check(std, 1.0, lower, upper, statistic, 2 * min(above, 1 - above))


def _check_autocorrelation(values: Vector, lags: int) -> Check:
    count = len(values)
    centred = values - values.mean()
    if not centred.any():
        return Check(expected=0.0)
    shifts = np.arange(1, lags + 1)
    correlations = np.array([centred[k:] @ centred[:-k] for k in shifts]) / (centred @ centred)
    statistic = float(count * (count + 2) * np.sum(correlations**2 / (count - shifts)))
    p_value = float(chdtrc(lags, statistic))
    return Check(float(correlations[0]), expected=0.0, statistic=statistic, p_value=p_value)


def _plotted_ranks(count: int) -> np.ndarray:
    """All ranks, or those evenly spaced in normal quantile, which thins the middle alone."""
    if count <= _MAX_QUANTILES:
        return np.arange(count)
    quantiles = ndtri((np.arange(count) + 0.5) / count)
    targets = np.linspace(quantiles[0], quantiles[-1], _MAX_QUANTILES)
    return np.unique(np.searchsorted(quantiles, targets))
