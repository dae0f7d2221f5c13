"""The events to come, given what is known today of their rates."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.special import gammainccinv, ndtr

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.regimes.markov import exponential
from workers.engines.common.regimes.mixed_counts import (
    CountLaw,
    MixedCount,
    NegativeBinomial,
    require_countable,
)
from workers.engines.common.regimes.occupation import sample_occupation
from workers.engines.counting_process.gamma import Gamma

# More expected events than this make one certain, and would cost the exponential its digits.
_CERTAIN = 1e7
_NEGLIGIBLE = 1e-12
_SCENARIOS = 100_000
_SCORES = np.linspace(-7, 7, 281)


def expected_counts(
    switching: Matrix, intensities: Matrix, belief: Vector, horizon: float
) -> Vector:
    """[type]: the mean number of events, belief × ∫ exp(Qt) dt × intensities [regime, type]."""
    size = len(belief)
    block = np.block([[switching, np.eye(size)], [np.zeros((size, 2 * size))]])
    return belief @ exponential(block, horizon)[:size, size:] @ intensities


def event_probabilities(
    switching: Matrix, intensities: Matrix, belief: Vector, horizon: float
) -> Vector:
    """[type]: the chance of at least one event, as that of reaching an added absorbing state."""
    size = len(belief)
    generator = np.zeros((size + 1, size + 1))
    probabilities = []
    for hazards in np.minimum(intensities.T * horizon, _CERTAIN):
        generator[:size, :size] = switching * horizon - np.diag(hazards)
        generator[:size, size] = hazards
        law = belief @ exponential(generator, 1.0)[:size]
        probabilities.append(law[size] / law.sum())
    return np.array(probabilities)


@dataclass(frozen=True, kw_only=True)
class Outlook(ABC):
    """The rates to come, and what is at risk of them."""

    # [type]
    exposure: Vector
    # True where each event removes one from its type's exposure, which is then a whole number.
    depleting: bool = False

    @property
    @abstractmethod
    def rates_today(self) -> Vector:
        """[type]: the mean rate, per year and unit of exposure."""

    @abstractmethod
    def integrated_rates(self, horizon: float) -> Vector:
        """[type]: the mean of the rate's integral up to the horizon."""

    @abstractmethod
    def probabilities(self, horizon: float, exposure: Vector) -> Vector:
        """[type]: the chance of at least one event in so much exposure."""

    @abstractmethod
    def count(self, place: int, horizon: float) -> CountLaw:
        """The law of one type's count."""

    def default_probabilities(self, horizon: float) -> Vector:
        """[type]: the chance that one unit of exposure has an event."""
        return self.probabilities(horizon, np.ones(len(self.exposure)))

    def means(self, horizon: float) -> Vector:
        """[type]: the expected count."""
        per_unit = self.default_probabilities if self.depleting else self.integrated_rates
        return self.exposure * per_unit(horizon)

    def total(self, horizon: float, random: np.random.Generator) -> Vector:
        """[k]: the chance of k events of all types together, if those are independent."""
        law = np.ones(1)
        for place in range(len(self.exposure)):
            law = _convolve(law, self.count(place, horizon).law())
            law = law[: np.count_nonzero(np.cumsum(law[::-1]) > _NEGLIGIBLE)]
            require_countable(len(law))
        return law


@dataclass(frozen=True, kw_only=True)
class RegimeOutlook(Outlook):
    """Rates [regime, type] that follow a hidden chain, from today's belief."""

    switching: Matrix
    rates: Matrix
    belief: Vector

    @property
    def rates_today(self) -> Vector:
        return self.belief @ self.rates

    def integrated_rates(self, horizon: float) -> Vector:
        return expected_counts(self.switching, self.rates, self.belief, horizon)

    def probabilities(self, horizon: float, exposure: Vector) -> Vector:
        return event_probabilities(self.switching, self.rates * exposure, self.belief, horizon)

    def count(self, place: int, horizon: float) -> CountLaw:
        rates, exposure = self.rates[:, place], self.exposure[place]
        return MixedCount.under_regimes(
            self.switching, rates, self.belief, horizon, exposure, self.depleting
        )

    def total(self, horizon: float, random: np.random.Generator) -> Vector:
        """Exact, but for several types whose exposures run down under switching regimes."""
        if not self.depleting:
            intensities = self.rates @ self.exposure
            return MixedCount.under_regimes(self.switching, intensities, self.belief, horizon).law()
        if 1 in self.rates.shape:
            return super().total(horizon, random)
        require_countable(self.exposure @ -np.expm1(-self.rates.max(axis=0) * horizon))
        years = sample_occupation(self.switching, self.belief, horizon, _SCENARIOS, random)
        counts = np.zeros(_SCENARIOS, np.int64)
        for exposure, rates in zip(self.exposure, self.rates.T, strict=True):
            counts += random.binomial(int(exposure), -np.expm1(-years @ rates))
        return np.bincount(counts) / _SCENARIOS


@dataclass(frozen=True, kw_only=True)
class GammaOutlook(Outlook):
    """Constant rates, each with its own gamma law."""

    law: Gamma

    @property
    def rates_today(self) -> Vector:
        return self.law.moment(1)

    def integrated_rates(self, horizon: float) -> Vector:
        return horizon * self.rates_today

    def probabilities(self, horizon: float, exposure: Vector) -> Vector:
        return self.law.event_probability(horizon * exposure)

    def count(self, place: int, horizon: float) -> CountLaw:
        shape, scale = self.law.shape[place], horizon / self.law.rate[place]
        if not self.depleting:
            return NegativeBinomial(shape, scale * self.exposure[place])
        # The trapezoid rule in the rate's normal score.
        weights = np.exp(-(_SCORES**2) / 2)
        integrals = scale * gammainccinv(shape, ndtr(-_SCORES))
        return MixedCount(integrals, weights / weights.sum(), self.exposure[place], True)


def _convolve(first: Vector, second: Vector) -> Vector:
    """Directly, which keeps the digits of the tails, unless that takes long."""
    if len(first) * len(second) < 1e8:
        return np.convolve(first, second)
    size = len(first) + len(second) - 1
    return np.fft.irfft(np.fft.rfft(first, size) * np.fft.rfft(second, size), size).clip(min=0)
