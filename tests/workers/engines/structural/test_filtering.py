from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.workers.engines.structural.reference import dense_filter, simulated_firm
from workers.engines.common.control import EngineError
from workers.engines.common.merton.duan import duan_log_likelihood
from workers.engines.structural.filtering import (
    filter_log_likelihood,
    filter_posterior,
    log_survival,
)
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process
from workers.engines.structural.simulation import simulate_firm

ROWS = 16


def near_barrier(noise=0.1, debt=None):
    """A firm that starts two steps' deviations from its barrier."""
    terms = replace(simulated_firm(ROWS), barrier_ratio=1.0)
    terms = terms if debt is None else replace(terms, debt=np.full(ROWS, debt))
    process = Process.constant(-0.1, 0.08, noise)
    return simulate_firm(terms, process, 98.5, np.random.default_rng(1), surviving=True).firm


def with_equity(firm, rows, factor):
    equity = firm.equity.copy()
    equity[rows] *= factor
    return replace(firm, equity=equity)


CASES = {
    "merton": (lambda: simulated_firm(ROWS, noise=0.1), 0.1),
    "loud": (lambda: simulated_firm(ROWS, noise=0.3), 0.3),
    "barrier": (near_barrier, 0.1),
    "blanks": (lambda: with_equity(near_barrier(), [3, 4, 5, 9, 14, 15], np.nan), 0.1),
    "crash": (lambda: with_equity(simulated_firm(ROWS, noise=0.1), slice(8, None), 0.06), 0.1),
    "leap": (lambda: with_equity(simulated_firm(ROWS, noise=0.1), slice(8, None), 5), 0.1),
}


@cache
def case(name):
    firm, noise = CASES[name][0](), CASES[name][1]
    nodes, highest = (800, 115) if firm.barrier_ratio else (400, 150)
    dense = dense_filter(firm, 0.04, 0.08, noise, nodes=nodes, highest=highest)
    return firm, Process.constant(0.04, 0.08, noise), dense


@pytest.mark.parametrize("name", CASES)
def test_the_likelihood_is_that_of_one_dense_grid(name):
    firm, process, dense = case(name)
    assert filter_log_likelihood(firm, process) == pytest.approx(dense.log_likelihood, abs=1e-5)
    assert filter_posterior(firm, process).error < 1e-5


@pytest.mark.parametrize("name", ["merton", "barrier", "blanks"])
@pytest.mark.parametrize("law", ["filtered", "smoothed"])
def test_means_and_bands_are_those_of_one_dense_grid(name, law):
    firm, process, dense = case(name)
    belief, weights = getattr(filter_posterior(firm, process), law), getattr(dense, law)
    means = np.add.reduceat(belief.weights * belief.covers, belief.starts[:-1])
    assert means == pytest.approx(weights @ dense.cover, abs=1e-6)
    edges = dense.cover + (dense.cover[1] - dense.cover[0]) / 2
    for level, found in ((0.025, belief.lower), (0.975, belief.upper)):
        reached = [np.interp(x, edges, row.cumsum()) for x, row in zip(found, weights, strict=True)]
        assert np.abs(np.subtract(reached, level)).max() < 2e-3


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.97])
def test_both_filters_meet_duans_likelihood_as_noise_vanishes(barrier_ratio):
    firm = simulated_firm(barrier_ratio=barrier_ratio)
    duan = duan_log_likelihood(firm, Process.constant(0.04, 0.08).motion(firm))
    for noise in (1e-5, 1e-6, 1e-8, 0.0):
        process = Process.constant(0.04, 0.08, noise)
        assert filter_log_likelihood(firm, process) == pytest.approx(duan, abs=2e-6)
        assert smooth(firm, process).log_likelihood == pytest.approx(duan, abs=2e-6)


def test_without_noise_a_blank_is_one_longer_step():
    firm = with_equity(simulated_firm(), [5, 6, 7, 30], np.nan)
    seen = firm.take(firm.observed)
    duan = duan_log_likelihood(seen, Process.constant(0.04, 0.08).motion(seen))
    found = filter_log_likelihood(firm, Process.constant(0.04, 0.08))
    assert found == pytest.approx(duan, abs=1e-6)


def test_the_kalman_smoother_is_close_to_the_exact_one_and_has_no_bias():
    firm, process, dense = case("merton")
    kalman = smooth(firm, process)
    for mean, variance, weights in (
        (kalman.filtered_mean, kalman.filtered_variance, dense.filtered),
        (kalman.mean, kalman.variance, dense.smoothed),
    ):
        exact = weights @ dense.cover
        assert variance == pytest.approx(weights @ dense.cover**2 - exact**2, rel=0.15)
        # The most likely value lies about 0.06 standard deviations below the mean.
        assert np.mean((mean - exact) / np.sqrt(variance)) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("debt", [97.0, None])
def test_the_chance_of_survival_is_that_of_one_dense_grid(debt):
    firm = near_barrier(debt=debt)
    expected = dense_filter(firm, -0.1, 0.08, 0.1, nodes=800, highest=115).log_survival
    assert expected < -1
    found = log_survival(firm, Process.constant(-0.1, 0.08, 0.1))
    assert found == pytest.approx(expected, abs=2e-5)


def test_a_chance_of_survival_that_the_nodes_cannot_hold_is_refused():
    with pytest.raises(EngineError, match="survives only if"):
        log_survival(near_barrier(), Process.constant(-50, 0.08, 0.1))


def test_a_volatility_too_small_to_resolve_is_refused():
    with pytest.raises(EngineError, match="cannot resolve"):
        filter_log_likelihood(simulated_firm(noise=0.1), Process.constant(0.04, 1e-7, 1.0))
