from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import skew

from benchmarks.peers.joint_default import terminal_law
from tests.workers.engines.joint_default.cases import INDUSTRY, PARAMETERS, simulated, state_of
from workers.engines.joint_default.cds.regression import expected_assets
from workers.engines.joint_default.defaults.probabilities import integrate_counts
from workers.engines.joint_default.defaults.scenarios import Scenarios, draw_scenarios
from workers.engines.joint_default.forecast import forecast
from workers.engines.joint_default.shocks import draw_noise
from workers.engines.joint_default.simulation import draw_paths

LAW = forecast(INDUSTRY, state_of(np.array([0.12, 0.15, 0.12])), 0.03, 1.0)


@pytest.mark.parametrize(("jump_rate", "skewness"), [(None, 0), (2.0, 1.5)])
def test_jumps_have_the_moments_of_their_approximation_but_are_skewed(jump_rate, skewness):
    decay = np.array([0.0, 1.0, 4.0])
    noise = draw_noise(decay, 1.0, 400_000, jump_rate, np.random.default_rng(1))
    both = np.maximum(decay[:, None] + decay, 1e-9)
    np.testing.assert_allclose(noise.mean(axis=0), 0, atol=0.005)
    np.testing.assert_allclose(np.cov(noise.T), -np.expm1(-both) / both, rtol=0.02)
    assert skew(noise[:, 0]) == pytest.approx(skewness, abs=0.05)


def test_rare_jumps_fatten_the_tail_and_frequent_ones_do_not():
    gaussian = integrate_counts(LAW)
    rare = draw_scenarios(LAW, 100_000, 1.0, np.random.default_rng(1)).counts()
    frequent = draw_scenarios(LAW, 10_000, 500.0, np.random.default_rng(1)).counts()
    assert rare.all_default > 3 * gaussian.all_default
    assert frequent.any_default == pytest.approx(gaussian.any_default, abs=3 * frequent.any_error)


@pytest.mark.parametrize("jump_rate", [None, 5.0])
def test_paths_end_in_the_law_of_the_forecast(jump_rate):
    random, state = np.random.default_rng(3), state_of(np.full(3, 0.2), 1.5)
    paths = [draw_paths(INDUSTRY, state, 0.03, 4, 0.25, jump_rate, random) for _ in range(1500)]
    ends = np.array([np.log(path.asset_value[-1] / path.panel.debt[-1]) for path in paths])
    law = forecast(INDUSTRY, state, 0.03, 1.0)
    std = np.sqrt(terminal_law(PARAMETERS, np.zeros(3), 1.0)[1].diagonal())
    np.testing.assert_allclose(ends.mean(axis=0) / std, -law.limits, atol=0.08)
    np.testing.assert_allclose(np.cov((ends / std).T), law.correlation, atol=0.11)
    expected = expected_assets(paths[0].panel, replace(INDUSTRY, initial_levels=np.full(3, 1.5)))
    np.testing.assert_allclose(
        np.mean([path.asset_value for path in paths], axis=0), expected, rtol=0.006
    )


def test_simulated_equity_inverts_to_the_simulated_assets():
    paths = simulated(50, jump_rate=3.0)
    implied = paths.panel.assets(INDUSTRY.pricing_volatility).logs
    np.testing.assert_allclose(np.exp(implied), paths.asset_value, rtol=1e-10)


def test_shares_of_expected_shortfall_split_the_ties_at_the_value_at_risk():
    # The losses 0.1 + 0.2 and 0.3 differ in the last bit, and still tie.
    defaults = [[1, 1, 1]] + [[1, 1, 0]] + [[0, 0, 1]] * 3 + [[0, 0, 0]] * 5
    scenarios = Scenarios(np.packbits(defaults, axis=1), 3)
    loss, shares = scenarios.loss(np.array([0.1, 0.2, 0.3]), [0.8])
    assert loss.value_at_risk[0] == 0.3
    assert loss.expected_shortfall[0] == pytest.approx(0.45)
    np.testing.assert_allclose(shares.expected_shortfall[0], [0.0625, 0.125, 0.2625])


def test_the_sampling_error_of_a_share_matches_its_spread():
    random, severities = np.random.default_rng(2), np.array([1.0, 1.0, 2.5])
    runs = [draw_scenarios(LAW, 5000, None, random).loss(severities, [0.9])[1] for _ in range(300)]
    spread = np.std([run.expected_shortfall for run in runs], axis=0)
    np.testing.assert_allclose(np.mean([run.std_error for run in runs], axis=0), spread, rtol=0.15)
