from dataclasses import replace

import numpy as np
import pytest

from tests.workers.engines.joint_default.cases import (
    INDUSTRY,
    NAMES,
    ragged_panel,
    random_industry,
    simulated,
)
from workers.engines.joint_default.estimation.baselines import fit_correlated, fit_independent
from workers.engines.joint_default.estimation.fitting import fit_each, fit_joint
from workers.engines.joint_default.likelihood import log_likelihood
from workers.engines.joint_default.model import Industry

SHARES = INDUSTRY.shock_variance / INDUSTRY.pricing_volatility**2


def fitted(panel, fit=fit_joint, seed=0, initial_levels=False, starts=2, **options):
    random, duan = np.random.default_rng(seed), fit_independent(panel, NAMES)
    return fit(
        panel,
        NAMES,
        duan,
        initial_levels=initial_levels,
        starts=starts,
        random=random,
        **options,
    )


def column(fit, name, part="values"):
    firms = zip(fit.estimates, NAMES, strict=True)
    return np.array([getattr(own, part)[own.names.index(f"{name}[{firm}]")] for own, firm in firms])


def test_the_joint_fit_recovers_the_shock_shares():
    fit = fitted(simulated(2500, 1 / 250).panel)
    errors = column(fit, "shock_share", "std_errors")
    assert fit.converged
    assert (errors < 0.03).all()
    assert (np.abs(column(fit, "shock_share") - SHARES) < 2.5 * errors).all()


def test_standard_errors_allow_for_the_first_stage():
    # With a share this high and this well known, most of the error of η is that of M.
    industry = replace(INDUSTRY, volatility=np.full(3, 0.025), shock_decay=np.full(3, 1.0))
    fits = [fitted(simulated(150, 1 / 52, seed, industry).panel, starts=1) for seed in range(60)]
    for name in ("shock_variance", "shock_share", "pricing_volatility"):
        spread = np.std([column(fit, name) for fit in fits], axis=0)
        stated = np.nanmean([column(fit, name, "std_errors") for fit in fits], axis=0)
        assert (stated / spread).mean() == pytest.approx(1, abs=0.15)


def test_the_joint_fit_holds_the_duan_volatilities_and_beats_the_baseline():
    panel = ragged_panel()
    fit, duan = fitted(panel), fit_independent(panel, NAMES)
    np.testing.assert_allclose(fit.industry.pricing_volatility, duan.industry.volatility)
    assert fit.log_likelihood == pytest.approx(log_likelihood(panel, fit.industry), abs=1e-9)
    assert fit.log_likelihood > duan.log_likelihood
    assert (fit.industry.shock_decay <= 12 * np.log(2) * (1 + 1e-9)).all()


def test_a_firm_that_moves_against_the_rest_has_no_share_and_no_decay():
    correlation = np.array([[1, 0.8, -0.5], [0.8, 1, -0.5], [-0.5, -0.5, 1]])
    industry = Industry(INDUSTRY.drift, INDUSTRY.volatility, *np.zeros((2, 3)), correlation)
    fit = fitted(simulated(100, 1 / 52, industry=industry).panel)
    assert column(fit, "shock_share")[2] == 0
    assert column(fit, "shock_share", "at_bound")[2]
    assert not column(fit, "shock_decay", "identified")[2]
    assert np.isnan(column(fit, "shock_decay", "std_errors")[2])
    assert column(fit, "drift", "std_errors")[2] > 0


def test_a_large_first_shock_is_estimated():
    paths = simulated(104, 1 / 52)
    size = np.sqrt(INDUSTRY.shock_variance / INDUSTRY.shock_decay / 2)
    # Lifting equity and debt together lifts the assets, as a level of −8 at the start would.
    lift = np.exp(8 * size * np.exp(-np.outer(paths.panel.times, INDUSTRY.shock_decay)))
    panel = replace(paths.panel, equity=paths.panel.equity * lift, debt=paths.panel.debt * lift)
    fit = fitted(panel, initial_levels=True)
    errors = column(fit, "initial_shock_level", "std_errors")
    assert (fit.industry.initial_levels < -3).all()
    assert (np.abs(fit.industry.initial_levels + 8) < 3 * errors).all()


def test_each_firm_alone_does_at_least_as_well_as_under_the_baseline():
    panel = ragged_panel()
    fit = fitted(panel, fit_each, simulated=False)
    assert fit.converged
    assert fit.log_likelihood >= fit_independent(panel, NAMES).log_likelihood - 1e-9


def test_the_papers_estimate_follows_the_seed():
    panel = simulated(24).panel
    first, again, other = (
        fitted(panel, fit_each, seed, simulated=True, starts=1) for seed in (1, 1, 2)
    )
    assert first.paper_log_likelihood == again.paper_log_likelihood != other.paper_log_likelihood


def test_correlated_firms_get_their_correlation_with_fishers_interval():
    correlation = np.array([[1, 0.6, -0.3], [0.6, 1, 0], [-0.3, 0, 1]])
    industry = Industry(INDUSTRY.drift, INDUSTRY.volatility, *np.zeros((2, 3)), correlation)
    panel = simulated(1000, 1 / 250, industry=industry).panel
    fit = fit_correlated(panel, NAMES, fit_independent(panel, NAMES))
    assert fit.estimates[3].names == ("correlation[A,B]",)
    assert fit.estimates[3].std_errors[0] == pytest.approx(0.64 / 1000**0.5, rel=0.1)
    np.testing.assert_allclose(fit.industry.correlation, correlation, atol=0.08)
    assert fit.correlation_change == 0


def test_more_firms_than_dates_still_give_a_correlation_matrix():
    panel, names = simulated(8, industry=random_industry(12)).panel, list("ABCDEFGHIJKL")
    fit = fit_correlated(panel, names, fit_independent(panel, names))
    assert np.linalg.eigvalsh(fit.industry.correlation)[0] > 0
    assert 0 < fit.correlation_change < 0.01
