from dataclasses import replace

import numpy as np
import pytest
from scipy.special import stdtrit

from tests.workers.engines.correlated_diffusion.reference import (
    PROCESS,
    dense_log_densities,
    drawn_panel,
    jacobian,
    process_at,
)
from workers.engines.common.control import EngineError
from workers.engines.correlated_diffusion.fitting import fit
from workers.engines.correlated_diffusion.inference import estimates_of, infer
from workers.engines.correlated_diffusion.layout import DRIFT_PARAMETERS, values_of
from workers.engines.correlated_diffusion.panel import Panel, sum_intervals
from workers.engines.correlated_diffusion.process import Process
from workers.engines.correlated_diffusion.profile import concentrate


def estimate(panel, dynamics="mean_reverting", method="hessian", lag=1):
    sums = sum_intervals(panel, lag)
    peak = fit(sums, dynamics)
    inference = infer(sums, peak, dynamics, method, lag)
    return estimates_of(peak.process, dynamics, inference, peak, sums.widest), peak, inference


@pytest.mark.parametrize("dynamics", list(DRIFT_PARAMETERS))
@pytest.mark.parametrize(
    ("uneven", "lag", "rho"), [(False, 1, -0.15), (True, 1, 0.5), (True, 2, 0)]
)
def test_the_estimate_is_where_the_dense_likelihood_peaks(dynamics, uneven, lag, rho):
    panel = drawn_panel(replace(PROCESS, correlation=rho), holes=0.15, uneven=uneven)
    estimates, peak, inference = estimate(panel, dynamics, lag=lag)

    def dense(values):
        return dense_log_densities(panel, process_at(values), lag).sum()

    assert inference.converged
    assert peak.log_likelihood == pytest.approx(dense(estimates.values), rel=1e-12)
    assert np.abs(jacobian(dense, estimates.values, 1e-6)).max() < 1e-4


def test_the_three_covariances_are_those_of_the_dense_likelihood():
    panel = drawn_panel(steps=20, holes=0.15, uneven=True)
    values = estimate(panel)[0].values

    def scores(point):
        return jacobian(lambda at: dense_log_densities(panel, process_at(at)), point)

    inverse = np.linalg.inv(-jacobian(lambda at: scores(at).sum(axis=1), values))
    products = scores(values) @ scores(values).T
    expected = {
        "hessian": inverse,
        "bhhh": np.linalg.inv(products),
        "sandwich": inverse @ products @ inverse,
    }
    for method, covariance in expected.items():
        found = estimate(panel, method=method)[0].covariance
        assert found == pytest.approx(covariance, rel=1e-4, abs=1e-8)


def test_zero_drift_on_a_full_panel_is_the_papers_closed_form():
    panel = drawn_panel()
    changes = np.diff(panel.values, axis=0)
    s, n = np.mean(changes**2), changes.shape[1]
    rho = (np.sum(changes.sum(axis=1) ** 2) / (changes.size * s) - 1) / (n - 1)
    found = estimate(panel, "zero_drift")[0].values
    assert found == pytest.approx([np.sqrt(s / 0.25), rho], rel=1e-10)


@pytest.mark.parametrize("uneven", [False, True])
def test_values_near_a_million_lose_no_digits(uneven):
    panel = drawn_panel(holes=0.1, uneven=uneven)
    # Whole multiples of 2⁻³⁰ take the shift without rounding.
    values = np.round(panel.values * 2**30) / 2**30
    low, high = (estimate(Panel(values + shift, panel.steps))[0] for shift in (0, 1e6))
    assert high.values - [0, 1e6, 0, 0] == pytest.approx(low.values, rel=1e-7 if uneven else 1e-10)
    assert high.std_errors == pytest.approx(low.std_errors, rel=1e-7)


def test_names_that_start_a_rounding_error_apart_do_not_disturb_the_slope():
    panel = drawn_panel(names=2)
    panel.values[0] = 5.0
    tied = estimate(panel)[0].values
    panel.values[0, 1] = np.nextafter(5.0, 6.0)
    assert estimate(panel)[0].values == pytest.approx(tied, rel=1e-10)


@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_the_unit_of_the_values_only_scales_the_estimates(scale):
    panel = drawn_panel()
    plain, scaled = (estimate(Panel(panel.values * k, panel.steps))[0] for k in (1, scale))
    units = np.array([1, scale, scale, 1])
    assert scaled.values / units == pytest.approx(plain.values, rel=1e-9)
    assert scaled.std_errors / units == pytest.approx(plain.std_errors, rel=1e-7)


def test_of_two_peaks_in_the_correlation_the_higher_is_found():
    # Many pairs that move together, and a few wide dates whose names do not.
    random = np.random.default_rng(0)
    changes = np.full((46, 40), np.nan)
    changes[:40, :2] = random.normal(size=(40, 1)) * 2 + random.normal(size=(40, 2)) * 0.7
    changes[40:] = random.normal(size=(6, 40))
    changes[40:] -= 0.8 * changes[40:].mean(axis=1, keepdims=True)
    values = np.full((3 * len(changes), 40), np.nan)
    values[::3], values[1::3] = 0.0, changes
    sums = sum_intervals(Panel(values, np.ones(len(values) - 1)))
    heights = np.array(
        [concentrate(sums, 0.0, False, False, z).log_likelihood for z in np.arange(-9, 9, 0.01)]
    )
    assert np.count_nonzero(np.diff(np.sign(np.diff(heights))) < 0) == 2
    assert fit(sums, "zero_drift").log_likelihood == pytest.approx(heights.max(), abs=1e-3)


@pytest.mark.parametrize("rho", [-0.199, 0.0, 0.9999])
def test_the_whole_range_of_the_correlation_is_recovered(rho):
    estimates, _, inference = estimate(drawn_panel(replace(PROCESS, correlation=rho), steps=2000))
    assert inference.converged
    assert not estimates.at_bound.any()
    assert np.all(np.abs(estimates.values - [1, 5, 1, rho]) < 3 * estimates.std_errors)


@pytest.mark.parametrize("rho", [-0.2, 1.0])
def test_a_correlation_on_an_end_is_flagged_and_leaves_the_volatility_right(rho):
    estimates, peak, inference = estimate(
        drawn_panel(replace(PROCESS, correlation=rho), steps=2000)
    )
    assert (peak.correlation, inference.converged) == ("singular", False)
    assert estimates.values == pytest.approx([1, 5, 1, rho], rel=0.04)
    assert estimates.at_bound.tolist() == [False, False, False, True]
    assert np.isnan(estimates.std_errors).all()


def test_one_wide_date_does_not_capture_the_drift():
    walk = Process(drift=0.5, volatility=1.0, correlation=-0.024)
    panel = drawn_panel(walk, names=40, steps=200)
    panel.values[2:, 2:] = np.nan
    panel.values[2:, 1] = panel.values[1, 1] + np.cumsum(
        0.25 - np.diff(panel.values[1:, 0]) + np.random.default_rng(0).normal(size=199)
    )
    estimates, peak, _ = estimate(panel, "constant_drift")
    assert peak.correlation == "held"
    assert estimates.at_bound.tolist() == [False, False, True]
    assert 0.01 < estimates.std_errors[0] > abs(estimates.value("drift") - 0.5) / 3


@pytest.mark.parametrize("uneven", [False, True])
@pytest.mark.parametrize(("slope", "words"), [(1.1, "at or above 1"), (-0.6, "at or below 0")])
def test_a_slope_with_no_positive_speed_is_explained(slope, words, uneven):
    random = np.random.default_rng(2)
    values = random.normal(size=(30, 5))
    for t in range(1, 30):
        values[t] += slope * values[t - 1]
    steps = random.uniform(0.9, 1.1, 29) if uneven else np.ones(29)
    with pytest.raises(EngineError, match=words) as refusal:
        estimate(Panel(values, steps))
    assert refusal.value.code == "no_mean_reversion"


@pytest.mark.parametrize(
    ("dynamics", "values"),
    [
        ("zero_drift", np.ones((9, 3))),
        ("mean_reverting", np.tile([1.0, 2.0, 3.0], (9, 1))),
        ("constant_drift", 0.1 * np.arange(9)[:, None] + [1, 2, 3]),
        ("mean_reverting", 5 + 0.7 ** np.arange(9)[:, None] * [1, 2, -3]),
    ],
)
def test_series_without_shocks_are_refused(dynamics, values):
    with pytest.raises(EngineError, match="no volatility"):
        estimate(Panel(values, np.ones(8)), dynamics)


def test_the_long_run_mean_is_not_identified_unless_the_speed_is_clearly_positive():
    estimates = estimate(drawn_panel(replace(PROCESS, reversion_speed=0.03), names=3))[0]
    assert estimates.lower[0] == 0
    assert estimates.identified.tolist() == [True, False, True, True]


def test_at_the_ends_of_the_long_run_means_interval_the_drift_is_just_significant():
    estimates = estimate(drawn_panel(names=2))[0]
    for level in (estimates.lower[1], estimates.upper[1]):

        def drift(values, level=level):
            return values[:1] * (values[1] - level)

        score = drift(estimates.values) / np.sqrt(estimates.propagate(drift))
        assert abs(score.item()) == pytest.approx(stdtrit(30, 0.975))


def test_intervals_with_a_lag_allow_for_the_overlap():
    truth = values_of(PROCESS, "mean_reverting")
    fits = [estimate(drawn_panel(names=10, steps=200, seed=k), lag=4)[0] for k in range(500)]
    coverage = np.mean([(one.lower < truth) & (truth < one.upper) for one in fits], axis=0)
    assert np.all((coverage > 0.92) & (coverage < 0.98))


def test_a_lag_with_too_few_intervals_has_no_standard_errors():
    assert np.isnan(estimate(drawn_panel(steps=40), lag=4)[0].std_errors).all()
