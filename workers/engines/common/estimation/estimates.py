"""Standard errors and intervals from the information matrix.

With I the observed information, the covariance is I⁻¹, or the sandwich I⁻¹ J I⁻¹ when the
scores have a covariance J of their own. A parameter on a bound is held fixed, since its estimate
is not normal there. One along which the likelihood is flat is not identified. Neither gets a
standard error.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workers.engines.common.arrays import Flags, Matrix, Vector

NORMAL_95 = 1.959963984540054
# An eigenvalue of the information, scaled to a unit diagonal, that differencing cannot tell from 0.
_FLAT_EIGENVALUE = 1e-7
_FLAT_LOADING = 1e-3
# A positive parameter whose interval spans a factor of exp(2 × 1.96 × 5) = 3e8 is not known at all.
_MAX_LOG_STD_ERROR = 5.0


@dataclass(frozen=True)
class Parameter:
    """A parameter's name and range. A `log` one is searched, and gets its interval, in logs."""

    name: str
    lower: float = -np.inf
    upper: float = np.inf
    log: bool = False


@dataclass(frozen=True)
class Estimates:
    """Values with 95% intervals. A flagged one has NaN for its covariances and its interval."""

    names: tuple[str, ...]
    values: Vector
    covariance: Matrix
    lower: Vector
    upper: Vector
    at_bound: Flags
    identified: Flags
    # The covariance before the estimates that are not identified were flagged, if any were.
    unflagged: Matrix | None = None

    @property
    def inverse_information(self) -> Matrix:
        """Over all that were free, identified or not, since their errors offset each other."""
        whole = np.nan_to_num(self.covariance if self.unflagged is None else self.unflagged)
        return np.where(self.at_bound[:, None] | self.at_bound, 0.0, whole)

    @property
    def std_errors(self) -> Vector:
        return np.sqrt(self.covariance.diagonal())

    def value(self, name: str) -> float:
        return float(self.values[self.names.index(name)])

    def propagate(self, function: Callable[[Vector], Vector]) -> Matrix:
        """The covariance of `function(values)` by the delta method, flagged values held fixed."""
        std_errors = self.std_errors
        known = np.flatnonzero(std_errors > 0)
        jacobian = np.empty((np.size(function(self.values)), len(known)))
        for column, index in enumerate(known):
            step = np.zeros(len(self.values))
            step[index] = 1e-4 * std_errors[index]
            difference = function(self.values + step) - function(self.values - step)
            jacobian[:, column] = difference / (2 * step[index])
        return jacobian @ self.covariance[np.ix_(known, known)] @ jacobian.T

    def with_interval(self, name: str, lower: float, upper: float) -> Self:
        """A copy with a better interval for one value, such as a profile likelihood's."""
        chosen = np.array(self.names) == name
        return replace(
            self,
            lower=np.where(chosen, lower, self.lower),
            upper=np.where(chosen, upper, self.upper),
        )


def from_information(
    parameters: Sequence[Parameter],
    values: Vector,
    information: Matrix,
    score_covariance: Matrix | None = None,
) -> Estimates:
    """Estimates from minus the log-likelihood's Hessian, in the parameters' own units."""
    free = ~on_bounds(parameters, values)
    identified = np.ones(len(values), dtype=bool)
    covariance = np.zeros_like(information)
    block = np.ix_(free, free)
    inverse, identified[free] = invert_information(information[block])
    if score_covariance is not None:
        inverse = inverse @ score_covariance[block] @ inverse
    covariance[block] = inverse
    return from_covariance(parameters, values, covariance, identified)


def from_covariance(
    parameters: Sequence[Parameter],
    values: Vector,
    covariance: Matrix,
    identified: Flags | None = None,
) -> Estimates:
    """Estimates from a covariance. NaN on its diagonal withholds that standard error."""
    # In plain numbers, which for the usual few estimates cost far less than arrays.
    knowns = [True] * len(values) if identified is None else identified.tolist()
    cells = values.tolist(), covariance.diagonal().tolist(), knowns
    names, lower, upper, bounds, pinned = [], [], [], [], []
    for parameter, value, variance, known in zip(parameters, *cells, strict=True):
        bound = _is_on_bound(parameter, value)
        std_error = math.sqrt(variance) if variance >= 0 else math.nan
        if parameter.log and std_error > _MAX_LOG_STD_ERROR * value and not bound:
            known = False
        margin = NORMAL_95 * std_error if known and not bound else math.nan
        ends = value - margin, value + margin
        if parameter.log:
            spread = math.exp(margin / value) if value > 0 else math.nan
            ends = value / spread, value * spread
        names.append(parameter.name)
        lower.append(max(ends[0], parameter.lower))
        upper.append(min(ends[1], parameter.upper))
        bounds.append(bound)
        pinned.append(known)
    at_bound, identified = np.array(bounds, bool), np.array(pinned, bool)
    unflagged = None if all(pinned) else covariance
    if any(bounds) or not all(pinned):
        flagged = at_bound | ~identified
        covariance = np.where(flagged[:, None] | flagged, np.nan, covariance)
    interval = np.array(lower, float), np.array(upper, float)
    return Estimates(
        tuple(names), values, covariance.astype(float), *interval, at_bound, identified, unflagged
    )


def on_bounds(parameters: Sequence[Parameter], values: Vector) -> Flags:
    """Which values lie on an end of their range, to rounding."""
    pairs = zip(parameters, values.tolist(), strict=True)
    return np.array([_is_on_bound(parameter, value) for parameter, value in pairs], dtype=bool)


def _is_on_bound(parameter: Parameter, value: float) -> bool:
    return min(value - parameter.lower, parameter.upper - value) <= 1e-9 * abs(value)


def invert_information(information: Matrix) -> tuple[Matrix, Flags]:
    """The inverse over the directions that curve downward, and the parameters that they pin."""
    diagonal = np.diag(information)
    curved = np.isfinite(diagonal) & (diagonal > 0)
    curved &= np.isfinite(information[:, curved]).all(axis=1)
    block = np.ix_(curved, curved)
    roots = np.sqrt(diagonal[curved])
    scale = np.outer(roots, roots)
    eigenvalues, directions = np.linalg.eigh(information[block] / scale)
    steep = eigenvalues > _FLAT_EIGENVALUE
    inverse = np.zeros_like(information)
    inverse[block] = (directions[:, steep] / eigenvalues[steep]) @ directions[:, steep].T / scale
    identified = curved.copy()
    identified[curved] = (directions[:, ~steep] ** 2).sum(axis=1) < _FLAT_LOADING
    return inverse, identified
