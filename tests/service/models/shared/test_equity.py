import numpy as np
import pytest

from service.models.shared.equity import may_be_stale, staleness


@pytest.mark.parametrize("dated", [True, False])
def test_the_screen_of_many_firms_misses_no_stale_one(dated):
    random, firms = np.random.default_rng(1), []
    for _ in range(400):
        rows = random.integers(2, 80)
        days = random.integers(1, 4, rows).cumsum()
        equity, first = 1 + random.random(rows), random.integers(rows)
        equity[first : first + random.integers(12)] = 1.5
        moments = np.append(days, days[-1] + random.integers(16))
        moments = moments.astype("datetime64[D]") if dated else moments / 365.25
        firms.append((equity, moments[:-1], moments[-1]))
    equity, moments, ends = zip(*firms, strict=True)
    starts = np.cumsum([0, *map(len, equity[:-1])])
    screened = may_be_stale(np.concatenate(equity), np.concatenate(moments), starts, np.array(ends))
    stale = np.array([bool(staleness(*firm)) for firm in firms])
    assert screened[stale].all()
    assert 50 < stale.sum() <= screened.sum() < 250
