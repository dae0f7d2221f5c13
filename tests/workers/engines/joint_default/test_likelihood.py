from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal, norm

from benchmarks.peers import joint_default as plain
from tests.workers.engines.joint_default.cases import INDUSTRY, PARAMETERS, ragged_panel, simulated
from workers.engines.common.control import EngineError
from workers.engines.common.merton.duan import duan_log_likelihood
from workers.engines.joint_default.estimation.paper import PaperSurface
from workers.engines.joint_default.estimation.surface import Surface
from workers.engines.joint_default.filtering import filter_apart, filter_shocks
from workers.engines.joint_default.likelihood import log_likelihood
from workers.engines.joint_default.model import Industry
from workers.engines.structural.process import Process


@pytest.mark.parametrize("levels", [None, np.array([1.5, -0.5, 2.0])])
@pytest.mark.parametrize("panel", [simulated(24).panel, ragged_panel()])
def test_the_kalman_likelihood_is_that_of_the_dense_covariance(panel, levels):
    logs, slopes = plain.implied_assets(panel.equity, panel.debt, INDUSTRY.pricing_volatility)
    dense = plain.dense_log_density(panel.times, logs, PARAMETERS, levels)
    industry = replace(INDUSTRY, initial_levels=levels)
    expected = pytest.approx(dense + plain.log_jacobian(slopes), abs=1e-8, rel=0)
    assert log_likelihood(panel, industry) == expected
    assert filter_shocks(panel, industry).log_likelihood == expected


@pytest.mark.parametrize("free", [range(3), range(4), range(5)])
def test_the_gradient_is_that_of_finite_differences(free):
    surface = Surface(ragged_panel(), INDUSTRY, free)
    values = surface.start(np.array([0.3, 0.6, 0.9]), np.array([0.2, 2, 5])) + 0.05
    steps = 1e-6 * np.eye(len(values))
    expected = [(surface.height(values + s) - surface.height(values - s)) / 2e-6 for s in steps]
    np.testing.assert_allclose(surface.height_and_slope(values)[1], expected, atol=1e-6)


def test_without_shock_variance_the_likelihood_is_duans():
    panel, industry = ragged_panel(), replace(INDUSTRY, shock_variance=np.zeros(3))
    firms = zip(map(panel.firm, range(3)), industry.drift, industry.volatility, strict=True)
    expected = sum(
        duan_log_likelihood(firm, Process.constant(*motion).motion(firm)) for firm, *motion in firms
    )
    assert log_likelihood(panel, industry) == pytest.approx(expected, abs=1e-9)


def test_without_decay_the_firms_are_correlated_brownian_motions():
    panel, industry = simulated(24).panel, replace(INDUSTRY, shock_decay=np.zeros(3))
    pricing, scale = industry.pricing_volatility, np.sqrt(industry.shock_variance)
    covariance = industry.own_covariance + np.outer(scale, scale)
    logs, slopes = plain.implied_assets(panel.equity, panel.debt, pricing)
    moves = multivariate_normal(industry.growth / 12, covariance / 12).logpdf(np.diff(logs, axis=0))
    correlated = Industry(
        industry.growth + pricing**2 / 2,
        pricing,
        *np.zeros((2, 3)),
        covariance / np.outer(pricing, pricing),
    )
    for model in (industry, correlated, replace(industry, shock_decay=np.full(3, 1e-13))):
        assert log_likelihood(panel, model) == pytest.approx(
            moves.sum() + plain.log_jacobian(slopes), abs=1e-8
        )


def test_the_filtered_levels_are_the_conditional_normal_law():
    panel = simulated(20).panel
    filtered = filter_shocks(panel, INDUSTRY)
    times, decays = np.repeat(panel.times, 3), np.tile(INDUSTRY.shock_decay, 21)
    levels = plain.shock_covariance(times, decays, stationary=True)
    changes = np.kron(
        np.diff(np.eye(21), axis=0), np.diag(-np.sqrt(PARAMETERS[2] / PARAMETERS[3] / 2))
    )
    moves = changes @ levels @ changes.T + np.kron(np.eye(20), INDUSTRY.own_covariance / 12)
    gain = np.linalg.solve(moves, changes @ levels[:, -3:]).T
    surprises = np.diff(np.log(filtered.asset_value), axis=0) - INDUSTRY.growth / 12
    np.testing.assert_allclose(filtered.state.shock_level, gain @ surprises.ravel(), atol=1e-10)
    expected = levels[-3:, -3:] - gain @ changes @ levels[:, -3:]
    np.testing.assert_allclose(filtered.state.shock_covariance, expected, atol=1e-10)


def test_the_common_shock_is_found_within_its_band():
    errors = []
    for seed in range(150):
        paths = simulated(12, seed=seed)
        filtered = filter_shocks(paths.panel, replace(INDUSTRY, initial_levels=np.zeros(3)))
        errors.append(
            (filtered.common_shock - paths.common_shock)[-1] / filtered.common_shock_std[-1]
        )
    assert filtered.common_shock_std[-1] < 0.7
    assert np.std(errors) == pytest.approx(1, abs=0.15)


def test_a_firm_filtered_apart_does_not_hear_of_the_others():
    panel = simulated(24).panel
    apart = filter_apart(panel, INDUSTRY)
    alone = filter_shocks(panel.alone(1), INDUSTRY.take(np.arange(3) == 1)).state
    assert apart.state.shock_level[1] == alone.shock_level[0]
    assert apart.state.shock_covariance[1, 1] == pytest.approx(alone.shock_covariance[0, 0])
    assert (apart.shock_level_std[-1] > filter_shocks(panel, INDUSTRY).shock_level_std[-1]).all()


def test_firms_that_are_tied_together_exactly_are_refused():
    tied = replace(INDUSTRY, volatility=np.zeros(3), shock_decay=np.ones(3))
    with pytest.raises(EngineError, match="volatility above 0"):
        filter_shocks(simulated(12).panel, tied)


def test_the_papers_likelihood_is_its_equation_9():
    panel, draws = simulated(24).panel.alone(0), np.random.default_rng(2).normal(size=25)
    surface = PaperSurface(panel, INDUSTRY.take(np.arange(3) == 0), range(5), draws)
    values = surface.start(0.4, 3.0) + 0.05
    firm, h, k = surface.industry(surface.point(values)), 1 / 12, np.arange(1, 25)
    eta, delta = firm.shock_variance[0], firm.shock_decay[0]
    pieces = draws[1:] * np.sqrt(np.diff(np.exp(2 * delta * panel.times)) / (2 * delta))
    integral = np.append(0, np.cumsum(pieces)[:-1])
    start = np.sqrt(eta / (2 * delta)) * firm.initial_levels * np.exp(-delta * k * h)
    mean = firm.growth * h - start * (1 - np.exp(delta * h))
    mean -= np.sqrt(eta) * np.expm1(-delta * h) * np.exp(-delta * (k - 1) * h) * integral
    variance = firm.volatility**2 * h - eta / (2 * delta) * np.expm1(-2 * delta * h)
    logs, slopes = plain.implied_assets(panel.equity, panel.debt, firm.pricing_volatility)
    expected = norm.logpdf(np.diff(logs[:, 0]), mean, np.sqrt(variance)).sum() - slopes[1:].sum()
    assert surface.height(values) == pytest.approx(expected, abs=1e-8)
