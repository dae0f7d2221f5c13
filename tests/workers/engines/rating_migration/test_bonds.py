from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from workers.engines.rating_migration.bonds import Bonds, present_values, state_values
from workers.engines.rating_migration.migration import Migration
from workers.engines.rating_migration.portfolio import simulate_values

MIGRATION = Migration(
    np.array([[-0.4, 0.4], [0.9, -0.9]]),
    np.array(
        [
            [[-0.11, 0.1, 0.01], [0.2, -0.25, 0.05], [0, 0, 0]],
            [[-0.6, 0.5, 0.1], [0.05, -0.55, 0.5], [0, 0, 0]],
        ]
    ),
)
BONDS = Bonds(
    issuers=np.array([0, 1, 0]),
    ratings=np.array([0, 1, 0]),
    coupons=np.array([[4.0, 6, 0], [8, 8, 1], [0, 0, 0]]),
    principals=np.array([[100.0, 90, 0], [100, 100, 10], [50, 50, 0]]),
    maturities=np.array([5.0, 3.0, 0.6]),
    recoveries=np.array([0.4, 0.0, 0.25]),
)
BELIEF = np.array([0.3, 0.7])


def _runge_kutta(bond, rate):
    """Slide 34, corrected, term by term."""
    coupon, principal = BONDS.coupons[bond], BONDS.principals[bond]

    def slope(_, flat):
        v, change = flat.reshape(2, 3), np.empty((2, 3))
        for h, j in np.ndindex(2, 3):
            change[h, j] = rate * v[h, j] - coupon[j]
            change[h, j] -= MIGRATION.switching[h, 1 - h] * (v[1 - h, j] - v[h, j])
            for k in {0, 1, 2} - {j}:
                recovered = BONDS.recoveries[bond] * principal[j] * (k == 2)
                change[h, j] -= MIGRATION.generators[h, j, k] * (recovered + v[h, k] - v[h, j])
        return change.ravel()

    span = (BONDS.maturities[bond], 0)
    return solve_ivp(slope, span, np.tile(principal, 2), "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]


@pytest.mark.parametrize("rate", [-0.02, 0.0, 0.05])
def test_values_solve_the_backward_equations(rate):
    expected = [_runge_kutta(bond, rate) for bond in range(3)]
    assert_allclose(state_values(MIGRATION, BONDS, rate).reshape(3, 6), expected, atol=1e-8)


@pytest.mark.parametrize("horizon", [0.3, 1.0, 5.0])
def test_simulated_values_average_to_todays_value_grown_at_the_rate(horizon):
    """At 5 years every bond has matured, so only simulated payments enter."""
    random = np.random.default_rng(1)
    values = simulate_values(MIGRATION, BONDS, BELIEF, 0.05, horizon, 200_000, random)
    expected = present_values(MIGRATION, BELIEF[None], BONDS, 0.05).sum() * np.exp(0.05 * horizon)
    assert abs(values.mean() - expected) < 3 * values.std() / len(values) ** 0.5


def test_issuers_default_together_through_the_regime_and_bonds_through_their_issuer():
    pair = Bonds(
        np.arange(2), np.ones(2, int), np.zeros((2, 3)), np.array([[1.0, 1, 0]] * 2),
        np.full(2, 2.0), np.zeros(2),
    )  # fmt: skip
    random = np.random.default_rng(1)
    eye = np.eye(3)
    both = Migration(
        MIGRATION.switching,
        np.array([np.kron(each, eye) + np.kron(eye, each) for each in MIGRATION.generators]),
    )
    together = BELIEF @ both.matrices(2.0)[:, 4, 8]
    alone = BELIEF @ MIGRATION.matrices(2.0)[:, 1, 2]
    assert together > alone**2 + 0.02
    for issuers, expected in (([0, 1], together), ([0, 0], alone)):
        bonds = replace(pair, issuers=np.array(issuers))
        values = simulate_values(MIGRATION, bonds, BELIEF, 0.0, 2.0, 100_000, random)
        assert np.mean(values == 0) == pytest.approx(expected, abs=0.004)
