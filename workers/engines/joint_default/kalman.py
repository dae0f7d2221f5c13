"""The Kalman filter of log assets and pulls, and the reverse pass that gives its gradient.

The state of n firms is (ln V, Y), of length 2n. A step of kind k is linear:

    ln V ← ln V + shift[k] + lift[k] ∘ Y,    Y ← keep[k] ∘ Y,    plus noise of covariance noise[k].

Log assets are seen without error, and are taken in one firm at a time, so a firm may miss any date.
A firm's first value only places it.

The reverse pass carries r and N, such that the log-likelihood of what is still to come has the
derivative r in the state's mean and (rr' − N)/2 in its covariance.
"""

import math

import numpy as np

from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

# A variance this far below that of the step's noise is rounding: the others fix this firm's move.
_SINGULAR = 1e-11


@subkernel
def _predict(mean: Vector, covariance: Matrix, lift: Vector, keep: Vector) -> None:
    n = len(lift)
    for i in range(n):
        mean[i] += lift[i] * mean[n + i]
        mean[n + i] *= keep[i]
        for j in range(2 * n):
            covariance[i, j] += lift[i] * covariance[n + i, j]
            covariance[n + i, j] *= keep[i]
    for j in range(2 * n):
        for i in range(n):
            covariance[j, i] += lift[i] * covariance[j, n + i]
            covariance[j, n + i] *= keep[i]


@subkernel
def _update(mean: Vector, covariance: Matrix, firm: int, surprise: float, gain: Vector) -> None:
    variance = covariance[firm, firm]
    for j in range(len(mean)):
        gain[j] = covariance[firm, j] / variance
        mean[j] += gain[j] * surprise
    for j in range(len(mean)):
        weight = gain[j] * variance
        if weight != 0:
            for k in range(len(mean)):
                covariance[j, k] -= weight * gain[k]


@kernel
def forward(
    logs: Matrix,
    first: Integers,
    kinds: Integers,
    shift: Matrix,
    lift: Matrix,
    keep: Matrix,
    noise: Cube,
    start_mean: Vector,
    start_covariance: Matrix,
) -> tuple[Matrix, Matrix, Cube, Matrix, Matrix, Cube]:
    """By date: each firm's surprise, its variance and its gain; then the state's filtered means,
    its variances, and the rows of its covariance that belong to the pulls."""
    dates, n = logs.shape
    surprises, variances = np.zeros((dates, n)), np.zeros((dates, n))
    gains, rows = np.empty((dates, n, 2 * n)), np.empty((dates, n, 2 * n))
    means, spreads = np.empty((dates, 2 * n)), np.empty((dates, 2 * n))
    mean, covariance = np.zeros(2 * n), np.zeros((2 * n, 2 * n))
    for i in range(n):
        mean[n + i] = start_mean[i]
        for j in range(n):
            covariance[n + i, n + j] = start_covariance[i, j]
    for t in range(dates):
        kind = kinds[t - 1] if t > 0 else 0
        if t > 0:
            _predict(mean, covariance, lift[kind], keep[kind])
            for i in range(n):
                mean[i] += shift[kind, i]
            for i in range(2 * n):
                for j in range(2 * n):
                    covariance[i, j] += noise[kind, i, j]
        for i in range(n):
            if math.isnan(logs[t, i]):
                continue
            if t > first[i]:
                regular = covariance[i, i] > _SINGULAR * noise[kind, i, i]
                surprises[t, i] = logs[t, i] - mean[i]
                variances[t, i] = covariance[i, i] if regular else math.nan
                _update(mean, covariance, i, surprises[t, i], gains[t, i])
            mean[i] = logs[t, i]
            for j in range(2 * n):
                covariance[i, j] = covariance[j, i] = 0.0
        for j in range(2 * n):
            means[t, j], spreads[t, j] = mean[j], covariance[j, j]
        for i in range(n):
            for j in range(2 * n):
                rows[t, i, j] = covariance[n + i, j]
    return surprises, variances, gains, means, spreads, rows


@subkernel
def _undo_update(
    r: Vector, curvature: Matrix, firm: int, surprise: float, variance: float, gain: Vector
) -> None:
    """With the firm's own r and N at zero, as they are after it was seen."""
    product = np.zeros(len(r))
    for j in range(len(r)):
        weight = gain[j]
        if weight != 0:
            for k in range(len(r)):
                product[k] += weight * curvature[j, k]
    slope, bend = surprise / variance, 1 / variance
    for j in range(len(r)):
        slope -= gain[j] * r[j]
        bend += gain[j] * product[j]
        curvature[firm, j] = curvature[j, firm] = -product[j]
    r[firm], curvature[firm, firm] = slope, bend


@subkernel
def _undo_predict(r: Vector, curvature: Matrix, lift: Vector, keep: Vector) -> None:
    n = len(lift)
    for i in range(n):
        r[n + i] = lift[i] * r[i] + keep[i] * r[n + i]
        for j in range(2 * n):
            curvature[n + i, j] = lift[i] * curvature[i, j] + keep[i] * curvature[n + i, j]
    for j in range(2 * n):
        for i in range(n):
            curvature[j, n + i] = lift[i] * curvature[j, i] + keep[i] * curvature[j, n + i]


@kernel
def backward(
    logs: Matrix,
    first: Integers,
    kinds: Integers,
    lift: Matrix,
    keep: Matrix,
    surprises: Matrix,
    variances: Matrix,
    gains: Cube,
    means: Matrix,
    rows: Cube,
) -> tuple[Matrix, Matrix, Matrix, Matrix, Cube, Vector, Matrix]:
    """The log-likelihood's derivatives in `logs`, `shift`, `lift`, `keep` and `noise`, and r and N
    of the whole state at the start."""
    dates, n = logs.shape
    by_logs, by_noise = np.zeros((dates, n)), np.zeros((len(lift), 2 * n, 2 * n))
    by_shift, by_lift, by_keep = np.zeros(lift.shape), np.zeros(lift.shape), np.zeros(lift.shape)
    r, curvature = np.zeros(2 * n), np.zeros((2 * n, 2 * n))
    for t in range(dates - 1, -1, -1):
        for i in range(n - 1, -1, -1):
            if math.isnan(logs[t, i]):
                continue
            by_logs[t, i], r[i] = r[i], 0.0
            for j in range(2 * n):
                curvature[i, j] = curvature[j, i] = 0.0
            if t > first[i]:
                _undo_update(r, curvature, i, surprises[t, i], variances[t, i], gains[t, i])
                by_logs[t, i] -= r[i]
        if t == 0:
            break
        kind = kinds[t - 1]
        for i in range(2 * n):
            for j in range(2 * n):
                by_noise[kind, i, j] += (r[i] * r[j] - curvature[i, j]) / 2
        for i in range(n):
            smoothed, upper, lower = means[t - 1, n + i], 0.0, 0.0
            for j in range(n):
                with_pull = rows[t - 1, i, n + j]
                with_assets = rows[t - 1, i, j] + lift[kind, j] * with_pull
                with_pull *= keep[kind, j]
                smoothed += r[j] * with_assets + r[n + j] * with_pull
                upper += curvature[i, j] * with_assets + curvature[i, n + j] * with_pull
                lower += curvature[n + i, j] * with_assets + curvature[n + i, n + j] * with_pull
            by_shift[kind, i] += r[i]
            by_lift[kind, i] += r[i] * smoothed - upper
            by_keep[kind, i] += r[n + i] * smoothed - lower
        _undo_predict(r, curvature, lift[kind], keep[kind])
    return by_logs, by_shift, by_lift, by_keep, by_noise, r, curvature
