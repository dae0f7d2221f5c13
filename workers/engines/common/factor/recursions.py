"""The forward and backward passes, on a grid of equal steps that is each period's own.

Arrays are [period, node]. The passes work in logs, since two large cohorts can put the factor many
standard deviations apart.
"""

import math

import numpy as np

from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.kernels import kernel

# A term this far below the largest, in logs, is lost in the rounding of their sum.
_NEGLIGIBLE = -37.0


@kernel
def forward(nodes: Matrix, evidence: Matrix, persistence: float) -> tuple[Matrix, Matrix, Vector]:
    """ln of the filtered masses, ln Σᵢ filteredᵢ exp(−(zⱼ − φzᵢ)²/2v), and ln p(yₜ | earlier y)."""
    periods, size = nodes.shape
    filtered, arrivals = np.empty((periods, size)), np.empty((periods, size))
    steps, terms = np.empty(periods), np.empty(size)
    for t in range(periods):
        variance = 1 - persistence**2 if t else 1.0
        highest = -np.inf
        for j in range(size):
            if t == 0 or persistence == 0:
                arrivals[t, j] = -0.5 * nodes[t, j] ** 2
            else:
                top, total = -np.inf, 0.0
                for i in range(size):
                    shock = nodes[t, j] - persistence * nodes[t - 1, i]
                    terms[i] = filtered[t - 1, i] - 0.5 * shock * shock / variance
                    top = max(top, terms[i])
                for i in range(size):
                    if terms[i] - top > _NEGLIGIBLE:
                        total += math.exp(terms[i] - top)
                arrivals[t, j] = top + math.log(total)
            filtered[t, j] = arrivals[t, j] + evidence[t, j]
            highest = max(highest, filtered[t, j])
        total = 0.0
        for j in range(size):
            total += math.exp(filtered[t, j] - highest)
        scale = highest + math.log(total)
        for j in range(size):
            filtered[t, j] -= scale
        spacing = nodes[t, 1] - nodes[t, 0]
        steps[t] = scale + math.log(spacing / math.sqrt(2 * math.pi * variance))
    return filtered, arrivals, steps


@kernel
def backward(
    nodes: Matrix, filtered: Matrix, arrivals: Matrix, persistence: float, scores: Cube
) -> tuple[Matrix, Vector, Cube, Vector]:
    """The smoothed masses, and the moments that the likelihood's derivatives are made of.

    `scores` is [period, node, k], and its last column stands for the persistence and holds 0. With
    rₜ the score of φ in the move into period t, and Sₜ the sum of every score after rₜ, they are
    E rₜ; E[Sₜ − scoresₜ; zₜ = node]; and Σ E rₜSₜ, whose last entry also has ½ Σ E(rₜ² + ∂rₜ/∂φ).
    """
    periods, size, count = scores.shape
    smoothed, own = np.zeros((periods, size)), np.zeros(periods)
    later, cross, carried = np.zeros((periods, size, count)), np.zeros(count), np.empty(count)
    variance = 1 - persistence**2
    for j in range(size):
        smoothed[-1, j] = math.exp(filtered[-1, j])
    for t in range(periods - 1, 0, -1):
        for j in range(size):
            for k in range(count):
                carried[k] = later[t, j, k] + smoothed[t, j] * scores[t, j, k]
            mean_score = 0.0
            for i in range(size):
                before = nodes[t - 1, i]
                shock = (nodes[t, j] - persistence * before) / variance
                log_share = filtered[t - 1, i] - 0.5 * shock * shock * variance - arrivals[t, j]
                if log_share < _NEGLIGIBLE:
                    continue
                share = math.exp(log_share)
                mass = share * smoothed[t, j]
                score = persistence / variance + shock * (before - persistence * shock)
                turn = (2 * persistence * shock - before) ** 2
                bend = (1 + persistence**2) / variance**2 - turn / variance - shock * shock
                smoothed[t - 1, i] += mass
                mean_score += share * score
                for k in range(count):
                    later[t - 1, i, k] += share * carried[k]
                later[t - 1, i, -1] += mass * score
                cross[-1] += 0.5 * mass * (score * score + bend)
            own[t] += smoothed[t, j] * mean_score
            for k in range(count):
                cross[k] += mean_score * carried[k]
    return smoothed, own, later, cross
