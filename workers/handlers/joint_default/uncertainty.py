"""What the error of the estimates does to the probabilities and to the loss.

Equity is known, so the assets move with the volatility that prices it. The shock levels stay as
they were filtered: their own error is in the probabilities already.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.special import ndtr

from service.schemas.notices import Notice
from workers.engines.common.arrays import Vector
from workers.engines.common.control import Progress
from workers.engines.common.estimation.bands import Band
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.losses.distribution import stressed_probabilities
from workers.engines.joint_default.defaults.approximation import all_and_any, one_factor
from workers.engines.joint_default.defaults.probabilities import Counts
from workers.engines.joint_default.estimation.baselines import MAX_PAIRED_FIRMS
from workers.engines.joint_default.forecast import Forecast
from workers.handlers.common.bands import ErrorSource, groups_of, uncertainty_of
from workers.handlers.joint_default.outlook import Outlook

_DRIFT, _DECAY = Parameter("drift"), Parameter("shock_decay", 0.0)
_PARTS = (_DRIFT, Parameter("volatility", 0.0, log=True), Parameter("shock_variance", 0.0), _DECAY)
# These keep the error of the whole volatility where the share is on a bound.
_SHARES = (
    _DRIFT,
    Parameter("pricing_volatility", 0.0, log=True),
    Parameter("shock_share", 0.0, 1.0),
    _DECAY,
)
_PAIRS_HELD = Notice(
    code="bands_too_narrow",
    message=f"Among over {MAX_PAIRED_FIRMS} firms, the bands take the correlations as known. Those "
    "of several firms' default and of the loss are too narrow; each firm's own is not.",
)


@dataclass(frozen=True)
class Bands:
    """Those of one law of the firms."""

    distances: Band
    # Of all firms' default, of any firm's, and of the firms' mean probability.
    together: Band

    @property
    def probabilities(self) -> Band:
        return Band(ndtr(-self.distances.upper), ndtr(-self.distances.lower))


class Errors:
    """An outlook, and the covariance of the parameters behind it."""

    def __init__(self, outlook: Outlook, source: ErrorSource, progress: Progress) -> None:
        self._outlook, self._progress = outlook, progress
        industry, names = outlook.industry, outlook.names
        given = [name for group in groups_of(source) for name in group.names]
        self._shares = any(name.startswith("pricing_") for name in given)
        self._pairs_held = len(names) > MAX_PAIRED_FIRMS and any(
            name.startswith("correlation[") for name in given
        )
        split = industry.volatility, industry.shock_variance
        if self._shares:
            whole = industry.pricing_volatility
            split = whole, industry.shock_variance / whole**2
        values = np.concatenate([industry.drift, *split, industry.shock_decay])
        parameters = [
            replace(field, name=f"{field.name}[{name}]")
            for field in (_SHARES if self._shares else _PARTS)
            for name in names
        ]
        if industry.correlation is not None and len(names) <= MAX_PAIRED_FIRMS:
            pairs = combinations(names, 2)
            parameters += [Parameter(f"correlation[{a},{b}]", -1.0, 1.0) for a, b in pairs]
            values = np.append(values, industry.correlation[np.triu_indices(len(names), 1)])
        self._uncertainty = uncertainty_of(source, parameters, values)

    @property
    def warnings(self) -> list[Notice]:
        return [_PAIRS_HELD] * self._pairs_held

    def bands(self, law: Forecast, counts: Counts, driftless: bool = False) -> Bands:
        """About the exact `law` and `counts`."""

        def law_at(values: Vector) -> Forecast:
            moved = self._at(values).at(law.horizon)
            return moved.driftless() if driftless else moved

        def together(values: Vector) -> list[float]:
            moved = law_at(values)
            return [*all_and_any(moved), ndtr(moved.limits).mean()]

        exact = [counts.all_default, counts.any_default, counts.expected / len(law.limits)]
        return Bands(
            self._uncertainty.band(
                lambda x: -law_at(x).limits, "real", around=-law.limits, owners=self._outlook.names
            ),
            self._uncertainty.band(together, around=exact),
        )

    def loss_extremes(self, horizon: float, severities: Vector, level: float) -> list[Forecast]:
        """The laws at the two ends of the band of value at risk."""

        def tail(values: Vector) -> float:
            law = self._at(values).at(horizon)
            stressed = stressed_probabilities(ndtr(law.limits), one_factor(law), level)
            return float(severities @ stressed)

        return [self._at(values).at(horizon) for values in self._uncertainty.extremes(tail)]

    def _at(self, values: Vector) -> Outlook:
        self._progress(0.0)
        outlook, size = self._outlook, len(self._outlook.names)
        drift, own, shock, decay = values[: 4 * size].reshape(4, size)
        if self._shares:
            own, shock = own * np.sqrt(1 - shock), own**2 * shock
        industry = replace(
            outlook.industry, drift=drift, volatility=own, shock_variance=shock, shock_decay=decay
        )
        if len(values) > 4 * size:
            upper = np.zeros((size, size))
            upper[np.triu_indices(size, 1)] = values[4 * size :]
            industry = replace(industry, correlation=np.eye(size) + upper + upper.T)
        state = outlook.state.repriced(
            outlook.industry.pricing_volatility, industry.pricing_volatility
        )
        return replace(outlook, industry=industry, state=state)
