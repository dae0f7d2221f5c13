"""Newton's method within bounds, on the exact Hessian.

One evaluation is a pass over every row and node, so the search takes a handful of Newton steps
where `engines.common.maximise` would take a hundred cheaper ones.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.default_hazard.likelihood import LOADING, Panel, Point, likelihood

_NEGLIGIBLE_GAIN = 1e-8
# A rounding error in the height can stop a line search. A gain below this is then an optimum.
_SMALL_GAIN = 1e-5
_STEPS, _HALVINGS = 100, 25
# The furthest that the loading or the persistence moves in one step.
_LONGEST_MOVE = 0.4


@dataclass(frozen=True)
class Search:
    """A panel and its parameters' bounds. `pulse` is called before each evaluation."""

    panel: Panel
    lower: Vector
    upper: Vector
    pulse: Callable[[], None]

    def at(self, values: Vector, near: Point | None = None) -> Point:
        self.pulse()
        return likelihood(self.panel, np.clip(values, self.lower, self.upper), near)

    def climb(self, point: Point, free: Flags) -> tuple[Point, bool]:
        """The highest point over the `free` values, and whether it is a verified maximum."""
        for _ in range(_STEPS):
            step, gain, concave = self.newton_step(point, free)
            if gain < _NEGLIGIBLE_GAIN:
                break
            step /= max(np.abs(step[LOADING:]).max() / _LONGEST_MOVE, 1)
            trials = (self.at(point.values + step / 2**k, point) for k in range(_HALVINGS))
            better = next((t for t in trials if t.log_likelihood > point.log_likelihood), None)
            if better is None:
                break
            point = better
        return point, bool(concave and gain < _SMALL_GAIN)

    def newton_step(self, point: Point, free: Flags) -> tuple[Vector, float, bool]:
        """The step, the gain that it promises, and whether no direction curves upward."""
        scores, information = point.derivatives
        gradient, values = scores.sum(axis=0), point.values

        def blocked(direction: Vector) -> Flags:
            return np.where(direction < 0, values <= self.lower, values >= self.upper)

        moving = free & ~blocked(gradient)
        while True:
            step = np.zeros(len(values))
            step[moving], concave = _uphill(information[moving][:, moving], gradient[moving])
            if not (stuck := moving & blocked(step)).any():
                return step, float(gradient @ step) / 2, concave
            moving &= ~stuck


def _uphill(information: Matrix, gradient: Vector) -> tuple[Vector, bool]:
    """Newton's step, with any upward curvature turned downward."""
    roots = np.sqrt(np.abs(information.diagonal())) + 1e-100
    curvatures, directions = np.linalg.eigh(information / roots / roots[:, None])
    along = (gradient / roots) @ directions / np.maximum(np.abs(curvatures), 1e-13)
    return directions @ along / roots, bool((curvatures > -1e-6).all())
