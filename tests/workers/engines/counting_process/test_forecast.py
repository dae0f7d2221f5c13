import numpy as np
from numpy.testing import assert_allclose

from workers.engines.common.regimes.markov import simulate_chain
from workers.engines.counting_process.forecast import event_probabilities, expected_counts
from workers.engines.counting_process.simulation import draw_events

SWITCHING = np.array([[-0.5, 0.5], [1.5, -1.5]])
INTENSITIES = np.array([[0.1, 0.4], [1.5, 0.2]])
BELIEF = np.array([0.2, 0.8])


def test_the_forecast_agrees_with_simulation():
    random, counts = np.random.default_rng(1), []
    for _ in range(4000):
        path = simulate_chain(SWITCHING, BELIEF, 2.0, random)
        types = draw_events(path.times, 2.0, INTENSITIES[path.states], random)[1]
        counts.append(np.bincount(types, minlength=2))
    for forecast, drawn in ((expected_counts, counts), (event_probabilities, np.sign(counts))):
        errors = forecast(SWITCHING, INTENSITIES, BELIEF, 2.0) - np.mean(drawn, axis=0)
        assert (np.abs(errors) < 3 * np.std(drawn, axis=0) / 4000**0.5).all()


def test_a_remote_chance_keeps_its_digits_and_a_certain_one_is_1():
    rare = INTENSITIES * 1e-20
    chances = event_probabilities(SWITCHING, rare, BELIEF, 2.0)
    assert_allclose(chances, expected_counts(SWITCHING, rare, BELIEF, 2.0), rtol=1e-12)
    assert_allclose(event_probabilities(SWITCHING, INTENSITIES * 1e25, BELIEF, 2.0), 1)
