import numpy as np
from scipy.signal import lfilter

from workers.engines.common.estimation.estimates import Parameter, from_information
from workers.engines.common.estimation.robust import robust

MEAN = [Parameter("mean")]


def test_the_interval_of_a_mean_holds_under_dependence_and_is_never_narrower():
    random, covered = np.random.default_rng(1), []
    for _ in range(1000):
        sample = lfilter([0.6], [1, -0.8], random.standard_normal(250))
        plain = from_information(MEAN, sample.mean(keepdims=True), np.array([[250.0]]))
        wide = robust(plain, MEAN, (sample - sample.mean())[:, None])
        assert wide.lower <= plain.lower < plain.upper <= wide.upper
        np.testing.assert_allclose(wide.upper - wide.values, 1.959964 * wide.std_errors, rtol=1e-6)
        covered.append([one.lower[0] < 0 < one.upper[0] for one in (plain, wide)])
    plain, wide = np.mean(covered, axis=0)
    assert plain < 0.55
    assert 0.93 < wide < 0.97
