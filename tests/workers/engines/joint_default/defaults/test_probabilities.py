from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import binom

from benchmarks.peers.joint_default import terminal_law
from tests.workers.engines.joint_default.cases import (
    INDUSTRY,
    PARAMETERS,
    random_industry,
    state_of,
)
from workers.engines.joint_default.defaults.orthant import orthant
from workers.engines.joint_default.defaults.probabilities import integrate_counts, integrate_pairs
from workers.engines.joint_default.defaults.scenarios import draw_scenarios
from workers.engines.joint_default.forecast import forecast
from workers.engines.joint_default.model import Industry


def correlated(size):
    random = np.random.default_rng(size)
    correlation = np.corrcoef(random.normal(size=(size, 25)) + random.normal(size=25))
    return Industry(np.zeros(size), np.full(size, 0.1), *np.zeros((2, size)), correlation)


def test_the_terminal_law_has_the_closed_form_covariance():
    covers = np.array([0.1, 0.2, 0.3])
    law = forecast(INDUSTRY, state_of(covers), 0.02, 2.5)
    mean, covariance = terminal_law(PARAMETERS, covers - 0.02 * 2.5, 2.5)
    std = np.sqrt(covariance.diagonal())
    np.testing.assert_allclose(law.limits, -mean / std)
    np.testing.assert_allclose(law.correlation, covariance / np.outer(std, std))


@pytest.mark.parametrize("industry", [INDUSTRY, random_industry(12), correlated(4), correlated(9)])
def test_integrated_probabilities_agree_with_simulation(industry):
    size, scenarios = len(industry.drift), 400_000
    state = replace(
        state_of(np.linspace(0, 0.1, size), 0.5), shock_covariance=np.eye(size) / 4 + 0.2
    )
    law = forecast(industry, state, 0.02, 1.5)
    drawn = draw_scenarios(law, scenarios, None, np.random.default_rng(1))
    for exact, counted in [
        (integrate_counts(law), drawn.counts()),
        (integrate_pairs(law), drawn.pairs()),
    ]:
        margin = 4 * np.sqrt(exact.probabilities / scenarios) + exact.errors
        assert (np.abs(exact.probabilities - counted.probabilities) < margin).all()
    above = np.triu_indices(size, 1)
    np.testing.assert_allclose(exact.correlations[above], counted.correlations[above], atol=0.01)


@pytest.mark.parametrize("industry", [random_industry(5), correlated(5)])
@pytest.mark.parametrize("cover", [0.1, 0.5])
def test_factors_give_the_counts_of_all_orthants_within_the_stated_error(industry, cover):
    law = forecast(industry, state_of(np.full(5, cover)), 0.0, 1.0)
    expected = np.zeros((6, 2))
    for signs in map(np.array, product((1, -1), repeat=5)):
        expected[sum(signs > 0)] += orthant(
            signs * law.limits, np.outer(signs, signs) * law.correlation
        )
    counts = integrate_counts(law)
    assert (
        np.abs(counts.probabilities - expected[:, 0]) <= 2 * (counts.errors + expected[:, 1])
    ).all()
    assert counts.any_error < 0.01 * counts.any_default
    assert counts.probabilities.sum() == pytest.approx(1, abs=1e-14)


def test_tiny_probabilities_keep_their_digits():
    law = forecast(INDUSTRY, state_of(np.array([0.9, 0.2, 0.8])), 0.0, 1.0)
    counts, pairs = integrate_counts(law), integrate_pairs(law)
    assert 0 < counts.all_default < counts.probabilities[2] < 1e-20
    assert counts.errors[-1] < 1e-3 * counts.all_default
    both = np.triu(pairs.probabilities, 1).sum()
    assert counts.probabilities[2] == pytest.approx(both, rel=1e-3, abs=0)


def test_many_like_firms_with_a_permanent_shock_follow_vasicek():
    size = 200
    industry = Industry(*np.repeat([[0.0], [0.08], [0.0036], [0.0]], size, axis=1))
    law = forecast(industry, state_of(np.full(size, 0.2)), 0.0, 1.0)
    factor = np.linspace(-14, 14, 4001)
    given = ndtr((law.limits[0] - 0.6 * factor) / 0.8)
    weights = np.exp(-(factor**2) / 2)
    expected = binom.pmf(np.arange(size + 1)[:, None], size, given) @ weights / weights.sum()
    np.testing.assert_allclose(integrate_counts(law).probabilities, expected, rtol=1e-4)


def test_independent_firms_are_exact():
    law = forecast(replace(INDUSTRY, shock_variance=np.zeros(3)), state_of(np.full(3, 0.1)), 0, 1.0)
    counts = integrate_counts(law)
    assert counts.all_default == pytest.approx(ndtr(law.limits).prod(), rel=1e-14)
    assert not counts.errors.any()


def test_nearly_certain_defaults_have_the_correlation_of_their_survivals():
    law = forecast(INDUSTRY, state_of(np.full(3, -0.7)), 0.0, 1.0)
    mirrored = integrate_pairs(replace(law, limits=-law.limits)).correlations[0, 1]
    assert integrate_pairs(law).correlations[0, 1] == mirrored > 0
