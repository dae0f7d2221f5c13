"""The paper's likelihood for two regimes: that of the implied probabilities, not of the spreads.

(4.2.1) reads π, the probability of the calm regime, from each spread. Its Euler step (4.3.5) is

    Δπ = γ ΔN + (q₂₁(1 − π) − q₁₂π − γ λ̂ (m − N)) Δt + α Δμ,

with λ̂ the expected intensity, γ = π(λ₁/λ̂ − 1) and α = π(1 − π) c ln(λ₁/λ₂). γ is that of (3.8);
the last form of (4.3.2) has the wrong sign.
"""

from dataclasses import dataclass

import numpy as np

from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Vector


@dataclass(frozen=True)
class ImpliedNoise:
    """The counted steps' innovations, and their standard deviations at c = 1, which are signed."""

    innovations: Vector
    scales: Vector

    @property
    def best_signal(self) -> float:
        """(4.4.10): the c that maximises the likelihood."""
        return float(np.sqrt(np.mean((self.innovations / self.scales) ** 2)))

    def residuals(self, signal: float) -> Vector:
        """(5.2.2), positive for a widening."""
        return self.innovations / (signal * self.scales)

    def densities(self, signal: float) -> Vector:
        """The terms of (4.4.3)."""
        return -(np.log(2 * np.pi * (signal * self.scales) ** 2) + self.residuals(signal) ** 2) / 2

    def log_likelihood(self, signal: float) -> float:
        return float(self.densities(signal).sum())


def implied_noise(quotes: Quotes, economy: Economy) -> ImpliedNoise | None:
    """For quotes of one maturity. None if one of them implies a probability outside (0, 1)."""
    best, worst = economy.survival(quotes.index.maturities)[0]
    implied = (-quotes.targets[0] - worst) / (best - worst)
    if not (implied.min() > 0 and implied.max() < 1):
        return None
    (low, high), steps = economy.intensities, quotes.steps
    calm, stressed = implied[:-1], 1 - implied[:-1]
    expected = calm * low + stressed * high
    switches = economy.switching[1, 0] * stressed - economy.switching[0, 1] * calm
    surprises = steps.defaults[steps.kinds] - expected * steps.alive[steps.kinds] * quotes.lengths
    innovations = np.diff(implied) - switches * quotes.lengths
    innovations -= calm * (low / expected - 1) * surprises
    scales = calm * stressed * np.log(low / high) * np.sqrt(quotes.lengths)
    return ImpliedNoise(innovations[quotes.counted], scales[quotes.counted])
