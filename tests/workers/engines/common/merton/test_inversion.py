import numpy as np
import pytest

from workers.engines.common.merton.inversion import implied_steps
from workers.engines.common.merton.pricing import log_equities


@pytest.mark.parametrize("deviation", [1e-4, 0.004, 0.04, 0.4, 4.0])
@pytest.mark.parametrize("middle", [-9.0, -2.5, 1.0])
@pytest.mark.parametrize("width", [1e-9, 0.5, 4.0])
def test_a_long_series_is_inverted_to_rounding(deviation, middle, width):
    random = np.random.default_rng(0)
    log_equity, carry = middle + width * random.uniform(-0.5, 0.5, 250), random.uniform(0, 0.1, 250)
    shift, terms = 0.2 * (np.arange(250) % 50 == 7), (carry, np.full(250, deviation), -np.inf)
    cover, arrival, elasticity = implied_steps(log_equity, shift, *terms)
    assert log_equities(cover, *terms)[0] == pytest.approx(log_equity, abs=1e-10)
    before, slope = log_equities(arrival, *terms)
    assert before == pytest.approx(log_equity - shift, abs=1e-10)
    assert elasticity == pytest.approx(slope, rel=1e-8)
