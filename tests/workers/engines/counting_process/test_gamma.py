import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from tests.workers.engines.counting_process.reference import random_case
from workers.engines.counting_process.gamma import Gamma, gamma_log_likelihood


def _weighted(events, years, function):
    def integrand(rate):
        prior = stats.gamma.pdf(rate, 2.5, scale=1 / 1.5)
        return function(rate) * prior * rate**events * np.exp(-rate * years)

    return integrate.quad(integrand, 0, 20, epsabs=0, points=[1, 2])[0]


def test_the_posterior_moments_are_those_of_bayes_rule():
    law = Gamma(np.array(2.5), np.array(1.5)).after(4, 3.0)
    total = _weighted(4, 3.0, lambda rate: 1)
    for order in (1, 2, 3):
        moment = _weighted(4, 3.0, lambda rate, order=order: rate**order) / total
        assert law.moment(order) == pytest.approx(moment, rel=1e-9)
    chance = _weighted(4, 3.0, lambda rate: 1 - np.exp(-0.7 * rate)) / total
    assert law.event_probability(0.7) == pytest.approx(chance, rel=1e-9)
    known = stats.gamma(6.5, scale=1 / 4.5)
    expected = [known.std(), known.stats("s"), known.ppf(0.975)]
    assert_allclose([law.std, law.skewness, law.quantile(0.975)], expected, rtol=1e-12)


def test_the_likelihood_integrates_each_rate_out():
    record = random_case(1, moments=8)[0]
    pairs = zip(record.events, record.exposure_years, strict=True)
    expected = sum(np.log(_weighted(*pair, lambda rate: 1)) for pair in pairs)
    assert gamma_log_likelihood(record, 2.5, 1.5) == pytest.approx(expected, rel=1e-9)
