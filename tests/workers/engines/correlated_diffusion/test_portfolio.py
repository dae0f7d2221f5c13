from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom

from tests.workers.engines.correlated_diffusion.reference import PROCESS
from workers.engines.correlated_diffusion.passage import passage_probabilities
from workers.engines.correlated_diffusion.portfolio import simulate_defaults
from workers.engines.correlated_diffusion.process import Process

SCENARIOS = 40_000


def draw(process, starts, steps, scenarios=SCENARIOS):
    return simulate_defaults(
        process,
        starts,
        3.5,
        2.0 ** np.arange(len(starts)),
        horizon=1.0,
        steps=steps,
        scenarios=scenarios,
        random=np.random.default_rng(steps),
    )


@pytest.mark.parametrize(
    ("process", "steps"),
    [
        (Process(drift=0.3, volatility=1.0, correlation=0.5), 1),
        (PROCESS, 12),
        (replace(PROCESS, correlation=-1 / 3), 12),
    ],
)
def test_each_name_defaults_as_often_as_in_continuous_time(process, steps):
    starts = np.array([3.0, 3.6, 4.2, 5.0])
    losses = draw(process, starts, steps).losses.astype(int)
    shares = np.array([np.mean(losses >> name & 1) for name in range(4)])
    exact = passage_probabilities(process, starts, 3.5, np.ones(1))[0][:, 0]
    assert np.all(np.abs(shares - exact) <= 3.5 * np.sqrt(exact * (1 - exact) / SCENARIOS))


def test_independent_names_default_binomially():
    process, starts = replace(PROCESS, correlation=0.0), np.full(5, 4.0)
    exact = binom.pmf(range(6), 5, passage_probabilities(process, starts, 3.5, np.ones(1))[0][0, 0])
    shares = np.bincount(draw(process, starts, 12).defaults, minlength=6) / SCENARIOS
    assert np.all(np.abs(shares - exact) < 3.5 * np.sqrt(exact / SCENARIOS))


def test_names_that_move_as_one_default_as_one_between_steps_too():
    defaults = draw(replace(PROCESS, correlation=1.0), np.full(5, 4.0), 4).defaults
    assert set(defaults) == {0, 5}


def test_the_chance_that_all_default_does_not_need_fine_steps():
    process, starts = replace(PROCESS, correlation=0.7), np.full(4, 4.0)
    coarse, fine = (np.mean(draw(process, starts, steps).defaults == 4) for steps in (24, 200))
    assert coarse == pytest.approx(fine, abs=3 * np.sqrt(2 * fine / SCENARIOS))
