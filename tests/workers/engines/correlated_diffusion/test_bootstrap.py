import numpy as np
import pytest
from scipy.stats import chi2

from tests.workers.engines.correlated_diffusion.reference import drawn_panel
from workers.engines.correlated_diffusion.bootstrap import (
    Bootstrap,
    remove_bias,
    zero_drift_p_value,
)
from workers.engines.correlated_diffusion.fitting import find_peak
from workers.engines.correlated_diffusion.layout import values_of
from workers.engines.correlated_diffusion.panel import sum_intervals
from workers.engines.correlated_diffusion.process import Process


def test_with_two_names_the_bootstrap_rejects_at_its_level_and_chi_squared_does_not():
    walk, random = Process(volatility=1.0, correlation=0.25), np.random.default_rng(0)
    p_values = []
    for seed in range(800):
        panel = drawn_panel(walk, names=2, steps=50, seed=seed)
        sums = sum_intervals(panel)
        null, peak = find_peak(sums, "zero_drift"), find_peak(sums, "mean_reverting")
        ratio = 2 * (peak.log_likelihood - null.log_likelihood)
        bootstrap = Bootstrap(panel, 1, 19, random)
        p_value = zero_drift_p_value(bootstrap, null.process, "mean_reverting", ratio)
        p_values.append((p_value, chi2.sf(ratio, 2)))
    bootstrapped, asymptotic = np.mean(np.array(p_values) <= 0.05, axis=0)
    assert bootstrapped == pytest.approx(0.05, abs=0.02)
    assert asymptotic > 0.09


def test_the_correction_removes_most_of_the_bias_of_a_short_panel():
    random, estimates = np.random.default_rng(0), []
    for seed in range(800):
        panel = drawn_panel(names=10, steps=6, seed=seed)
        fitted = find_peak(sum_intervals(panel), "mean_reverting").process
        correction = remove_bias(Bootstrap(panel, 1, 19, random), fitted, "mean_reverting", 10)
        estimates.append([values_of(p, "mean_reverting") for p in (fitted, correction.process)])
    raw, corrected = np.mean(estimates, axis=0) - [1, 5, 1, 0.25]
    assert raw[2] < -0.03
    assert raw[3] < -0.04
    assert np.all(np.abs(corrected[2:]) < np.abs(raw[2:]) / 3)
