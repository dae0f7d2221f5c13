import numpy as np
import pytest
from scipy.special import ndtr

from tests.workers.engines.structural.reference import equity_price
from workers.engines.common.merton.pricing import price
from workers.engines.structural.credit import log_debt_value, log_default_probability

ASSETS, DEBT, RATE, PAYOUT, VOLATILITY, MATURITY = 100.0, 97.0, 0.06, 0.03, 0.08, 2.0
COVER, CARRY = np.log(ASSETS / DEBT), (RATE - PAYOUT) * MATURITY
DEVIATION = VOLATILITY * MATURITY**0.5
DISCOUNTED = DEBT * np.exp(-RATE * MATURITY)


def simulated_ends(drift, barrier, paths=200_000, steps=8):
    """Final assets, and each path's chance of having stayed above the barrier."""
    variance = VOLATILITY**2 * MATURITY / steps
    mean = drift * MATURITY / steps - variance / 2
    moves = np.random.default_rng(0).normal(mean, variance**0.5, (steps, paths))
    logs = np.log(ASSETS) + np.vstack([np.zeros(paths), moves.cumsum(axis=0)])
    distance = np.maximum(logs - np.log(barrier), 0)
    return np.exp(logs[-1]), (1 - np.exp(-2 * distance[1:] * distance[:-1] / variance)).prod(axis=0)


def assert_is_mean(value, draws):
    assert value == pytest.approx(draws.mean(), abs=4 * draws.std() / len(draws) ** 0.5)


@pytest.mark.parametrize("level", [60.0, 90.0, 97.0])
def test_black_cox_equity_and_debt_agree_with_simulation(level):
    assets, alive = simulated_ends(RATE - PAYOUT, level)
    terms = COVER, CARRY, DEVIATION, np.log(level / DEBT)
    payoff = alive * np.maximum(assets - DEBT, 0)
    assert_is_mean(DEBT * np.exp(price(*terms)[0]), payoff)
    assert_is_mean(DEBT * np.exp(log_debt_value(*terms)), assets - payoff)


@pytest.mark.parametrize("level", [60.0, 90.0, 97.0])
@pytest.mark.parametrize("drift", [-0.05, 0.04])
def test_black_cox_default_probability_agrees_with_simulation(level, drift):
    assets, alive = simulated_ends(drift, level)
    gain = drift * MATURITY - DEVIATION**2 / 2
    found = np.exp(log_default_probability(COVER, gain, DEVIATION, np.log(level / DEBT)))
    assert_is_mean(found, 1 - alive * (assets > DEBT))


@pytest.mark.parametrize("ratio", [0.0, 0.95])
def test_debt_and_equity_share_the_assets_that_are_not_paid_out(ratio):
    barrier = np.log(ratio) if ratio else -np.inf
    debt = DISCOUNTED * np.exp(log_debt_value(COVER, CARRY, DEVIATION, barrier))
    equity = equity_price(ASSETS, DEBT, RATE, MATURITY, VOLATILITY, PAYOUT, ratio)
    assert debt + equity == pytest.approx(ASSETS * np.exp(-PAYOUT * MATURITY), rel=1e-13)


def test_a_remote_default_keeps_its_digits():
    cover, zero, deviation = 1.0, 0.0, 0.1
    put = ndtr(-9.95) - np.e * ndtr(-10.05)
    assert -log_debt_value(cover, zero, deviation, -np.inf) / put == pytest.approx(1, rel=1e-9)
    probability = np.exp(log_default_probability(cover, zero, deviation, -np.inf))
    assert probability / ndtr(-10) == pytest.approx(1, rel=1e-12)
