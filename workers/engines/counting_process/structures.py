"""How the rates [regime, type] follow from the parameters that are estimated.

Given the hidden path, the log-likelihood is Σ N ln ℓ − ℓT, with the events N and the exposure T of
each regime and type. Their expectations give both the EM update and the gradient.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.estimation.estimates import Parameter

# A regime's rate stays within these multiples of the one-regime rate, or of regime 1's.
_LEAST_RATIO, _GREATEST_RATIO = 1e-9, 1e4
_LEAST_MULTIPLIER = 1 / _GREATEST_RATIO
_TINY = 1e-300


@dataclass(frozen=True)
class Free:
    """Every regime has its own rate of every type."""

    regimes: int
    # [type]: what follows `rate1` in a name, and the one-regime rate, which is above 0.
    labels: Sequence[str]
    pooled: Vector

    @cached_property
    def parameters(self) -> list[Parameter]:
        return [
            Parameter(f"rate{regime}{label}", _LEAST_RATIO * rate, _GREATEST_RATIO * rate, log=True)
            for regime in range(1, self.regimes + 1)
            for label, rate in zip(self.labels, self.pooled, strict=True)
        ]

    def rates(self, values: Vector) -> Matrix:
        return values.reshape(self.regimes, len(self.pooled))

    def values(self, rates: Matrix) -> Vector:
        return rates.ravel()

    def log_gradient(self, scores: Matrix) -> Vector:
        """The gradient in the logs of the values, from that in the logs of the rates."""
        return scores.ravel()

    def update(self, rates: Matrix, events: Matrix, exposure_years: Matrix) -> Matrix:
        """The rates of one EM step."""
        best = events / np.maximum(exposure_years, _TINY)
        return np.clip(best, _LEAST_RATIO * self.pooled, _GREATEST_RATIO * self.pooled)


@dataclass(frozen=True)
class Scaled:
    """Regime 1 has a rate for each type, and each other regime a multiplier for each family."""

    regimes: int
    labels: Sequence[str]
    pooled: Vector
    # [type]: its family, as a place in `family_names`. Every family has a type.
    families: Integers
    family_names: Sequence[str]

    @cached_property
    def parameters(self) -> list[Parameter]:
        return Free(1, self.labels, self.pooled).parameters + [
            Parameter(f"{name}_multiplier{regime}", _LEAST_MULTIPLIER, _GREATEST_RATIO, log=True)
            for regime in range(2, self.regimes + 1)
            for name in self.family_names
        ]

    @cached_property
    def _members(self) -> Matrix:
        return np.eye(len(self.family_names))[self.families]

    def rates(self, values: Vector) -> Matrix:
        base, others = values[: len(self.pooled)], values[len(self.pooled) :]
        multipliers = np.concatenate([np.ones(len(self.family_names)), others])
        return base * multipliers.reshape(self.regimes, len(self.family_names))[:, self.families]

    def values(self, rates: Matrix) -> Vector:
        totals = rates @ self._members
        return np.concatenate([rates[0], (totals[1:] / totals[0]).ravel()])

    def log_gradient(self, scores: Matrix) -> Vector:
        """The gradient in the logs of the values, from that in the logs of the rates."""
        return np.concatenate([scores.sum(axis=0), (scores[1:] @ self._members).ravel()])

    def update(self, rates: Matrix, events: Matrix, exposure_years: Matrix) -> Matrix:
        """The rates of one EM step: the best multipliers, and then the best rates given them."""
        expected = (exposure_years * rates.sum(axis=0)) @ self._members
        shares = np.maximum(events @ self._members, _TINY) / np.maximum(expected, _TINY)
        multipliers = np.maximum(shares / shares.max(axis=0), _LEAST_MULTIPLIER)[:, self.families]
        return multipliers * (events.sum(axis=0) / (multipliers * exposure_years).sum(axis=0))


Structure = Free | Scaled
