import numpy as np
import pytest
from scipy.stats import binom

from benchmarks.peers.cds_index import plain_default_count
from tests.workers.engines.cds_index.cases import THREE, TWO, simulated
from workers.engines.cds_index.default_count import default_count, portfolio_loss
from workers.engines.cds_index.economy import Economy
from workers.engines.common.control import EngineError
from workers.engines.common.regimes.markov import stationary_law

BELIEF = np.array([0.6, 0.3, 0.1])


def test_the_law_is_that_of_the_chain_of_count_and_regime():
    expected = plain_default_count(THREE.switching, THREE.intensities, BELIEF, 40, 5)
    np.testing.assert_allclose(default_count(THREE, BELIEF, 40, 5), expected, atol=1e-13)


def test_without_switching_the_law_is_a_binomial_mixture_far_into_the_tail():
    frozen = Economy(np.zeros((3, 3)), THREE.intensities, 0.5)
    expected = binom.pmf(np.arange(126)[:, None], 125, -np.expm1(-THREE.intensities)) @ BELIEF
    assert expected[-1] < 1e-130
    np.testing.assert_allclose(default_count(frozen, BELIEF, 125, 1), expected, rtol=1e-10)


def test_simulated_defaults_have_that_law_and_beliefs_are_the_odds_of_the_regime():
    paths = [simulated(TWO, steps=52, seed=seed)[1] for seed in range(1500)]
    law = default_count(TWO, stationary_law(TWO.switching), 125, 1)[:6]
    seen = np.bincount([path.defaults[-1] for path in paths])[:6] / len(paths)
    assert (abs(seen - law) < 3.5 * np.sqrt(law * (1 - law) / len(paths))).all()

    beliefs = np.array([path.beliefs[-1, 1] for path in paths])
    stressed = np.array([path.regimes[-1] for path in paths])
    for chosen in (beliefs < 0.2, beliefs > 0.5):
        misses = (stressed - beliefs)[chosen]
        assert abs(misses.mean()) < 3.5 * misses.std() / np.sqrt(len(misses))


def test_a_strong_signal_on_long_steps_keeps_beliefs_between_zero_and_one():
    loud = Economy(THREE.switching, THREE.intensities, 50)
    beliefs = simulated(loud, length=0.25)[1].beliefs
    assert 0 <= beliefs.min() <= beliefs.max() <= 1
    np.testing.assert_allclose(beliefs.sum(axis=1), 1, rtol=1e-14)


def test_unequal_losses_fall_on_every_choice_of_names_alike():
    law, random = np.array([0.4, 0.3, 0.2, 0.1]), np.random.default_rng(0)
    loss = portfolio_loss(law, np.array([1.0, 2, 4]), [0.95], 200_000, random)
    expected = [law[n] / (3 if 0 < n < 3 else 1) for n in map(int.bit_count, range(8))]
    np.testing.assert_allclose(loss.probabilities, expected, atol=0.004)
    assert loss.expected_loss_std_error > 0


def test_a_law_that_would_take_hours_is_refused():
    fierce = Economy(TWO.switching, np.array([1.0, 100]), 0.5)
    with pytest.raises(EngineError, match="Shorten `horizon`"):
        default_count(fierce, np.array([0.5, 0.5]), 5000, 100)
