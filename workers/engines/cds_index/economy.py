"""The hidden chain, and the chance of surviving it (Theorem 3.3 of Herbertsson and Frey, 2012)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.kernels import kernel
from workers.engines.common.regimes.markov import exponentiate

# Keeps the logarithm of a survival probability finite.
_LEAST_SURVIVAL = 1e-300
_ORDER_CHECKS = 50
_MAX_TILT = 200.0


@dataclass(frozen=True)
class Economy:
    """The generator Q, the increasing intensities λ, both per year, and the signal's strength c."""

    switching: Matrix
    intensities: Vector
    signal: float

    @property
    def regimes(self) -> int:
        return len(self.intensities)

    @cached_property
    def signal_drifts(self) -> Vector:
        """c ln λ, less its first value: a drift that all regimes share tells nothing."""
        return self.signal * np.log(self.intensities / self.intensities[0])

    def survival(self, horizons: Vector) -> Matrix:
        """[horizon, regime]: exp((Q − diag λ)T)1, a name's chance of surviving from each regime."""
        names = np.ones(len(horizons))
        matrices, log_scales = unharmed(self.switching, self.intensities, names, horizons)
        survival = matrices.sum(axis=2) * np.exp(log_scales)[:, None]
        return np.minimum(np.maximum(survival, _LEAST_SURVIVAL), 1.0)

    def tilted(self, belief: Vector, horizon: float, survival: float) -> Vector:
        """The belief nearest in relative entropy that has this chance of surviving the horizon."""
        chances = self.survival(np.array([horizon]))[0]
        scores = (chances - chances.mean()) / max(np.ptp(chances), _LEAST_SURVIVAL)

        def moved(tilt: float) -> Vector:
            weights = belief * np.exp(tilt * scores)
            return weights / weights.sum()

        def miss(tilt: float) -> float:
            return float(moved(tilt) @ chances) - survival

        if miss(-_MAX_TILT) >= 0 or miss(_MAX_TILT) <= 0:
            return moved(math.copysign(_MAX_TILT, -miss(0.0)))
        return moved(brentq(miss, -_MAX_TILT, _MAX_TILT))

    def survival_is_ordered(self, until: float) -> bool:
        """(4.2.2): no regime survives better than a calmer one, at any time up to `until`."""
        survival = self.survival(np.linspace(0, until, _ORDER_CHECKS + 1)[1:])
        return bool((survival[:, 1:] <= survival[:, :-1] * (1 + 1e-12)).all())


@kernel
def unharmed(
    switching: Matrix, intensities: Vector, names: Vector, times: Vector
) -> tuple[Cube, Vector]:
    """exp((Q − names × diag λ) time) for each pair, as a matrix and the log of its factor.

    Entry [i, k] is the chance of moving from regime i to k while none of the names defaults.
    """
    size = len(intensities)
    matrices, log_scales = np.empty((len(times), size, size)), np.empty(len(times))
    generator, work = np.empty((size, size)), np.empty((3, size, size))
    for pair in range(len(times)):
        for i in range(size):
            for k in range(size):
                generator[i, k] = switching[i, k]
            generator[i, i] -= names[pair] * intensities[i]
        log_scales[pair] = exponentiate(generator, times[pair], matrices[pair], work)
    return matrices, log_scales


@kernel
def unharmed_gradient(
    switching: Matrix,
    intensities: Vector,
    names: Vector,
    times: Vector,
    weights: Cube,
    log_scales: Vector,
) -> tuple[Matrix, Vector]:
    """The gradient in Q and in λ of Σ weights ∘ matrices, for `unharmed` at fixed factors.

    That of W ∘ exp(At) in A is the upper right block of exp([[A′, W], [0, A′]]t). `exponentiate`
    takes no negative entry there, so the two signs of W go separately.
    """
    size = len(intensities)
    by_switching, by_intensity = np.zeros((size, size)), np.zeros(size)
    block, result = np.zeros((2 * size, 2 * size)), np.empty((2 * size, 2 * size))
    work = np.empty((3, 2 * size, 2 * size))
    for pair in range(len(times)):
        norm = 1e-300
        for i in range(size):
            for k in range(size):
                block[i, k] = switching[k, i] - names[pair] * intensities[i] * (i == k)
                block[size + i, size + k] = block[i, k]
                norm += abs(weights[pair, i, k]) * times[pair]
        for sign in (1.0, -1.0):
            for i in range(size):
                for k in range(size):
                    block[i, size + k] = max(sign * weights[pair, i, k], 0.0) / norm
            log_scale = exponentiate(block, times[pair], result, work)
            factor = sign * norm * math.exp(log_scale - log_scales[pair])
            for i in range(size):
                for k in range(size):
                    by_switching[i, k] += factor * result[i, size + k]
                by_intensity[i] -= factor * names[pair] * result[i, size + i]
    return by_switching, by_intensity
