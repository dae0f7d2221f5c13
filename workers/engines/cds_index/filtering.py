"""The market's belief through time, and the density of the spreads given the default record.

With a = c ln λ, m names of which N have defaulted, and S(π) the anchor's spread, each step is:

1. p ∝ π exp((Q − (m − N) diag λ)Δt) ∘ λ^ΔN.
2. π′ ∝ p ∘ exp(ay − a²Δt/2), with the signal's increment y that makes S(π′) the quote.
3. The quote's log density is ln Σ p N(y; aΔt, Δt) − ln dS/dy.

This is the filter whose Euler scheme is the paper's (4.3.4), in a form that keeps π in [0, 1].
Step 3 is where we depart: the paper takes the density of π′, which moves with the parameters, for
that of the data. The first belief is ∝ exp(t × regime), with t set to reprice the first quote.
Other maturities have independent Gaussian pricing errors.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.pricing import par_spread, par_spreads
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Cube, Flags, Integers, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

# A ten-thousandth of a basis point: quotes that the model reprices exactly keep a finite density.
LEAST_PRICING_ERROR = 1e-8
_TOLERANCE = 1e-10
_ROUNDING = 1e-14
_MAX_ITERATIONS = 200


@dataclass(frozen=True)
class Filtered:
    """The filter's pass over the quotes. It stops at a row whose spread it cannot reprice."""

    log_likelihood: float
    rows_repriced: int
    # [row, regime]: π′, and p, which is uniform on the first row.
    beliefs: Matrix
    priors: Matrix
    # [row]: y, with the drift of the first regime taken out.
    signals: Vector
    # [row]: the anchor's log density, up to a constant; 0 where the step is not counted.
    densities: Vector
    # [maturity, regime]
    survival: Matrix
    moves: tuple[Cube, Matrix, Vector]


@subkernel
def anchor_value(
    curve: Vector, segments: Matrix, anchor: int, slopes: Vector, work: Matrix
) -> float:
    """What `Quotes.targets` holds, for a survival curve. Writes its slopes in the curve."""
    if anchor:
        return par_spread(curve, segments, anchor, slopes, work)
    slopes[0] = -1.0
    return -curve[0]


@kernel
def _run(
    moves: Cube,
    kinds: Integers,
    lengths: Vector,
    counted: Flags,
    drifts: Vector,
    survival: Matrix,
    segments: Matrix,
    anchor: int,
    targets: Vector,
) -> tuple[float, int, Matrix, Matrix, Vector, Vector]:
    """Newton's method finds y on the logit of the value between its two extremes.

    That logit is linear in y for two regimes and nearly so for more. A bracket guards the steps.
    """
    rows, size = len(targets), len(drifts)
    beliefs, priors, signals = np.zeros((rows, size)), np.zeros((rows, size)), np.zeros(rows)
    tilts, weights, ends = np.empty(size), np.empty(size), np.empty(2)
    curve, slopes, work = np.empty(anchor + 1), np.empty(anchor + 1), np.empty((3, anchor + 1))
    for end in range(2):
        for j in range(anchor + 1):
            curve[j] = survival[j, end * (size - 1)]
        ends[end] = anchor_value(curve, segments, anchor, slopes, work)
    floor, ceiling, total, densities = ends[0], ends[1], 0.0, np.zeros(rows)

    for row in range(rows):
        target = targets[row]
        if not row and floor - _ROUNDING < target < ceiling + _ROUNDING:
            # A market that starts out sure of its regime quotes an end of the range.
            target = min(max(target, floor + _ROUNDING), ceiling - _ROUNDING)
        if not floor < target < ceiling:
            return -np.inf, row, beliefs, priors, signals, densities
        length, mass = (lengths[row - 1] if row else 0.0), 0.0
        for k in range(size):
            tilts[k], weight = k, 1.0
            if row:
                tilts[k], weight = drifts[k], 0.0
                for i in range(size):
                    weight += beliefs[row - 1, i] * moves[kinds[row - 1], i, k]
            priors[row, k] = weight
            mass += weight
        for k in range(size):
            priors[row, k] /= mass

        odds = (ceiling - target) / (target - floor)
        y, low, high, stride = 0.0, -np.inf, np.inf, 1 / tilts[size - 1]
        top = slope = miss = np.nan
        for _ in range(_MAX_ITERATIONS):
            top, mass, mean = -np.inf, 0.0, 0.0
            for k in range(size):
                weights[k] = tilts[k] * (y - tilts[k] * length / 2)
                top = max(top, weights[k])
            for k in range(size):
                weights[k] = priors[row, k] * (
                    math.exp(weights[k] - top) if weights[k] < top else 1
                )
                mass += weights[k]
            for k in range(size):
                weights[k] /= mass
                mean += weights[k] * tilts[k]
            for j in range(anchor + 1):
                curve[j] = 0.0
                for k in range(size):
                    curve[j] += weights[k] * survival[j, k]
            value, slopes[0], slope = -curve[0], -1.0, 0.0
            if anchor:
                value = par_spread(curve, segments, anchor, slopes, work)
            for j in range(anchor + 1):
                for k in range(size):
                    slope += (
                        slopes[j] * weights[k] * (tilts[k] - mean) * (survival[j, k] - curve[j])
                    )

            above, below = value - floor, ceiling - value
            miss = odds * above / below - 1
            if abs(miss) < _TOLERANCE or abs(value - target) < _ROUNDING / 25:
                miss = 0.0
                break
            low, high = (y, high) if value < target else (low, y)
            newton = y - math.log(1 + miss) * above * below / (slope * (above + below))
            if not max(low, y - 40 * stride) < newton < min(high, y + 40 * stride):
                newton = (low + high) / 2
                if not math.isfinite(newton):
                    newton, stride = y + math.copysign(stride, newton), 2 * stride
            if newton == y:
                break
            y = newton
        if not (abs(miss) < 1e-6 and slope > 0):
            return -np.inf, row, beliefs, priors, signals, densities

        signals[row] = y
        for k in range(size):
            beliefs[row, k] = weights[k]
        if row and counted[row - 1]:
            scale = math.log(mass / (slope * math.sqrt(2 * math.pi * length)))
            exponent = top - y * y / (2 * length)
            total, densities[row] = total + scale + exponent, scale + exponent
    return total, rows, beliefs, priors, signals, densities


def run_filter(quotes: Quotes, economy: Economy) -> Filtered:
    """Filters the anchor's spreads. The log-likelihood is theirs alone, and −inf if it stops."""
    index, (targets, log_jacobian) = quotes.index, quotes.targets
    survival, moves = economy.survival(index.maturities), quotes.steps.moves(economy)
    density, rows, beliefs, priors, signals, densities = _run(
        moves[0], quotes.steps.kinds, quotes.lengths, quotes.counted, economy.signal_drifts,
        survival, index.segments, index.anchor, targets,
    )  # fmt: skip
    return Filtered(
        density + log_jacobian, rows, beliefs, priors, signals, densities, survival, moves
    )


@dataclass(frozen=True)
class Mispricing:
    """How the other maturities miss their quotes."""

    log_likelihood: float
    # [maturity]: the standard deviation of the errors; NaN for the anchor.
    deviations: Vector
    # [row, maturity]: the log-likelihood's slope in the survival probabilities.
    slopes: Matrix
    # [row, maturity]: the errors over their standard deviations; 0 where there is none.
    scaled_errors: Matrix


def mispricing(quotes: Quotes, filtered: Filtered, deviations: Vector | None = None) -> Mispricing:
    """The density of the pricing errors. By default, at the deviations that maximise it."""
    spreads, slopes = par_spreads(filtered.beliefs @ filtered.survival.T, quotes.index.segments)
    errors = np.where(quotes.noisy, quotes.spreads - spreads, 0.0)
    counts, squares = quotes.noisy.sum(axis=0), np.einsum("nj,nj->j", errors, errors)
    if deviations is None:
        deviations = np.maximum(np.sqrt(squares / np.maximum(counts, 1)), LEAST_PRICING_ERROR)
    variances = np.where(counts, deviations, 1.0) ** 2
    density = -np.sum(counts * np.log(2 * np.pi * variances) + squares / variances) / 2
    return Mispricing(
        float(density),
        np.where(counts, deviations, np.nan),
        np.einsum("nj,njl->nl", errors / variances, slopes),
        errors / np.sqrt(variances),
    )


def residuals(quotes: Quotes, economy: Economy, filtered: Filtered) -> Vector:
    """[step]: the normal score of y in its mixture, positive for a widening; NaN if not counted."""
    lengths = quotes.lengths[:, None]
    scores = (filtered.signals[1:, None] - economy.signal_drifts * lengths) / np.sqrt(lengths)
    below, above = (logsumexp(log_ndtr(s * scores), 1, filtered.priors[1:]) for s in (1, -1))
    normal = ndtri_exp(np.minimum(below, above)) * np.where(below < above, 1, -1)
    return np.where(quotes.counted, normal, np.nan)


@kernel
def smooth(beliefs: Matrix, moves: Cube, kinds: Integers) -> Matrix:
    """[row, regime]: the probabilities given all rows, from the filtered ones, backwards."""
    rows, size = beliefs.shape
    smoothed = np.zeros((rows, size))
    for k in range(size):
        smoothed[rows - 1, k] = beliefs[rows - 1, k]
    for row in range(rows - 2, -1, -1):
        for k in range(size):
            arriving = 0.0
            for i in range(size):
                arriving += beliefs[row, i] * moves[kinds[row], i, k]
            for i in range(size if arriving > 0 else 0):
                share = beliefs[row, i] * moves[kinds[row], i, k] / arriving
                smoothed[row, i] += share * smoothed[row + 1, k]
    return smoothed
