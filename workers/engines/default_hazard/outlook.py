"""Default probabilities to come, with the factor integrated out.

Within a period the hazard is constant, given the factor. So with pₖ the probability in period k,

    F(t) = 1 − E[(1 − p₁) ⋯ (1 − pₖ₋₁) (1 − pₖ)^u],    where t is k − 1 + u periods.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.interpolate import CubicSpline

from workers.engines.common.arrays import Flags, Floats, Matrix, Vector
from workers.engines.common.factor.chain import Belief, Chain
from workers.engines.default_hazard.links import Link

# ln F is so smooth in the index that a spline with this spacing is good to about 1e-8.
_SPLINE_SPACING = 0.05
# Beyond this index a probability is 0 or 1 for any purpose.
MAX_INDEX = 30.0


@dataclass(frozen=True)
class Outlook:
    """What all obligors share, in one scenario. The first period is the one after the belief's."""

    link: Link
    period: float
    loading: float
    persistence: float
    belief: Belief | None
    # What the shared covariates add to the index in each period. The last entry holds for ever.
    shifts: Vector

    def periods(self, years: float) -> int:
        return max(math.ceil(years / self.period - 1e-9), 1)

    def shift(self, period: int) -> float:
        return self.shifts[min(period, len(self.shifts) - 1)]

    @cached_property
    def chain(self) -> Chain:
        return Chain.of(self.persistence, 0.35 / max(self.loading, 0.7))

    def curves(self, index: Vector, exposed: Flags, times: Vector) -> Matrix:
        """F, [group, time]. A group that is not `exposed` feels neither factor nor shifts."""
        index = np.clip(index, -MAX_INDEX, MAX_INDEX)
        curves = np.empty((len(index), len(times)))
        hazards = self.link.log_cdf(-index[~exposed, None]) / self.period
        curves[~exposed] = -np.expm1(hazards * times)
        if exposed.any():
            curves[exposed] = self._interpolated(index[exposed], times)
        return curves

    def given(self, index: Vector, exposed: Flags, paths: Matrix, years: float) -> Matrix:
        """[path, group]: the chance of default within `years`, on paths [period, path]."""
        logs = np.zeros((paths.shape[1], len(index)))
        for period, factor in enumerate(paths):
            common = self.shift(period) + self.loading * factor[:, None]
            share = min(years / self.period - period, 1)
            logs += share * self.link.log_cdf(-(index + exposed * common))
        return -np.expm1(logs)

    def _interpolated(self, index: Vector, times: Vector) -> Matrix:
        first, last = np.floor(index.min() / _SPLINE_SPACING), index.max() / _SPLINE_SPACING
        knots = _SPLINE_SPACING * np.arange(first - 3, last + 4)
        if len(index) <= len(knots):
            return self._exact(index, times)
        logs = np.log(np.maximum(self._exact(knots, times), 1e-300))
        return np.minimum(np.exp(CubicSpline(knots, logs)(index)), 1) * (times > 0)

    def _exact(self, index: Vector, times: Vector) -> Matrix:
        chain, steps = self.chain, times / self.period
        periods = np.maximum(np.ceil(steps - 1e-9), 1) - 1
        alive: Floats = np.tile(chain.after(self.belief), (len(index), 1))
        curves, gone = np.empty((len(index), len(times))), np.zeros(len(index))
        for period in range(int(periods.max()) + 1):
            if period < len(self.shifts):
                common = self.shifts[period] + self.loading * chain.nodes
                logs = self.link.log_cdf(-(index[:, None] + common))
                falls, stays = -np.expm1(logs), np.exp(logs)
            for k in np.flatnonzero(periods == period):
                curves[:, k] = gone - (alive * np.expm1((steps[k] - period) * logs)).sum(axis=1)
            gone = gone + (alive * falls).sum(axis=1)
            alive = (alive * stays) @ chain.transition
        return np.minimum(curves, 1)
