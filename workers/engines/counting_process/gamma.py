"""Rates that never change but are unknown: slide 5 of Norberg and Cousin (2016).

Each type's rate is an independent draw from a gamma law with shape α and rate β. After N events in
T years of exposure its law is gamma again, with shape α + N and rate β + T, so its k-th moment is
(α + N)(α + N + 1)…(α + N + k − 1) / (β + T)ᵏ. The likelihood of a type's events is

    Γ(α + N) / Γ(α) × β^α / (β + T)^(α + N).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import betaln, gammaincinv, gammaln

from workers.engines.common.arrays import Floats, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.estimation.maximise import Optimum, maximise
from workers.engines.common.estimation.robust import cosine_std_errors, widen
from workers.engines.counting_process.record import Record
from workers.engines.counting_process.scores import constant_rate_scores

# At the greatest shape, the types' rates differ by 1%: as good as one rate for all.
_SHAPE = Parameter("shape", 1e-4, 1e4, log=True)
_MEAN_RANGE = 1e6


@dataclass(frozen=True)
class Gamma:
    """One gamma law, or an array of them."""

    shape: Floats
    rate: Floats

    def after(self, events: Floats, exposure_years: Floats) -> Self:
        """The posterior."""
        return type(self)(self.shape + events, self.rate + exposure_years)

    def moment(self, order: int) -> Floats:
        return np.prod([(self.shape + k) / self.rate for k in range(order)], axis=0)

    @property
    def std(self) -> Floats:
        return np.sqrt(self.shape) / self.rate

    @property
    def skewness(self) -> Floats:
        return 2 / np.sqrt(self.shape)

    def quantile(self, probability: float) -> Floats:
        return gammaincinv(self.shape, probability) / self.rate

    def event_probability(self, exposure_years: Floats) -> Floats:
        """The chance of at least one event in so much exposure."""
        return -np.expm1(-self.shape * np.log1p(exposure_years / self.rate))


def gamma_log_likelihood(record: Record, shape: float, rate: float) -> float:
    """The log density of the record's events, with the rates integrated out."""
    events, exposure_years = record.events, record.exposure_years
    some = events[events > 0]
    rising = gammaln(some) - betaln(shape, some)
    decay = shape * np.log1p(exposure_years / rate) + events * np.log(rate + exposure_years)
    return float(rising.sum() - decay.sum() + record.constant)


def fit_gamma(
    record: Record, progress: Progress = no_progress, *, widened: bool = False
) -> Optimum:
    """Estimates `shape` and `mean_rate`, α/β, which are nearly uncorrelated, unlike α and β.

    `widened` gives `mean_rate` at least the relative error that the periods give the pooled rate,
    since a bad year that all types share does not average out over them.
    """
    pooled = record.events.sum() / record.exposure_years.sum()
    mean = Parameter("mean_rate", pooled / _MEAN_RANGE, pooled * _MEAN_RANGE, log=True)

    def log_likelihood(values: Vector) -> float:
        return gamma_log_likelihood(record, values[0], values[0] / values[1])

    starts = np.array([[shape, pooled] for shape in (0.3, 10.0, _SHAPE.upper)])
    optimum = maximise(log_likelihood, (_SHAPE, mean), starts, progress=progress)
    if not widened:
        return optimum
    seen = record.of_types(np.flatnonzero(record.events))
    rates = seen.events / seen.exposure_years
    influence = constant_rate_scores(seen, rates) @ rates / seen.events.sum()
    std_errors = cosine_std_errors(np.outer(influence, [0, optimum.values[1]]))
    return replace(optimum, estimates=widen(optimum.estimates, (_SHAPE, mean), std_errors))
