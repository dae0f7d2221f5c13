import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm
from scipy.stats import poisson

from workers.engines.common.regimes import markov

GENERATOR = np.array([[-0.7, 0.5, 0.2], [1.0, -1.5, 0.5], [0.1, 2.0, -2.1]])


def test_rates_and_their_names_go_row_by_row():
    moves = markov.allowed_moves(3)
    assert markov.rate_names(moves) == ["q12", "q13", "q21", "q23", "q31", "q32"]
    assert_allclose(markov.generator_from(GENERATOR[moves], moves, 3), GENERATOR)
    neighbours = markov.allowed_moves(3, neighbours_only=True)
    assert markov.rate_names(neighbours) == ["q12", "q21", "q23", "q32"]


@pytest.mark.parametrize(
    "generator",
    [
        GENERATOR,
        [[0.0]],
        [[0, 0], [0, 0]],
        [[-1, 1], [0, 0]],
        [[-1, 1, 0], [2, -3, 1], [0, 4, -4]],
        [[0, 0, 0, 0, 0], [1, -4, 3, 0, 0], [0, 1, -2, 1, 0], [0, 0, 0, -2, 2], [0, 0, 0, 1, -1]],
    ],
)
def test_the_stationary_law_is_the_limit_from_a_uniform_start(generator):
    generator = np.array(generator, dtype=float)
    limit = expm(generator * 200).mean(axis=0)
    assert_allclose(markov.stationary_law(generator), limit, atol=1e-12)


def test_the_stationary_law_keeps_the_digits_of_a_rare_state():
    law = markov.stationary_law(np.array([[-1e4, 1e4], [1e-90, -1e-90]]))
    assert_allclose(law, [1e-94, 1.0], rtol=1e-12)
    assert_allclose(markov.stationary_law(np.array([[-5e-324, 5e-324], [0, 0]])), [0, 1])


@pytest.mark.parametrize("time", [0.0, 1e-9, 0.3, 40.0])
@pytest.mark.parametrize("decay", [(0, 0, 0), (0.5, 3, 9)])
def test_the_exponential_agrees_with_scipy(time, decay):
    generator = GENERATOR - np.diag(decay)
    assert_allclose(markov.exponential(generator, time), expm(generator * time), rtol=1e-11)


def test_the_exponential_keeps_the_digits_of_a_tiny_entry():
    births = np.eye(20, k=1) - np.eye(20)
    assert_allclose(markov.exponential(births, 0.01)[0], poisson.pmf(range(20), 0.01), rtol=1e-12)


def test_a_simulated_path_has_the_law_of_the_chain():
    random = np.random.default_rng(1)
    start = np.array([0.0, 0.0, 1.0])
    ends = [markov.simulate_chain(GENERATOR, start, 1.0, random).at(0.8) for _ in range(4000)]
    assert_allclose(np.bincount(ends) / 4000, start @ expm(GENERATOR * 0.8), atol=0.025)


def test_a_path_stays_in_an_absorbing_state():
    generator = np.array([[-50.0, 50.0], [0.0, 0.0]])
    path = markov.simulate_chain(generator, np.array([1.0, 0.0]), 9.0, np.random.default_rng(1))
    assert path.states.tolist() == [0, 1]
