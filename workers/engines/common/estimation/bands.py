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
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.common.estimation.estimates import NORMAL_95, Parameter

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

    def __getitem__(self, index: Any) -> "Band":
        return Band(self.lower[index], self.upper[index])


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

    def band_of_mean(self, probabilities: Figures, around: float, owners: Sequence[str]) -> Band:
        """The band of the mean of the owners' probabilities, whose exact value is `around`."""
        if not self:
            return self.band(lambda _: around)
        gradient = self._gradient_of_sum(probabilities, owners) / len(owners)
        start = np.mean(np.asarray(probabilities(self.values)))
        return self.band(lambda values: start + gradient @ (values - self.values), around=around)

    def extremes(self, guide: Figures, *, owners: Sequence[str] = ()) -> list[Vector]:
        """The values at the two ends of the guide's band; none if no parameter has an error.

        With `owners`, as in `band`, the guide gives a term for each, and is their sum.
        """
        if not self:
            return []
        return self.extremes_along(self._gradient_of_sum(guide, owners))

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
        places, gradients = self._gradients(figures, owners)
        blocks = self.covariance[places[:, :, None], places[:, None, :]]
        return (gradients * (blocks @ gradients)).sum(axis=1)

    def _gradient_of_sum(self, figures: Figures, owners: Sequence[str]) -> Vector:
        places, slopes = self._gradients(figures, owners)
        weights = slopes.sum(axis=2).ravel()
        return np.bincount(places.ravel().clip(0), weights, len(self.values)).astype(float)

    def _gradients(self, figures: Figures, owners: Sequence[str]) -> tuple[NDArray[np.int64], Cube]:
        """The parameters [owner, call], and the slopes in them [owner, call, figure]."""
        start, moves = np.asarray(figures(self.values)), self._moves(owners)
        slopes = np.array([self._slope(figures, start, move[move >= 0]) for move in moves])
        slopes = slopes.reshape(*moves.shape, -1).transpose(1, 0, 2)
        steps = np.where(moves.T >= 0, self._steps[moves.T], np.inf)
        return moves.T, slopes / steps[:, :, None]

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
