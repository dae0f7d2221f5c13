"""Maximum likelihood from many starts, with a check that the result is a maximum.

L-BFGS-B climbs from each start, in logs where a parameter asks for it. Newton steps then finish
the best climb. The optimum counts as verified when the gain that one more Newton step promises,
g'I⁻¹g / 2, is negligible, no direction curves upward, and no parameter gains by leaving its bound.
A point that fails this is climbed from afresh.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.estimation.estimates import (
    Estimates,
    Parameter,
    from_information,
    invert_information,
)

# Both take the parameters in their own units, and give NaN or -inf where those are infeasible.
LogLikelihood = Callable[[Vector], float]
WithGradient = Callable[[Vector], tuple[float, Vector]]

_NEGLIGIBLE_GAIN = 1e-5
_NEWTON_STEPS = 8
_RESTARTS = 2
# Differences are taken over a step that lowers the log-likelihood by about this much: far above
# its rounding error, and about a twentieth of a standard error, where it is still quadratic.
_PROBE_DROP = 1e-3


@dataclass(frozen=True)
class Optimum:
    """The best point found, with minus the Hessian there, in the parameters' own units."""

    estimates: Estimates
    log_likelihood: float
    information: Matrix
    converged: bool

    @property
    def values(self) -> Vector:
        return self.estimates.values


def maximise(
    log_likelihood: LogLikelihood,
    parameters: Sequence[Parameter],
    starts: Sequence[Vector] | Matrix,
    *,
    with_gradient: WithGradient | None = None,
    scout_iterations: int | None = None,
    finalists: int = 3,
    progress: Progress = no_progress,
) -> Optimum:
    """Maximises within the parameters' bounds.

    With `scout_iterations`, every start climbs that far, and only the best `finalists` go on.
    Without `with_gradient`, derivatives are finite differences.
    """
    surface = _Surface(log_likelihood, with_gradient, parameters, progress)
    points = [surface.to_search(np.asarray(start, dtype=float)) for start in starts]
    with np.errstate(all="ignore"):
        if scout_iterations is not None and len(points) > finalists:
            points = surface.climb_all(points, scout_iterations, until=0.6)[:finalists]
        optimum = surface.finish(surface.climb_all(points, 1000, until=0.9)[0])
        for _ in range(_RESTARTS):
            point = surface.to_search(optimum.values)
            # The round trip through the values can leave the feasible set by a rounding error.
            if optimum.converged or surface.height(point) == -np.inf:
                break
            # Beside infeasible values L-BFGS-B can stall on its memory of the curvature.
            point = surface.climb_all([point], 1000, until=0.9)[0]
            stalled, optimum = optimum, surface.finish(point)
            if optimum.log_likelihood < stalled.log_likelihood + _PROBE_DROP:
                break
        return optimum


class _Surface:
    """The log-likelihood in search coordinates."""

    def __init__(
        self,
        log_likelihood: LogLikelihood,
        with_gradient: WithGradient | None,
        parameters: Sequence[Parameter],
        progress: Progress,
    ) -> None:
        self._log_likelihood = log_likelihood
        self._with_gradient = with_gradient
        self._parameters = parameters
        self._progress = progress
        self._done = 0.0
        self._logs = np.array([parameter.log for parameter in parameters])
        self._floor = np.array([max(p.lower, 0) if p.log else p.lower for p in parameters], float)
        self._ceiling = np.array([parameter.upper for parameter in parameters], float)
        self._lower, self._upper = self.to_search(self._floor), self.to_search(self._ceiling)

    def to_search(self, values: Vector) -> Vector:
        values = np.clip(values, self._floor, self._ceiling)
        with np.errstate(all="ignore"):
            return np.where(self._logs, np.log(values), values)

    def to_values(self, point: Vector) -> Vector:
        values = np.where(self._logs, np.exp(point), point)
        values = np.where(point <= self._lower, self._floor, values)
        return np.where(point >= self._upper, self._ceiling, values)

    def height(self, point: Vector) -> float:
        self._progress(self._done)
        height = self._log_likelihood(self.to_values(point))
        return height if np.isfinite(height) else -np.inf

    def height_and_slope(self, point: Vector) -> tuple[float, Vector]:
        if self._with_gradient is not None:
            self._progress(self._done)
            values = self.to_values(point)
            height, gradient = self._with_gradient(values)
            return height, gradient * np.where(self._logs, values, 1.0)
        height = self.height(point)
        steps = 1e-7 * np.maximum(np.abs(point), 1.0)
        steps = np.where(point + steps > self._upper, -steps, steps)
        moved = np.array([self.height(point + step) for step in np.diag(steps)])
        return height, (moved - height) / steps

    def climb_all(self, points: list[Vector], iterations: int, until: float) -> list[Vector]:
        """The ends of the climbs from the feasible `points`, best first."""
        climbs = []
        shares = np.linspace(self._done, until, len(points) + 1)[1:]
        for point, share in zip(points, shares, strict=True):
            height = self.height(point)
            if np.isfinite(height):
                climbs.append(self._climb(point, height, iterations))
            self._done = float(share)
        if not climbs:
            raise EngineError(
                "no_feasible_start", "The data is impossible under every starting value tried."
            )
        return [point for _, point in sorted(climbs, key=lambda climb: -climb[0])]

    def _climb(self, start: Vector, height: float, iterations: int) -> tuple[float, Vector]:
        best = (height, start)

        def loss(point: Vector) -> tuple[float, Vector]:
            nonlocal best
            reached, slope = self.height_and_slope(point)
            if not (np.isfinite(reached) and np.isfinite(slope).all()):
                # L-BFGS-B gives up at an infinite value, but steps back from a merely bad one.
                return 1.0 + abs(best[0] - height), np.zeros(len(point))
            if reached > best[0]:
                best = (reached, point.copy())
            return height - reached, -slope

        minimize(
            loss,
            start,
            jac=True,
            method="L-BFGS-B",
            bounds=list(zip(self._lower, self._upper, strict=True)),
            options={"maxiter": iterations, "ftol": 1e-11, "gtol": 1e-6, "maxcor": 30},
        )
        return best

    def finish(self, point: Vector) -> Optimum:
        """Takes Newton steps from the end of a climb, and verifies where they stop."""
        for remaining in reversed(range(_NEWTON_STEPS)):
            point, height = self._snap_to_bounds(point)
            free = (point > self._lower) & (point < self._upper)
            slope, information, steps = self._derivatives(point, height, free)
            newton = invert_information(information)[0] @ slope
            gain = slope @ newton / 2
            if gain < 1e-9 or not remaining:
                break
            trials = (np.clip(point + newton / 4**k, self._lower, self._upper) for k in range(4))
            better = next((trial for trial in trials if self.height(trial) > height), None)
            if better is None:
                break
            point = better

        # Over the probing steps, a flat direction may neither slope nor curve upward.
        probed = information * np.outer(steps, steps)
        converged = bool(
            np.isfinite(probed).all()
            and gain < _NEGLIGIBLE_GAIN
            and np.abs((slope - information @ newton) * steps).max() < 10 * _NEGLIGIBLE_GAIN
            and np.linalg.eigvalsh(probed)[0] > -_NEGLIGIBLE_GAIN
            and not self._gains_off_bounds(point, height, free)
        )
        values = self.to_values(point)
        stretch = np.where(self._logs, values, 1.0)
        information = information / np.outer(stretch, stretch)
        estimates = from_information(self._parameters, values, information)
        return Optimum(estimates, float(height), information, converged)

    def _snap_to_bounds(self, point: Vector) -> tuple[Vector, float]:
        """Finishes an approach to a bound, which in logs flattens out long before it arrives."""
        height = self.height(point)
        nearest = np.where(point - self._lower <= self._upper - point, self._lower, self._upper)
        nearest = np.where(self._logs & np.isfinite(self._lower), self._lower, nearest)
        for index in np.flatnonzero(np.isfinite(nearest) & (nearest != point)):
            trial = point.copy()
            trial[index] = nearest[index]
            reached = self.height(trial)
            if reached >= height:
                point, height = trial, reached
        return point, height

    def _gains_off_bounds(self, point: Vector, height: float, free: Flags) -> bool:
        for index in np.flatnonzero(~free & (self._lower < self._upper)):
            trial = point.copy()
            inward = 1.0 if point[index] <= self._lower[index] else -1.0
            trial[index] += inward * min(1e-3, (self._upper[index] - self._lower[index]) / 2)
            if self.height(trial) > height + _NEGLIGIBLE_GAIN:
                return True
        return False

    def _probe(self, point: Vector, height: float, index: int) -> tuple[float, float, float]:
        """A step that suits one coordinate's curvature, and the heights that step up and down."""
        room = min(point[index] - self._lower[index], self._upper[index] - point[index])
        longest = min(room, 0.1 if self._logs[index] else 0.1 * max(abs(point[index]), 1.0))
        step = np.zeros(len(point))
        length = longest / 100
        for _ in range(6):
            step[index] = length
            above, below = self.height(point + step), self.height(point - step)
            drop = max(abs(height - (above + below) / 2), 1e-300)
            length = min(length * np.clip(np.sqrt(_PROBE_DROP / drop), 0.01, 100), longest)
            if 0.3 < length / step[index] < 3:
                break
        return step[index], above, below

    def _derivatives(
        self, point: Vector, height: float, free: Flags
    ) -> tuple[Vector, Matrix, Vector]:
        """The gradient and minus the Hessian over the free coordinates, and the steps taken."""
        size = len(point)
        steps, above, below, slope = np.zeros((4, size))
        hessian = np.zeros((size, size))
        indices = np.flatnonzero(free)
        for i in indices:
            steps[i], above[i], below[i] = self._probe(point, height, int(i))
        moves = np.diag(steps)
        if self._with_gradient is not None:
            slope[free] = self.height_and_slope(point)[1][free]
            for i in indices:
                up, down = (self.height_and_slope(point + s * moves[i] / 10)[1] for s in (1, -1))
                hessian[i, free] = (up - down)[free] / (steps[i] / 5)
            return slope, -(hessian + hessian.T) / 2, steps

        bend = above + below - 2 * height
        for i in indices:
            near = self.height(point + moves[i] / 2) - self.height(point - moves[i] / 2)
            slope[i] = (8 * near - (above[i] - below[i])) / (6 * steps[i])
            hessian[i, i] = bend[i] / steps[i] ** 2
            for j in indices[indices < i]:
                both = moves[i] + moves[j]
                cross = self.height(point + both) + self.height(point - both) - 2 * height
                hessian[i, j] = (cross - bend[i] - bend[j]) / (2 * steps[i] * steps[j])
                hessian[j, i] = hessian[i, j]
        return slope, -hessian, steps
