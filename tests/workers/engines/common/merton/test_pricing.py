import itertools

import numpy as np
import pytest
from scipy.integrate import quad

from tests.workers.engines.structural.reference import equity_price
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.common.merton.pricing import log_equities


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.6, 0.93, 1.0])
def test_prices_and_elasticities_are_the_papers(barrier_ratio):
    assets = np.linspace(max(barrier_ratio * 97 + 0.1, 70), 160, 40)
    barrier = np.log(barrier_ratio) if barrier_ratio else -np.inf
    ones = np.ones(40)
    log_equity, elasticity = log_equities(
        np.log(assets / 97), 0.06 * ones, 0.15 * np.sqrt(2) * ones, barrier
    )

    def expected(assets):
        return equity_price(assets, 97, 0.06, 2, 0.15, 0.03, barrier_ratio)

    assert 97 * np.exp(log_equity - 0.12) == pytest.approx(expected(assets), rel=1e-11)
    slope = np.log(expected(assets * np.exp(1e-7)) / expected(assets * np.exp(-1e-7))) / 2e-7
    assert elasticity == pytest.approx(slope, rel=1e-6)


@pytest.mark.parametrize("distance", [10.0, 19.9, 20.1, 60.0])
def test_a_call_far_out_of_the_money_keeps_its_digits(distance):
    cover = -distance * 0.1 + 0.1**2 / 2
    payoff = quad(lambda z: np.expm1(0.1 * z) * np.exp(-distance * z - z * z / 2), 0, 5)[0]
    expected = np.log(payoff) - distance**2 / 2 - np.log(2 * np.pi) / 2
    log_equity, _ = log_equities(np.array([cover]), np.zeros(1), np.array([0.1]), -np.inf)
    assert log_equity[0] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("barrier", [-np.inf, -0.5, -0.05, 0.0])
def test_equity_from_a_millionth_of_the_debt_to_a_million_times_it_inverts(barrier):
    log_equity = np.random.default_rng(0).permutation(np.linspace(-14, 14, 200))
    for carry, deviation in itertools.product([-0.05, 0.0, 0.05], [0.003, 0.05, 0.5, 5.0]):
        terms = np.full(200, carry), np.full(200, deviation), barrier
        cover, elasticity = implied_covers(log_equity, *terms)
        repriced, expected = log_equities(cover, *terms)
        assert repriced == pytest.approx(log_equity, abs=1e-6)
        assert elasticity == pytest.approx(expected, rel=1e-6)
