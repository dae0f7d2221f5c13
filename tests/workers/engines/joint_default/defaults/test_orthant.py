import numpy as np
import pytest
from scipy.special import log_ndtr, ndtr

from workers.engines.joint_default.defaults.orthant import bivariate, orthant


def one_factor(limits, loadings):
    """The probability by a fine trapezoid rule over the factor."""
    factor = np.linspace(-40, 40, 40_001)
    conditional = (limits - np.outer(factor, loadings)) / np.sqrt(1 - loadings**2)
    log_density = -(factor**2) / 2 - np.log(2 * np.pi) / 2
    return np.exp(log_ndtr(conditional).sum(axis=1) + log_density).sum() * 0.002


def correlation_of(loadings):
    return np.outer(loadings, loadings) + np.diag(1 - loadings**2)


@pytest.mark.parametrize("correlation", [-0.95, -0.3, 0.0, 1e-4, 0.5, 0.999])
@pytest.mark.parametrize("limits", [(0.3, -1.0), (2.0, 2.0), (-5.0, -5.1), (-12.0, 1.0)])
def test_a_pair_keeps_its_digits_in_the_tail(limits, correlation):
    loadings = np.sqrt(abs(correlation)) * np.array([1, np.sign(correlation)])
    expected = one_factor(np.array(limits), loadings)
    probability, error = bivariate(*np.array([*limits, correlation])[:, None])
    assert probability[0] == pytest.approx(expected, rel=1e-10, abs=0)
    assert error[0] <= 1e-6 * expected


def test_a_perfectly_correlated_pair_fails_with_its_safer_member():
    first, second = np.array([-1.0, 0.5, 1.0]), np.array([0.5, 0.5, 0.5])
    probability, _ = bivariate(first, second, np.array([1.0, 1.0, -1.0]))
    assert probability == pytest.approx([ndtr(-1), ndtr(0.5), ndtr(1) + ndtr(0.5) - 1], rel=1e-9)


def test_three_variables_at_zero_match_the_closed_form():
    correlation = np.array([[1, 0.7, -0.2], [0.7, 1, 0.3], [-0.2, 0.3, 1]])
    expected = 1 / 8 + np.arcsin([0.7, -0.2, 0.3]).sum() / (4 * np.pi)
    probability, error = orthant(np.zeros(3), correlation)
    assert abs(probability - expected) <= error < 1e-5


@pytest.mark.parametrize(("size", "tolerance"), [(3, 1e-4), (6, 1e-3), (30, 1e-2)])
@pytest.mark.parametrize("centre", [1.0, -2.0, -6.0, -15.0])
def test_the_error_is_relative_however_small_the_probability(size, tolerance, centre):
    generator = np.random.default_rng(size)
    limits = centre + generator.normal(size=size)
    loadings = generator.uniform(0.5, 0.95, size)
    expected = one_factor(limits, loadings)
    probability, error = orthant(limits, correlation_of(loadings))
    assert abs(probability - expected) <= 2 * error
    assert 0 < error < tolerance * expected


def test_nearly_identical_variables_are_integrated():
    limits, loadings = np.array([-3.0, -3.01, -2.0, 1.0]), np.full(4, 0.99995)
    probability, _ = orthant(limits, correlation_of(loadings))
    assert probability == pytest.approx(one_factor(limits, loadings), rel=1e-3)


def test_limits_beyond_double_precision_give_zero_or_drop_out():
    correlation = correlation_of(np.full(3, 0.6))
    assert orthant(np.array([-1e6, 0, 0]), correlation) == (0, 0)
    assert orthant(np.array([1e6, 1e6, -1]), correlation)[0] == pytest.approx(ndtr(-1))
