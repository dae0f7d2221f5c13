import numpy as np
import pytest
from numpy.testing import assert_allclose

from workers.engines.counting_process.filtering import run_filter
from workers.engines.counting_process.record import Record, count_events
from workers.engines.counting_process.scores import regime_scores
from workers.engines.counting_process.space import Space
from workers.engines.counting_process.structures import Free


@pytest.mark.parametrize("regimes", [2, 3])
@pytest.mark.parametrize("by_interval", [False, True])
def test_the_periods_scores_add_up_to_the_gradient(regimes, by_interval):
    random = np.random.default_rng(1)
    counts = count_events(np.arange(1, 90), random.integers(0, 2, 89), np.ones(89), (90, 2))
    steps, exposure = np.append(0, random.exponential(0.1, 89)), random.uniform(1, 3, (90, 2))
    record = Record(steps, exposure, np.arange(2), counts, by_interval=by_interval)
    space = Space(Free(regimes, ["a", "b"], np.ones(2)), 0.01, np.ones(2), None)
    values = random.uniform(0.5, 4, len(space.parameters))
    above, below = (
        np.array(
            [run_filter(record, space.regimes(values + s))[0] for s in step * np.eye(len(values))]
        )
        for step in (1e-6, -1e-6)
    )
    scores = regime_scores(record, space, values)
    assert len(scores) > 20
    assert_allclose(scores.sum(axis=0), (above - below) / 2e-6, atol=1e-6)
