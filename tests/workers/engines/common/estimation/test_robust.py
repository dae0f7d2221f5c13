import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from workers.engines.common.estimation.estimates import Parameter, from_information
from workers.engines.common.estimation.robust import cosine_std_errors, robust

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


@pytest.mark.parametrize("steps", [2, 4, 5, 252, 100_000])
def test_the_cosine_errors_are_those_of_the_formula(steps):
    influence, count = np.random.default_rng(1).normal(size=(steps, 3)), min(4, steps - 1)
    angles = np.pi * np.outer(np.arange(1, count + 1), np.arange(steps) + 0.5) / steps
    variance = 2 * ((np.cos(angles) @ influence) ** 2).mean(axis=0)
    expected = np.sqrt(variance) * stats.t.ppf(0.975, count) / stats.norm.ppf(0.975)
    assert cosine_std_errors(influence) == pytest.approx(expected, rel=1e-9)
