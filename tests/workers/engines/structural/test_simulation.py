import numpy as np
import pytest
from scipy.special import ndtr

from workers.engines.common.control import EngineError
from workers.engines.common.merton.firm import Firm
from workers.engines.structural.process import Process
from workers.engines.structural.simulation import simulate_firm

ONES = np.ones(3)
TERMS = Firm(np.array([0, 0.5, 1]), np.nan * ONES, 100 * ONES, 0.03 * ONES, ONES, 0.0, 0.9)


def test_firms_default_as_often_as_first_passage_says_even_with_two_steps():
    random, process = np.random.default_rng(0), Process.constant(0.02, 0.2)
    defaults = [simulate_firm(TERMS, process, 105, random).default_time for _ in range(3000)]
    # The log assets have no drift, so the reflection principle doubles the chance of ending below.
    expected = 2 * ndtr(-np.log(105 / 90) / 0.2)
    assert 1 - defaults.count(None) / 3000 == pytest.approx(expected, abs=0.03)


def test_a_survivor_is_drawn_on_request_or_refused_if_there_is_none():
    random = np.random.default_rng(0)
    history = simulate_firm(TERMS, Process.constant(-0.2, 0.2), 95, random, surviving=True)
    assert history.default_time is None and len(history.assets) == 3
    with pytest.raises(EngineError, match="touched the barrier"):
        simulate_firm(TERMS, Process.constant(-5, 0.1), 95, random, surviving=True)
