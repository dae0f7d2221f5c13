from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import kurtosis

from tests.workers.engines.correlated_diffusion.reference import PROCESS, drawn_panel
from workers.engines.correlated_diffusion.describe import common_factor, describe_changes
from workers.engines.correlated_diffusion.factors import analyse_factors
from workers.engines.correlated_diffusion.panel import Panel, sum_intervals
from workers.engines.correlated_diffusion.simulation import simulate_panel


def residuals_of(panel):
    return panel.values[1:] - 5 - np.exp(-0.25) * (panel.values[:-1] - 5)


@pytest.mark.parametrize("process", [None, PROCESS])
def test_the_statistics_are_those_of_the_pooled_changes(process):
    panel = drawn_panel(holes=0.2)
    changes = residuals_of(panel) if process else np.diff(panel.values, axis=0)
    centred = changes - np.nanmean(changes)
    pairs = ~np.isnan(centred[1:] * centred[:-1])
    before, after = centred[:-1][pairs], centred[1:][pairs]
    found = describe_changes(panel, sum_intervals(panel), process)
    assert found.drift == pytest.approx(4 * np.nanmean(changes))
    assert found.volatility == pytest.approx(2 * np.nanstd(changes))
    assert found.excess_kurtosis == pytest.approx(kurtosis(changes[~np.isnan(changes)]))
    assert found.autocorrelation == pytest.approx(
        before @ after / np.linalg.norm(before) / np.linalg.norm(after)
    )


def test_the_common_factor_misses_the_truth_by_its_standard_error():
    panel, truth = simulate_panel(
        PROCESS, np.zeros(8), np.full(20_000, 0.25), np.random.default_rng(1)
    )
    factor = common_factor(sum_intervals(panel), PROCESS)
    assert factor.change == pytest.approx(residuals_of(panel).mean(axis=1), abs=1e-12)
    assert np.std((factor.change - truth) / factor.change_std_error) == pytest.approx(1, abs=0.02)
    assert np.std(factor.residual) == pytest.approx(1, abs=0.02)
    # The variance h of z₀, and the error variance (1 − ρ)h/ρn of the paper's fifth footnote.
    assert np.var(factor.brownian_change) == pytest.approx(0.25 + 0.75 / 8, rel=0.04)


@pytest.mark.parametrize(("names", "steps"), [(6, 30), (120, 60)])
def test_the_factors_of_a_full_panel_are_its_principal_components(names, steps):
    panel = drawn_panel(names=names, steps=steps)
    eigenvalues, vectors = np.linalg.eigh(residuals_of(panel).T @ residuals_of(panel))
    factors = analyse_factors(panel, PROCESS)
    assert factors.variance_explained == pytest.approx(eigenvalues[:-4:-1] / eigenvalues.sum())
    assert np.abs(factors.loadings @ vectors[:, :-4:-1]) == pytest.approx(np.eye(3), abs=1e-3)
    assert np.all(factors.loadings.sum(axis=1) >= 0)


def test_blanks_do_not_shrink_what_the_first_factor_explains():
    process = replace(PROCESS, correlation=0.6)
    full = drawn_panel(process, names=100, steps=200)
    values = np.where(np.random.default_rng(0).random((201, 100)) < 0.3, np.nan, full.values)
    values[3:, 0] = np.nan
    factors = analyse_factors(Panel(values, full.steps), process)
    expected = analyse_factors(full, process).variance_explained[0]
    assert factors.variance_explained[0] == pytest.approx(expected, abs=0.02)
    assert np.flatnonzero(~factors.included).tolist() == [0]
