from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import kstest, norm

from benchmarks.peers.cds_index import plain_filter
from tests.workers.engines.cds_index.cases import CURVE, FIVE_YEARS, THREE, TWO, simulated
from workers.engines.cds_index.filtering import mispricing, residuals, run_filter, smooth
from workers.engines.cds_index.likelihood import log_likelihood, with_gradient
from workers.engines.cds_index.paper import implied_noise
from workers.engines.cds_index.quotes import Quotes
from workers.engines.cds_index.space import Space


def roughened(quotes):
    """With uneven steps, some of them left out, and errors and blanks in the other maturities."""
    random = np.random.default_rng(1)
    errors = random.normal(0, 3e-4, quotes.spreads.shape)
    errors[random.random(errors.shape) < 0.1] = np.nan
    errors[:, quotes.index.anchor] = 0
    return replace(
        quotes,
        spreads=quotes.spreads + errors,
        lengths=quotes.lengths * random.integers(1, 4, len(quotes.lengths)),
        counted=random.random(len(quotes.lengths)) < 0.9,
    )


@pytest.mark.parametrize("economy", [TWO, THREE])
def test_the_filter_agrees_with_the_plain_one(economy):
    quotes = roughened(simulated(economy)[0])
    densities, beliefs = plain_filter(
        quotes.anchor_spreads,
        quotes.lengths,
        quotes.defaults,
        economy.switching,
        economy.intensities,
        economy.signal,
    )
    filtered = run_filter(quotes, economy)
    assert quotes.defaults[-1] > 2
    assert filtered.log_likelihood == pytest.approx(densities[quotes.counted].sum(), abs=1e-6)
    np.testing.assert_allclose(filtered.beliefs, beliefs, atol=1e-9)


@pytest.mark.parametrize("index", [FIVE_YEARS, CURVE])
def test_the_density_of_a_quote_integrates_to_one(index):
    quotes = simulated(THREE, index, steps=1, length=0.5)[0]
    floor, ceiling = index.regime_spreads(THREE)[[0, -1], index.anchor]
    grid = np.linspace(floor, ceiling, 502)[1:-1]

    def density(spread):
        spreads = quotes.spreads.copy()
        spreads[1, index.anchor] = spread
        return np.exp(run_filter(replace(quotes, spreads=spreads), THREE).log_likelihood)

    assert sum(map(density, grid)) * (grid[1] - grid[0]) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("index", [FIVE_YEARS, CURVE, replace(CURVE, anchor=0)])
def test_the_gradient_is_the_slope_of_the_log_likelihood(index):
    quotes, space = roughened(simulated(THREE, index)[0]), Space(3, {})
    values = np.array([0.25, 0.55, 0.45, 0.6, 0.0015, 0.022, 0.1, 0.45])

    def height(moved):
        return log_likelihood(quotes, space.economy(moved))

    reached, gradient = with_gradient(quotes, space.economy(values))
    steps = np.diag(1e-5 * values)
    slopes = [(height(values + step) - height(values - step)) / (2 * step.sum()) for step in steps]
    assert reached == height(values)
    np.testing.assert_allclose(space.slope(gradient), slopes, rtol=1e-5)


def test_pricing_errors_are_gaussian_but_for_blanks_and_each_first_quote():
    exact = simulated(TWO, CURVE, steps=2)[0]
    errors = 1e-4 * np.array([[np.nan, 0, 9, 9], [9, 0, np.nan, 1], [2, 0, -3, 4]])
    quotes = replace(exact, spreads=exact.spreads + errors)
    found = mispricing(quotes, run_filter(quotes, TWO), 1e-4 * np.array([1, 0, 2, 3]))
    expected = norm.logpdf([2e-4, -3e-4, 1e-4, 4e-4], scale=[1e-4, 2e-4, 3e-4, 3e-4]).sum()
    assert found.log_likelihood == pytest.approx(expected, abs=1e-6)


def test_the_filter_stops_at_the_first_spread_out_of_range():
    quotes = simulated(TWO)[0]
    quotes.spreads[[7, 20]] = 0.5
    filtered = run_filter(quotes, TWO)
    assert (filtered.rows_repriced, filtered.log_likelihood) == (7, -np.inf)


def test_the_filter_follows_leaps_between_the_ends_of_the_range():
    floor, ceiling = FIVE_YEARS.regime_spreads(THREE)[[0, -1], 0]
    spreads = np.array([floor, ceiling * (1 - 1e-9), floor * (1 + 1e-9), 0.05])[:, None]
    quotes = Quotes(FIVE_YEARS, spreads, np.full(3, 0.004), np.zeros(4), np.ones(3, bool))
    filtered = run_filter(quotes, THREE)
    repriced = FIVE_YEARS.spreads(filtered.beliefs @ filtered.survival.T)
    np.testing.assert_allclose(repriced, spreads, rtol=1e-10)
    assert np.isfinite(residuals(quotes, THREE, filtered)).all()


def test_residuals_of_simulated_spreads_are_standard_normal_and_rise_with_the_spread():
    quotes = simulated(TWO, steps=20_000, length=1 / 500)[0]
    noise = residuals(quotes, TWO, run_filter(quotes, TWO))
    assert kstest(noise, "norm").pvalue > 0.01
    assert np.mean((noise > 0) == (np.diff(quotes.anchor_spreads) > 0)) > 0.9


def test_smoothing_sums_over_every_path_of_the_chain():
    quotes = simulated(THREE, steps=3, length=0.5)[0]
    filtered = run_filter(quotes, THREE)
    moves, expected = filtered.moves[0][quotes.steps.kinds], np.zeros((4, 3))
    for path in map(np.array, product(range(3), repeat=4)):
        signals = norm.pdf(filtered.signals[1:], THREE.signal_drifts[path[1:]] * 0.5, 0.5**0.5)
        chance = filtered.beliefs[0, path[0]] * moves[range(3), path[:-1], path[1:]].prod()
        expected[range(4), path] += chance * signals.prod()
    smoothed = smooth(filtered.beliefs, filtered.moves[0], quotes.steps.kinds)
    np.testing.assert_allclose(smoothed, expected / expected[0].sum(), rtol=1e-10)


def test_the_papers_euler_step_approaches_the_filter_on_short_steps():
    quotes = simulated(TWO, steps=50_000, length=1e-4)[0]
    euler = implied_noise(quotes, TWO)
    gaps = abs(euler.residuals(TWO.signal) - residuals(quotes, TWO, run_filter(quotes, TWO)))
    assert quotes.defaults[-1] > 2
    assert np.median(gaps) < 0.005
    assert euler.best_signal == pytest.approx(TWO.signal, rel=0.01)
