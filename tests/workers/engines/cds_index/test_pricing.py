from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.linalg import expm

from tests.workers.engines.cds_index.cases import CURVE, FIVE_YEARS, THREE, TWO
from workers.engines.cds_index.cross_section import extract
from workers.engines.cds_index.economy import Economy

BELIEF = np.array([0.6, 0.3, 0.1])


def survival_curve(belief=BELIEF):
    return THREE.survival(CURVE.maturities) @ belief


def test_survival_is_the_matrix_exponential_of_theorem_3_3():
    generator = THREE.switching - np.diag(THREE.intensities)
    expected = [expm(generator * years).sum(axis=1) for years in (0.5, 30)]
    np.testing.assert_allclose(THREE.survival(np.array([0.5, 30])), expected, rtol=1e-12)


def test_one_maturity_follows_the_credit_triangle_at_any_rate():
    spread = replace(FIVE_YEARS, rate=0.07).spreads(np.array([[0.95]]))
    assert spread.item() == pytest.approx(-0.6 * 3 * np.log(0.95) / 5, rel=1e-13)


def test_par_spreads_equate_the_two_legs():
    knots = np.append(0, CURVE.maturities)
    hazards = -np.diff(np.log(survival_curve()), prepend=0) * CURVE.risk_premiums / np.diff(knots)
    integrals = np.append(0, np.cumsum(hazards * np.diff(knots)))

    def weight(time):
        return np.exp(-np.interp(time, knots, integrals) - CURVE.rate * time)

    annuities = np.array([quad(weight, *knots[j : j + 2])[0] for j in range(4)])
    expected = 0.6 * np.cumsum(hazards * annuities) / np.cumsum(annuities)
    np.testing.assert_allclose(CURVE.spreads(survival_curve()[None])[0], expected, rtol=1e-11)


def test_the_spread_curve_passes_through_the_quoted_maturities():
    curve = CURVE.spread_curve(THREE, BELIEF, CURVE.maturities)
    np.testing.assert_allclose(curve, CURVE.spreads(survival_curve()[None])[0], rtol=1e-13)


def test_the_bootstrap_inverts_the_pricing():
    implied = CURVE.bootstrap(CURVE.spreads(survival_curve()[None]))
    np.testing.assert_allclose(implied[0], survival_curve(), rtol=1e-12)


def test_the_bootstrap_steps_over_a_blank_and_a_quote_that_needs_a_negative_hazard():
    implied = CURVE.bootstrap(np.array([[np.nan, 0.012, 0.001, 0.012]]))[0]
    market_hazard = 0.012 / 0.6
    expected = np.exp(-np.cumsum(market_hazard * np.array([3, 2, 2, 3]) / CURVE.risk_premiums))
    np.testing.assert_allclose(implied, [np.nan, expected[1], np.nan, expected[3]], rtol=1e-12)


def test_the_bound_on_the_risk_premium_is_that_of_4_2_13():
    survival = TWO.survival(np.array([5.0]))[0, 1]
    bound = FIVE_YEARS.risk_premium_to_reach(TWO, -1, 0.02)
    assert bound == pytest.approx(0.02 * 5 / (-0.6 * np.log(survival)), rel=1e-12)


def test_at_the_bound_on_a_curves_risk_premium_the_regime_has_the_quote():
    scale = CURVE.risk_premium_to_reach(THREE, 0, 0.004) / CURVE.risk_premiums[1]
    scaled = replace(CURVE, risk_premiums=scale * CURVE.risk_premiums)
    assert scaled.regime_spreads(THREE)[0, 1] == pytest.approx(0.004, rel=1e-10)


def test_a_leap_from_calm_to_stress_breaks_the_order_of_survival():
    leaping = Economy(np.array([[-2.0, 0, 2], [0, 0, 0], [0, 0, 0]]), THREE.intensities, 0.5)
    assert THREE.survival_is_ordered(10)
    assert not leaping.survival_is_ordered(10)


def test_the_cross_section_recovers_a_belief_from_any_two_maturities():
    implied = np.tile(survival_curve(), (3, 1))
    implied[1, :2] = implied[2, 1:] = np.nan
    read = extract(THREE.survival(CURVE.maturities), implied)
    np.testing.assert_allclose(read.beliefs, [BELIEF, BELIEF, [np.nan] * 3], atol=1e-10)
    np.testing.assert_allclose(read.linear, read.beliefs, atol=1e-10)


def test_the_quadratic_programme_meets_the_conditions_of_an_optimum():
    survival = THREE.survival(CURVE.maturities)
    implied = survival_curve() + np.random.default_rng(0).normal(0, 0.05, (200, 4))
    read = extract(survival, implied)
    slopes = (read.beliefs @ survival.T - implied) @ survival
    excess = slopes - slopes.min(axis=1, keepdims=True)
    assert (read.linear < 0).any(axis=1).mean() > 0.5
    assert read.beliefs.min() >= 0
    np.testing.assert_allclose(read.beliefs.sum(axis=1), 1, rtol=1e-13)
    np.testing.assert_allclose(excess * read.beliefs, 0, atol=1e-13)
