import numpy as np
import pytest

from workers.engines.common.control import EngineError
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.common.estimation.maximise import maximise

SAMPLE = np.random.default_rng(1).normal(3.0, 0.02, 400)
NORMAL = [Parameter("mean"), Parameter("std", 1e-6, log=True)]


def normal(values):
    mean, std = values
    return -len(SAMPLE) * np.log(std) - ((SAMPLE - mean) ** 2).sum() / (2 * std**2)


def normal_with_gradient(values):
    mean, std = values
    scaled = (SAMPLE - mean) / std
    return normal(values), np.array([scaled.sum(), (scaled**2 - 1).sum()]) / std


@pytest.mark.parametrize("with_gradient", [None, normal_with_gradient])
def test_a_normal_sample_gives_the_textbook_estimates_and_errors(with_gradient):
    optimum = maximise(normal, NORMAL, [[0.0, 1.0]], with_gradient=with_gradient)
    assert optimum.converged
    np.testing.assert_allclose(optimum.values, [SAMPLE.mean(), SAMPLE.std()], rtol=1e-6)
    errors = SAMPLE.std() / np.sqrt([400, 800])
    np.testing.assert_allclose(optimum.estimates.std_errors, errors, rtol=1e-4)


def test_the_best_of_several_peaks_wins():
    def peaks(x):
        return np.logaddexp(-((x[0] + 3) ** 2), 1 - (x[0] - 3) ** 2)

    starts = [[-4.0], [-2.0], [2.0], [-3.0]]
    optimum = maximise(peaks, [Parameter("x")], starts, scout_iterations=3, finalists=1)
    assert optimum.values[0] == pytest.approx(3, abs=1e-5)


def test_a_rate_that_fades_away_ends_on_its_bound_without_a_standard_error():
    parameters = [Parameter("rate", 1e-9, log=True), Parameter("x")]
    optimum = maximise(lambda v: -v[0] - (v[1] - 1) ** 2, parameters, [[1.0, 0.0]])
    assert optimum.converged
    assert optimum.estimates.at_bound.tolist() == [True, False]
    np.testing.assert_allclose(optimum.estimates.std_errors, [np.nan, 0.5**0.5], rtol=1e-6)


def test_parameters_that_only_enter_as_a_sum_are_not_identified():
    parameters = [Parameter(name) for name in "abc"]
    optimum = maximise(lambda v: -((v[0] + v[1] - 1) ** 2) - v[2] ** 2, parameters, [[0, 0, 1]])
    assert optimum.estimates.identified.tolist() == [False, False, True]


def test_a_saddle_is_not_a_verified_optimum():
    def saddle(v):
        return v[0] ** 2 - v[1] ** 2

    optimum = maximise(saddle, [Parameter("a"), Parameter("b")], [[0.0, 0.0]])
    assert not optimum.converged


def test_the_climb_steps_back_from_an_infeasible_region():
    def walled(v):
        return -100 * (v[0] - 0.5) ** 2 if v[0] < 0.6 else np.nan

    assert maximise(walled, [Parameter("x")], [[0.0]]).values[0] == pytest.approx(0.5, abs=1e-6)


def test_no_feasible_start_is_an_error():
    with pytest.raises(EngineError, match="every starting value"):
        maximise(lambda v: -np.inf, [Parameter("x")], [[0.0]])


def test_the_delta_method_gives_the_error_of_a_variance():
    estimates = maximise(normal, NORMAL, [[0.0, 1.0]]).estimates
    variance = estimates.propagate(lambda v: v[1:] ** 2)
    assert variance[0, 0] == pytest.approx(2 * SAMPLE.var() ** 2 / 400, rel=1e-3)


def test_a_parameter_with_no_effect_at_all_is_not_identified():
    parameters = [Parameter("used"), Parameter("unused")]
    optimum = maximise(lambda values: -(float(values[0] - 1) ** 2), parameters, [np.zeros(2)])
    assert optimum.converged
    assert optimum.estimates.identified.tolist() == [True, False]
