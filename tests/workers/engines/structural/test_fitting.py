from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import chi2

from tests.workers.engines.structural.reference import simulated_firm
from workers.engines.common.merton.duan import fit_duan
from workers.engines.structural.em import iterate_em
from workers.engines.structural.fitting import fit, log_likelihood
from workers.engines.structural.process import Curve, Process
from workers.engines.structural.simulation import simulate_firm


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.9])
def test_the_filter_finds_the_maximum_of_the_exact_likelihood_and_em_comes_close(barrier_ratio):
    firm = simulated_firm(100, noise=0.1, barrier_ratio=barrier_ratio, assets=105)
    exact, em = fit(firm, "filter"), fit(firm, "em")
    best = minimize(
        lambda values: -log_likelihood(firm, Process.constant(*values)),
        [0.04, 0.08, 0.1],
        method="Nelder-Mead",
        options={"xatol": 1e-6},
    )
    assert exact.converged and em.converged
    assert exact.estimates.values == pytest.approx(best.x, abs=1e-5)
    assert exact.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert exact.log_likelihood - 0.02 < em.log_likelihood < exact.log_likelihood
    assert em.estimates.std_errors == pytest.approx(exact.estimates.std_errors, rel=0.05)


def test_standard_errors_are_the_curvature_of_the_likelihood_in_the_parameters_own_units():
    firm = simulated_firm(100, noise=0.1)
    estimates = fit(firm, "filter").estimates
    steps = np.diag(0.02 * estimates.std_errors)

    def height(move):
        return log_likelihood(firm, Process.constant(*(estimates.values + move)))

    bends = [
        [height(a + b) + height(-a - b) - height(a - b) - height(b - a) for a in steps]
        for b in steps
    ]
    information = -np.array(bends) / (4 * np.outer(steps.diagonal(), steps.diagonal()))
    expected = np.sqrt(np.linalg.inv(information).diagonal())
    assert estimates.std_errors == pytest.approx(expected, rel=2e-3)


def test_em_alone_climbs_to_the_maximum():
    firm = simulated_firm(100, noise=0.1, seed=2)
    trace = iterate_em(firm, Process.constant(0.0, 0.2, 0.05))
    for _ in range(4):
        trace += iterate_em(firm, trace[-1].process)
    best = fit(firm, "em")
    assert trace[0].log_likelihood < best.log_likelihood - 5
    assert trace[-1].log_likelihood > best.trace[-1].log_likelihood - 0.01


def test_the_test_of_noise_halves_the_chi_squared_tail():
    firm = simulated_firm(100, noise=0.05)
    fitted = fit(firm, "filter")
    statistic = 2 * (fitted.log_likelihood - fit_duan(firm).log_likelihood)
    assert statistic > 1
    assert fitted.noise_test.statistic == pytest.approx(statistic)
    assert fitted.noise_test.p_value == pytest.approx(chi2.sf(statistic, 1) / 2)


@pytest.mark.parametrize("method", ["em", "filter"])
def test_prices_smoother_than_a_random_walk_give_duans_fit_with_noise_on_its_bound(method):
    firm = simulated_firm(100)
    firm = replace(
        firm, equity=np.convolve(np.pad(firm.equity, 1, "edge"), [0.2, 0.6, 0.2], "valid")
    )
    fitted, duan = fit(firm, method), fit_duan(firm)
    assert fitted.estimates.values.tolist() == [*duan.estimates.values, 0]
    assert fitted.estimates.at_bound.tolist() == [False, False, True]
    assert (fitted.converged, fitted.noise_test.p_value) == (True, 1)


@pytest.mark.parametrize(
    ("method", "noise", "linear"), [("mle", 0, False), ("em", 0.03, True), ("filter", 0.03, False)]
)
def test_a_volatility_that_varies_is_recovered_and_told_from_a_constant(method, noise, linear):
    volatility = Curve(np.array([0.08, 0.25]), np.array([0, 2.0 if linear else 1.3]), linear)
    truth = Process(Curve(np.array([0.04])), volatility, noise or None)
    firm = simulate_firm(simulated_firm(200), truth, 120, np.random.default_rng(2)).firm
    fitted = fit(firm, method, truth.with_values(0 * truth.values))
    assert fitted.converged
    assert (np.abs(fitted.estimates.values - truth.values) < 3 * fitted.estimates.std_errors).all()
    assert fitted.variation_test.p_value < 0.01


def test_conditioning_on_survival_lowers_the_drift():
    firm = simulated_firm(40, barrier_ratio=0.97)
    plain, conditioned = fit(firm, "mle"), fit(firm, "mle", surviving=True)
    assert conditioned.converged
    assert conditioned.estimates.value("drift") < plain.estimates.value("drift") - 0.01
