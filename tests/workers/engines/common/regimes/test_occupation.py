import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

from workers.engines.common.clustering import cluster
from workers.engines.common.regimes.markov import ChainPath
from workers.engines.common.regimes.mixed_counts import MixedCount
from workers.engines.common.regimes.occupation import integral_law, sample_occupation

SWITCHING = np.array([[-0.5, 0.4, 0.1], [2.0, -3.0, 1.0], [0.0, 0.7, -0.7]])
BELIEF = np.array([0.6, 0.3, 0.1])


@pytest.mark.parametrize("rates", [[0.01, 0.05, 0.4], [0.3, 0.0, 0.3], [0.2, 0.2, 0.2]])
@pytest.mark.parametrize("pace", [0, 1, 30])
def test_the_integral_has_the_laplace_transform_of_the_chain(rates, pace):
    values, weights = integral_law(pace * SWITCHING, np.array(rates), BELIEF, 4.0, 50)
    for s in (0.1, 3, 50):
        exact = BELIEF @ expm(4 * (pace * SWITCHING - s * np.diag(rates))).sum(axis=1)
        assert weights @ np.exp(-s * values) == pytest.approx(exact, rel=1e-7, abs=1e-14)


@pytest.mark.parametrize("depleting", [False, True])
def test_the_count_has_the_law_of_the_chain_of_count_and_regime(depleting):
    rates, counts = np.array([0.01, 0.05, 0.4]), np.arange(90)
    at_risk = np.maximum(30 - counts * depleting, 0)
    births = np.diag(at_risk[:-1], 1) - np.diag(at_risk)
    generator = np.kron(np.eye(90), SWITCHING) + np.kron(births, np.diag(rates))
    exact = (BELIEF @ expm(2 * generator)[:3]).reshape(90, 3).sum(axis=1)
    count = MixedCount.under_regimes(SWITCHING, rates, BELIEF, 2.0, 30, depleting)
    law = count.law()
    assert_allclose(law, exact[: len(law)], atol=1e-11)
    levels = np.array([0.025, 0.5, 0.975])
    assert count.quantiles(levels).tolist() == np.cumsum(exact).searchsorted(levels).tolist()


def test_sampled_occupation_has_the_exact_law():
    rates = np.array([0.01, 0.05, 0.4])
    drawn = sample_occupation(SWITCHING, BELIEF, 4.0, 100_000, np.random.default_rng(1)) @ rates
    values, weights = integral_law(SWITCHING, rates, BELIEF, 4.0)
    assert [drawn.mean(), (drawn**2).mean()] == pytest.approx(
        [weights @ values, weights @ values**2], rel=0.015
    )


def test_clustered_rates_keep_their_mean_and_have_vasiceks_spread():
    path, rates = ChainPath(np.zeros(1), np.zeros(1, int)), np.array([[0.01, 0.0, 3.0]])
    drawn = cluster(path, rates, 200_000, 0.15, np.random.default_rng(1))[1]
    assert_allclose(drawn.mean(axis=0), rates[0], rtol=0.01)
    # Vasicek's 99% default rate at a mean of 1% is 6.1%.
    assert -np.expm1(-np.quantile(drawn[:, 0], 0.99)) == pytest.approx(0.061, rel=0.03)
