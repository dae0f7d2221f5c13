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

from workers.engines.common.arrays import Cube, Flags, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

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

    def of(self, fit: int) -> "Estimates":
        """One fit's, out of what `from_covariances` gave."""
        identified, unflagged = self.identified[fit], self.unflagged
        unflagged = None if unflagged is None or identified.all() else unflagged[fit]
        numbers = self.values[fit], self.covariance[fit], self.lower[fit], self.upper[fit]
        return Estimates(self.names, *numbers, self.at_bound[fit], identified, unflagged)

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
    return from_covariances(parameters, values[None], covariance[None], identified).of(0)


def from_covariances(
    parameters: Sequence[Parameter],
    values: Matrix,
    covariances: Cube,
    identified: Flags | None = None,
) -> Estimates:
    """The same for many fits, which are the first axis of each array in the result."""
    values, covariances = np.asarray(values, float), np.asarray(covariances, float)
    known = np.ones(len(parameters), bool) if identified is None else identified
    found = _intervals(ranges_of(parameters), values, covariances, known)
    names = tuple(parameter.name for parameter in parameters)
    return Estimates(names, values, *found[:5], None if found[5] else covariances)


def ranges_of(parameters: Sequence[Parameter]) -> Matrix:
    """For kernels: each one's least and greatest, and 1 if it moves in logs."""
    ranges = [(kind.lower, kind.upper, kind.log) for kind in parameters]
    return np.array(ranges, float).reshape(-1, 3)


@subkernel
def _is_on_bound(least: float, most: float, value: float) -> bool:
    return value - least <= 1e-9 * abs(value) or most - value <= 1e-9 * abs(value)


@kernel
def _intervals(
    ranges: Matrix, values: Matrix, covariances: Cube, known: Flags
) -> tuple[Cube, Matrix, Matrix, Flags, Flags, bool]:
    """The fields of `Estimates` from `covariance` to `identified`, and whether all are."""
    flagged, lower, upper = covariances.copy(), np.empty(values.shape), np.empty(values.shape)
    at_bound, identified = np.empty(values.shape, np.bool_), np.empty(values.shape, np.bool_)
    all_known = True
    for fit in range(len(values)):
        for k in range(len(ranges)):
            least, most, in_logs = ranges[k, 0], ranges[k, 1], ranges[k, 2] > 0
            value, std_error = values[fit, k], np.sqrt(covariances[fit, k, k])
            bound = _is_on_bound(least, most, value)
            vague = in_logs and std_error > _MAX_LOG_STD_ERROR * value and not bound
            at_bound[fit, k], identified[fit, k] = bound, known[k] and not vague
            all_known &= identified[fit, k]
            margin = NORMAL_95 * std_error
            if bound or not identified[fit, k]:
                margin = math.nan
                for j in range(len(ranges)):
                    flagged[fit, k, j] = flagged[fit, j, k] = math.nan
            low, high = value - margin, value + margin
            if in_logs:
                spread = math.exp(margin / value) if value > 0 else math.nan
                low, high = value / spread, value * spread
            lower[fit, k], upper[fit, k] = np.maximum(low, least), np.minimum(high, most)
    return flagged, lower, upper, at_bound, identified, all_known


def on_bounds(parameters: Sequence[Parameter], values: Vector) -> Flags:
    """Which values lie on an end of their range, to rounding."""
    pairs = zip(parameters, values.tolist(), strict=True)
    return np.array([_is_on_bound(kind.lower, kind.upper, value) for kind, value in pairs], bool)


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
