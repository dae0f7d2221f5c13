"""The forward and the backward pass over a record.

Without its normalisation, equation (18) of Norberg and Cousin (2016) is linear. Over a step of
length Δ the regimes' weights α become α exp(AΔ), with A = Q − diag(hazard), where a regime's hazard
is its total event intensity. An event multiplies each weight by that regime's rate.

The backward pass gives the smoothed probabilities, and the integrals Iᵢⱼ = ∫ αᵢ(t) βⱼ(t) dt over
each step, scaled so that α·β = 1. Iᵢᵢ is the expected time in regime i, and Qᵢⱼ Iᵢⱼ the expected
number of switches from i to j.

As in `markov.exponentiate`, a shift of the diagonal makes every term of the series non-negative.
A short step applies the series to the vector alone, and a long one takes the whole exponential.
"""

import math

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.regimes.markov import exponentiate

# The series of a step whose shifted matrix has at most this norm settles within _MAX_TERMS.
_SHORT = 12.0
_MAX_TERMS = 80
_ROUNDING = 2.0**-54
_TINY = 1e-300
_RECIPROCALS = 1 / np.maximum(np.arange(_MAX_TERMS), 1)


@subkernel
def _shift(
    switching: Matrix, hazards: Matrix, moment: int, time: float, step: Matrix
) -> tuple[float, float]:
    """Writes (A + cI)Δ into `step`, and returns cΔ and the norm of `step`."""
    size = len(switching)
    shift, least = 0.0, np.inf
    for i in range(size):
        shift = max(shift, hazards[moment, i] - switching[i, i])
        least = min(least, hazards[moment, i])
    for i in range(size):
        for j in range(size):
            step[i, j] = switching[i, j] * time
        step[i, i] = (shift - (hazards[moment, i] - switching[i, i])) * time
    return shift * time, (shift - least) * time


@subkernel
def _series_of_three(step: Matrix, terms: Matrix, total: Vector) -> int:
    """`_series` written out, so that a term waits for the last in registers and not in memory."""
    a, b, c = terms[0, 0], terms[0, 1], terms[0, 2]
    sum_a, sum_b, sum_c = a, b, c
    for order in range(1, _MAX_TERMS):
        a, b, c = (
            (a * step[0, 0] + b * step[1, 0] + c * step[2, 0]) * _RECIPROCALS[order],
            (a * step[0, 1] + b * step[1, 1] + c * step[2, 1]) * _RECIPROCALS[order],
            (a * step[0, 2] + b * step[1, 2] + c * step[2, 2]) * _RECIPROCALS[order],
        )
        terms[order, 0], terms[order, 1], terms[order, 2] = a, b, c
        sum_a, sum_b, sum_c = sum_a + a, sum_b + b, sum_c + c
        if c <= _ROUNDING * sum_c and b <= _ROUNDING * sum_b and a <= _ROUNDING * sum_a:
            break
    total[0], total[1], total[2] = sum_a, sum_b, sum_c
    return order


@subkernel
def _series(step: Matrix, terms: Matrix, total: Vector) -> int:
    """Sums terms[0] exp(step) into `total`, keeps the terms, and returns the last one's order."""
    size = len(step)
    for j in range(size):
        total[j] = terms[0, j]
    for order in range(1, _MAX_TERMS):
        settled = True
        for j in range(size):
            term = 0.0
            for i in range(size):
                term += terms[order - 1, i] * step[i, j]
            term *= _RECIPROCALS[order]
            terms[order, j] = term
            total[j] += term
            settled &= term <= _ROUNDING * total[j]
        if settled:
            break
    return order


@subkernel
def _long_step(step: Matrix, terms: Matrix, total: Vector) -> float:
    """Writes terms[0] exp(step) / exp(s) into `total`, and returns s."""
    size = len(step)
    whole = np.empty((size, size))
    log_scale = exponentiate(step, 1.0, whole, np.empty((3, size, size)))
    for j in range(size):
        total[j] = 0.0
        for i in range(size):
            total[j] += terms[0, i] * whole[i, j]
    return log_scale


@kernel
def forward(
    switching: Matrix, start: Vector, steps: Vector, hazards: Matrix, log_weights: Matrix
) -> tuple[float, Matrix]:
    """The log-likelihood, −∞ if the record is impossible, and the filter [moment, regime]."""
    size = len(start)
    filtered = np.zeros((len(steps), size))
    step, terms, weights = np.empty((size, size)), np.empty((_MAX_TERMS, size)), np.empty(size)
    for j in range(size):
        terms[0, j] = start[j]
    log_likelihood = 0.0
    for t in range(len(steps)):
        decay, norm = _shift(switching, hazards, t, steps[t], step)
        if norm <= _SHORT and size == 3:
            _series_of_three(step, terms, weights)
        elif norm <= _SHORT:
            _series(step, terms, weights)
        else:
            decay -= _long_step(step, terms, weights)
        top, total = -np.inf, 0.0
        for j in range(size):
            if weights[j] > 0:
                top = max(top, log_weights[t, j])
        for j in range(size):
            if log_weights[t, j] < top:
                weights[j] *= math.exp(log_weights[t, j] - top)
            total += weights[j]
        log_likelihood += math.log(total) + top - decay
        if not math.isfinite(log_likelihood):
            return -np.inf, filtered
        for j in range(size):
            filtered[t, j] = terms[0, j] = weights[j] / total
    return log_likelihood, filtered


@subkernel
def _long_step_back(step: Matrix, terms: Matrix, beta: Vector, integral: Matrix) -> None:
    """Moves `beta` to the step's start and writes I/Δ, by Van Loan's (1978) block exponential."""
    size = len(step)
    block, whole = np.zeros((2 * size, 2 * size)), np.empty((2 * size, 2 * size))
    largest = 0.0
    for j in range(size):
        largest = max(largest, beta[j])
    for i in range(size):
        for j in range(size):
            block[i, j] = block[size + i, size + j] = step[i, j]
            block[j, size + i] = terms[0, i] * (beta[j] / largest)
    exponentiate(block, 1.0, whole, np.empty((3, 2 * size, 2 * size)))
    moved, total = np.zeros(size), 0.0
    for i in range(size):
        for j in range(size):
            moved[i] += whole[i, j] * (beta[j] / largest)
        total += terms[0, i] * moved[i]
    for i in range(size):
        beta[i] = moved[i] / total
        for j in range(size):
            integral[i, j] = whole[j, size + i] / total


@kernel
def backward(
    switching: Matrix, filtered: Matrix, end: Vector, steps: Vector, hazards: Matrix
) -> tuple[Matrix, Matrix, Matrix]:
    """Smooths back from `end`, given the filter at the start of each step.

    Returns the smoothed probabilities at the start of each step, each step's Iᵢᵢ, and the sum of I.
    """
    size = len(end)
    smoothed, sojourns = np.empty((len(steps), size)), np.empty((len(steps), size))
    step, terms, weights = np.empty((size, size)), np.empty((_MAX_TERMS, size)), np.empty(size)
    integral, integrals = np.empty((size, size)), np.zeros((size, size))
    later, beta, moved = np.empty(size), np.empty(size), np.empty(size)
    for t in range(len(steps) - 1, -1, -1):
        for j in range(size):
            terms[0, j] = filtered[t, j]
        orders = 0
        if _shift(switching, hazards, t, steps[t], step)[1] <= _SHORT:
            orders = _series(step, terms, weights)
        else:
            _long_step(step, terms, weights)
        for j in range(size):
            known = end[j] if t == len(steps) - 1 else smoothed[t + 1, j]
            beta[j] = later[j] = known / max(weights[j], _TINY)
            for i in range(size):
                integral[i, j] = 0.0
        if not orders:
            _long_step_back(step, terms, beta, integral)
        # Horner's rule for exp(step) β, whose partial sums pair off with the forward terms.
        for order in range(orders, 0, -1):
            for j in range(size):
                moved[j] = beta[j] * _RECIPROCALS[order]
            for i in range(size):
                total = later[i]
                for j in range(size):
                    integral[i, j] += terms[order - 1, i] * moved[j]
                    total += step[i, j] * moved[j]
                beta[i] = total
        for i in range(size):
            smoothed[t, i] = min(filtered[t, i] * beta[i], 1.0)
            sojourns[t, i] = integral[i, i] * steps[t]
            for j in range(size):
                integrals[i, j] += integral[i, j] * steps[t]
    return smoothed, sojourns, integrals
