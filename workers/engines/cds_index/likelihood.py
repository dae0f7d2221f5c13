"""The log density of all spreads, and its exact gradient by one backward pass over the filter.

A name such as `by_belief` is the log-likelihood's derivative in that quantity. The signal's
increment y is tied to the rest by the repricing, so its derivative passes to them by the implicit
function theorem.
"""

from dataclasses import dataclass

import numpy as np

from workers.engines.cds_index.economy import Economy, unharmed_gradient
from workers.engines.cds_index.filtering import anchor_value, mispricing, run_filter
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Cube, Flags, Integers, Matrix, Vector
from workers.engines.common.kernels import kernel

# The par spread is so nearly linear in the survival curve that a difference gives its bend.
_NUDGE = 1e-6


@dataclass(frozen=True)
class Gradient:
    """The derivatives in each entry of Q, taken as free, in λ, and in c."""

    switching: Matrix
    intensities: Vector
    signal: float


def log_likelihood(quotes: Quotes, economy: Economy, deviations: Vector | None = None) -> float:
    """The log density of the spreads; by default at the likeliest sizes of the pricing errors."""
    filtered = run_filter(quotes, economy)
    if len(filtered.survival) == 1 or filtered.log_likelihood == -np.inf:
        return filtered.log_likelihood
    return filtered.log_likelihood + mispricing(quotes, filtered, deviations).log_likelihood


def with_gradient(quotes: Quotes, economy: Economy) -> tuple[float, Gradient | None]:
    """`log_likelihood`, and its gradient where it is finite."""
    index, steps = quotes.index, quotes.steps
    filtered = run_filter(quotes, economy)
    height, (moves, jumps, log_scales) = filtered.log_likelihood, filtered.moves
    if not np.isfinite(height):
        return -np.inf, None
    by_curves = np.zeros((len(filtered.beliefs), 0))
    if len(index.maturities) > 1:
        errors = mispricing(quotes, filtered)
        height, by_curves = height + errors.log_likelihood, errors.slopes

    by_moves, by_drift, by_survival = _run_backward(
        moves, steps.kinds, quotes.lengths, quotes.counted, economy.signal_drifts,
        filtered.survival, index.segments, index.anchor, filtered.beliefs, filtered.signals,
        by_curves,
    )  # fmt: skip
    by_switching, by_intensity = unharmed_gradient(
        economy.switching,
        economy.intensities,
        np.concatenate([steps.alive, np.ones(len(index.maturities))]),
        np.concatenate([steps.lengths, index.maturities]),
        np.concatenate(
            [by_moves * jumps[:, None], by_survival[..., None].repeat(moves.shape[1], 2)]
        ),
        np.concatenate([log_scales, np.zeros(len(index.maturities))]),
    )
    # Neither a factor common to all λ^ΔN nor a drift common to all regimes has any effect.
    by_log_intensity = steps.defaults @ (by_moves * moves).sum(axis=1) + economy.signal * by_drift
    by_log_intensity[0] -= by_log_intensity.sum()
    return height, Gradient(
        by_switching,
        by_intensity + by_log_intensity / economy.intensities,
        float(by_drift @ economy.signal_drifts) / economy.signal,
    )


@kernel
def _run_backward(
    moves: Cube,
    kinds: Integers,
    lengths: Vector,
    counted: Flags,
    drifts: Vector,
    survival: Matrix,
    segments: Matrix,
    anchor: int,
    beliefs: Matrix,
    signals: Vector,
    by_curves: Matrix,
) -> tuple[Cube, Vector, Matrix]:
    """The derivatives in the moves, the signal's drifts and the regimes' survival."""
    size, count = len(drifts), anchor + 1
    by_moves, by_survival = np.zeros(moves.shape), np.zeros(survival.shape)
    by_drift, by_belief, by_logit = np.zeros(size), np.zeros(size), np.empty(size)
    tilts, payoffs, arrivals = np.empty(size), np.empty(size), np.empty(size)
    curve, shifts, slopes, bent = np.empty(count), np.empty(count), np.empty(count), np.empty(count)
    work = np.empty((3, count))

    for row in range(len(signals) - 1, -1, -1):
        scored, y, mean = 1.0 if row and counted[row - 1] else 0.0, signals[row], 0.0
        for k in range(size):
            tilts[k] = drifts[k] if row else k
            mean += beliefs[row, k] * tilts[k]
        for j in range(count):
            curve[j] = shifts[j] = 0.0
            for k in range(size):
                curve[j] += beliefs[row, k] * survival[j, k]
                shifts[j] += beliefs[row, k] * (tilts[k] - mean) * survival[j, k]
        slopes[0], slope = -1.0, 0.0
        if anchor:
            anchor_value(curve, segments, anchor, slopes, work)
        for k in range(size):
            tilts[k] -= mean
            payoffs[k] = 0.0
            for j in range(count):
                payoffs[k] += slopes[j] * (survival[j, k] - curve[j])
            slope += beliefs[row, k] * tilts[k] * payoffs[k]
        by_slope = -scored / slope

        if anchor:
            for j in range(count):
                curve[j] += _NUDGE * shifts[j] / drifts[size - 1]
            anchor_value(curve, segments, anchor, bent, work)
        for j in range(by_curves.shape[1]):
            by_curve = by_curves[row, j]
            if anchor and j < count:
                by_curve += by_slope * (bent[j] - slopes[j]) * drifts[size - 1] / _NUDGE
            for k in range(size):
                by_belief[k] += by_curve * survival[j, k]
                by_survival[j, k] += by_curve * beliefs[row, k]

        centre, by_signal = 0.0, -scored * y / lengths[row - 1] if row else 0.0
        for k in range(size):
            by_belief[k] += by_slope * tilts[k] * payoffs[k]
            centre += beliefs[row, k] * by_belief[k]
        for k in range(size):
            by_logit[k] = beliefs[row, k] * (by_belief[k] - centre + scored)
            by_signal += by_logit[k] * (tilts[k] + mean)
        by_value = -by_signal / slope
        for k in range(size):
            by_logit[k] += by_value * beliefs[row, k] * payoffs[k]
            for j in range(count):
                by_survival[j, k] += slopes[j] * beliefs[row, k] * (by_value + by_slope * tilts[k])
        if not row:
            break

        kind, mass = kinds[row - 1], 0.0
        for k in range(size):
            by_drift[k] += by_logit[k] * (y - drifts[k] * lengths[row - 1])
            by_drift[k] += by_slope * beliefs[row, k] * payoffs[k]
            by_belief[k] = arrivals[k] = 0.0
            for i in range(size):
                arrivals[k] += beliefs[row - 1, i] * moves[kind, i, k]
            mass += arrivals[k]
        for k in range(size):
            by_arrival = (by_logit[k] / arrivals[k] if arrivals[k] > 0 else 0.0) - scored / mass
            for i in range(size):
                by_moves[kind, i, k] += beliefs[row - 1, i] * by_arrival
                by_belief[i] += moves[kind, i, k] * by_arrival
    return by_moves, by_drift, by_survival
