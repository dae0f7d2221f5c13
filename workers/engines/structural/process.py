"""The parameters of the assets and of the noise, with drift and volatility that may vary in time.

Section 5 of Borkar, Ghosh and Rangarajan (2010) lets ν and σ be known functions of time. From s
to t the log assets then gain a normal amount with variance V = ∫σ² and mean ∫ν − V/2, and equity
is priced with the variance that is left until maturity. That is exact for Merton's model. With a
barrier it spreads the drift and the variance evenly over the debt's life.
"""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from workers.engines.common.arrays import Floats, Matrix, Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.merton.firm import DRIFT, NOISE, VOLATILITY, Firm, Motion

_AT_ZERO = np.zeros(1)


@dataclass(frozen=True)
class Curve:
    """Values at knots in time, level outside them.

    Between knots a value holds or, if `linear`, runs straight to the next. Then the curve is a sum
    of hat functions, whose coefficients are the values.
    """

    values: Vector
    knots: Vector = field(default_factory=lambda: _AT_ZERO)
    linear: bool = False
    # Whether each date expects its own value to last, and does not foresee the later ones.
    myopic: bool = False

    @property
    def varies(self) -> bool:
        return len(self.values) > 1

    def with_values(self, values: Vector) -> "Curve":
        return Curve(values, self.knots, self.linear, self.myopic)

    def at(self, times: Vector) -> Vector:
        if self.linear:
            return np.interp(times, self.knots, self.values)
        return self.values[self._piece(times)]

    def integral(self, start: Vector, length: Vector, squared: bool = False) -> Vector:
        """The integral of the curve, or of its square, over `length` years from `start`."""
        if not self.varies:
            return self.values.item() ** (1 + squared) * length
        if self.myopic:
            return self.at(start) ** (1 + squared) * length
        first, last = self.values[:-1], self.values[1:] if self.linear else self.values[:-1]
        totals = np.append(0.0, np.cumsum(np.diff(self.knots) * _mean(first, last, squared)))

        def primitive(times: Vector) -> Vector:
            piece = self._piece(times)
            mean = _mean(self.values[piece], self.at(times), squared)
            return totals[piece] + (times - self.knots[piece]) * mean

        return primitive(start + length) - primitive(start)

    def parameters(self, kind: Parameter) -> list[Parameter]:
        if not self.varies:
            return [kind]
        return [replace(kind, name=f"{kind.name}{k + 1}") for k in range(len(self.values))]

    def _piece(self, times: Vector) -> np.ndarray:
        return np.maximum(np.searchsorted(self.knots, times, side="right") - 1, 0)


def _mean(first: Floats, last: Floats, squared: bool) -> Floats:
    """The mean of a straight line, or of its square."""
    return (first**2 + first * last + last**2) / 3 if squared else (first + last) / 2


@dataclass(frozen=True)
class Process:
    """A point in the space of parameters. `noise` is None in a model that has none to estimate."""

    drift: Curve
    volatility: Curve
    noise: float | None = None
    # A drift that is assumed is not among the `parameters` and the `values`.
    assumes_drift: bool = False

    @classmethod
    def constant(cls, drift: float, volatility: float, noise: float | None = None) -> Self:
        return cls(Curve(np.array([drift])), Curve(np.array([volatility])), noise)

    @classmethod
    def estimated(cls, values: Vector, drift: float | None) -> Self:
        """A constant process, from the estimates and the `drift` that they assumed, if any."""
        if drift is None:
            return cls(Curve(values[:1]), Curve(values[1:]))
        return cls(Curve(np.array([drift])), Curve(values), assumes_drift=True)

    @property
    def varies(self) -> bool:
        return self.drift.varies or self.volatility.varies

    @property
    def levels(self) -> tuple[float, float]:
        """The drift and the volatility, where neither varies."""
        return self.drift.values.item(), self.volatility.values.item()

    @property
    def curves(self) -> tuple[list[float], list[float]]:
        """The values of the drift, and those of the volatility."""
        return self.drift.values.tolist(), self.volatility.values.tolist()

    @property
    def parameters(self) -> list[Parameter]:
        noise = [] if self.noise is None else [NOISE]
        drift = [] if self.assumes_drift else self.drift.parameters(DRIFT)
        return drift + self.volatility.parameters(VOLATILITY) + noise

    @property
    def values(self) -> Vector:
        noise = [] if self.noise is None else [self.noise]
        drift = [] if self.assumes_drift else self.drift.values.tolist()
        return np.array(drift + self.volatility.values.tolist() + noise, float)

    def with_values(self, values: Vector) -> "Process":
        """The process of the same shape whose `values` these are."""
        middle = 0 if self.assumes_drift else len(self.drift.values)
        end = middle + len(self.volatility.values)
        return Process(
            self.drift.with_values(values[:middle]) if middle else self.drift,
            self.volatility.with_values(values[middle:end]),
            None if self.noise is None else float(values[end]),
            self.assumes_drift,
        )

    def levelled(self, constant: "Process") -> "Process":
        """A constant process, written in the shape of this one."""
        return Process(
            replace(self.drift, values=constant.drift.at(self.drift.knots)),
            replace(self.volatility, values=constant.volatility.at(self.volatility.knots)),
            constant.noise,
            constant.assumes_drift,
        )

    def gain(self, start: Vector, length: Vector) -> tuple[Vector, Vector]:
        """The mean and variance of the log assets' gain over `length` years from `start`."""
        variance = self.volatility.integral(start, length, squared=True)
        return self.drift.integral(start, length) - variance / 2, variance

    def gains(self, scenarios: Matrix, start: Vector, length: Vector) -> tuple[Matrix, Matrix]:
        """[row, scenario]: that gain's mean and standard deviation, at each of several `values`."""
        if self.varies:
            gains = [self.with_values(values).gain(start, length) for values in scenarios]
            mean, variance = np.transpose(gains, (1, 2, 0))
            return mean, np.sqrt(variance)
        drift = self.drift.values if self.assumes_drift else scenarios[:, 0]
        variance = length[:, None] * scenarios[:, 0 if self.assumes_drift else 1] ** 2
        return length[:, None] * drift - variance / 2, np.sqrt(variance)

    def deviation(self, start: Vector, length: Vector) -> Vector:
        """The standard deviation of that gain."""
        return np.sqrt(self.volatility.integral(start, length, squared=True))

    def motion(self, firm: Firm) -> Motion:
        mean, variance = self.gain(firm.times[:-1], firm.steps)
        return Motion(mean - firm.debt_growth, variance, self.deviation(firm.times, firm.maturity))
