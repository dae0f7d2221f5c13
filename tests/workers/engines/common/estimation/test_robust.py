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


def test_scores_that_offset_those_of_an_unidentified_estimate_widen_nothing_much():
    random = np.random.default_rng(1)
    scores = random.standard_normal((400, 1)) + 0.01 * random.standard_normal((400, 2))
    parameters = [*MEAN, Parameter("rate", 0.0, log=True)]
    plain = from_information(parameters, np.array([1.0, 0.01]), scores.T @ scores)
    assert plain.identified.tolist() == [True, False]
    assert robust(plain, parameters, scores).std_errors[0] < 3 * plain.std_errors[0]
