"""95% bands on figures that are derived from estimates, by the delta method.

With V the estimates' covariance and g the gradient of a figure on a scale where it is about linear,
the band is the figure ± 1.96 √(g′Vg), taken back from that scale. A probability's scale is Φ⁻¹ and
a positive figure's is the logarithm, so that a band stays in range and leans as it should.

A figure that is costly or not smooth, such as a simulated quantile, is instead computed twice more,
at the estimates ± 1.96 Vg / √(g′Vg). These are the points of the confidence ellipsoid at which a
cheap guide, whose gradient is g, is least and greatest.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from workers.engines.common.arrays import Floats, Integers, Matrix, Vector
from workers.engines.common.estimates import NORMAL_95, Parameter

Scale = Literal["probability", "positive", "real"]
# From the values of all the parameters to figures of any shape.
Figures = Callable[[Vector], ArrayLike]

_SCALES: dict[Scale, tuple[Callable[[Floats], Floats], Callable[[Floats], Floats]]] = {
    "probability": (lambda values: ndtri(np.clip(values, 0, 1)), ndtr),
    "positive": (np.log, np.exp),
    "real": (np.positive, np.positive),
}
# In standard errors: small beside the curvature, and large beside a solver's tolerance.
_STEP = 1e-3


@dataclass(frozen=True)
class Band:
    """The ends of a band, in the shape of its figures. NaN where there is none."""

    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Uncertainty:
    """Parameters with their covariance, which is 0 for those that are taken as known."""

    parameters: Sequence[Parameter]
    values: Vector
    covariance: Matrix

    def __bool__(self) -> bool:
        """Whether any parameter has an error. Where none has, every band is blank."""
        return bool(self.covariance.any())

    def band(
        self,
        figures: Figures,
        scale: Scale = "probability",
        *,
        around: ArrayLike | None = None,
        owners: Sequence[str] = (),
    ) -> Band:
        """The band of `figures(values)`, at the cost of one call for each uncertain parameter.

        Given the exact figures as `around`, `figures` may be a cheap approximation to them.
        `owners` names the figures' first axis. A parameter `field[OWNER]` must then move its
        owner's figures alone, and all of one field cost a single call.
        """
        centre = np.asarray(figures(self.values) if around is None else around, dtype=float)
        if not self:
            return Band(np.full(centre.shape, np.nan), np.full(centre.shape, np.nan))
        forward, back = _SCALES[scale]
        with np.errstate(all="ignore"):
            variances = self._variances(lambda x: forward(np.asarray(figures(x), float)), owners)
            margin = NORMAL_95 * np.sqrt(np.maximum(variances, 0)).reshape(centre.shape)
            lower, upper = back(forward(centre) - margin), back(forward(centre) + margin)
        return Band(np.minimum(lower, centre), np.maximum(upper, centre))

    def extremes(self, guide: Callable[[Vector], float]) -> list[Vector]:
        """The values at the two ends of the guide's band; none if no parameter has an error."""
        if not self:
            return []
        gradient, start = np.zeros(len(self.values)), np.asarray(guide(self.values))
        for index in np.flatnonzero(self.covariance.diagonal()):
            gradient[index] = self._slope(guide, start, np.array([index])) / self._steps[index]
        return self.extremes_along(gradient)

    def extremes_along(self, gradient: Vector) -> list[Vector]:
        """As `extremes`, for a guide whose gradient is known."""
        if not self:
            return []
        direction = self.covariance @ gradient
        variance = gradient @ direction
        shift = direction * (NORMAL_95 / np.sqrt(variance) if variance > 0 else 0.0)
        logs = np.array([parameter.log for parameter in self.parameters]) & (self.values > 0)
        growth = shift / np.where(logs, self.values, np.inf)
        return [
            np.clip(
                np.where(logs, self.values * np.exp(s * growth), self.values + s * shift),
                *self._ranges,
            )
            for s in (-1, 1)
        ]

    @cached_property
    def _ranges(self) -> Matrix:
        return np.array([(parameter.lower, parameter.upper) for parameter in self.parameters]).T

    @cached_property
    def _steps(self) -> Vector:
        """Upward, but for a parameter that would then leave its range."""
        steps = _STEP * np.sqrt(self.covariance.diagonal())
        return np.where(self.values + steps < self._ranges[1], steps, -steps)

    def _slope(self, figures: Figures, start: Floats, moved: Integers) -> Floats:
        """The change for one step. A figure at an end of its scale counts as still."""
        values = self.values.copy()
        values[moved] += self._steps[moved]
        return np.nan_to_num(np.asarray(figures(values)) - start, posinf=0.0, neginf=0.0)

    def _variances(self, figures: Figures, owners: Sequence[str]) -> Matrix:
        """[owner, figure], with one row where there are no owners."""
        rows, start = max(len(owners), 1), np.asarray(figures(self.values))
        moves = self._moves(owners)
        slopes = np.array([self._slope(figures, start, move[move >= 0]) for move in moves])
        slopes = slopes.reshape(len(moves), rows, -1).transpose(1, 0, 2)
        places = moves.T
        steps = np.where(places >= 0, self._steps[places], np.inf)
        blocks = self.covariance[places[:, :, None], places[:, None, :]]
        gradients = slopes / steps[:, :, None]
        return (gradients * (blocks @ gradients)).sum(axis=1)

    def _moves(self, owners: Sequence[str]) -> NDArray[np.int64]:
        """[call, owner]: the parameter by which each call moves each owner's figures, or -1."""
        rows = {f"{owner}]": row for row, owner in enumerate(owners)}
        moves: dict[str, Integers] = {}
        for index in np.flatnonzero(self.covariance.diagonal()).tolist():
            name = self.parameters[index].name
            field, _, rest = name.partition("[")
            if rest in rows:
                moves.setdefault(f"{field}[", np.full(len(owners), -1))[rows[rest]] = index
            else:
                moves[name] = np.full(max(len(owners), 1), index)
        return np.array(list(moves.values()))
