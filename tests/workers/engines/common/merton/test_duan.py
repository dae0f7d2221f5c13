import numpy as np
import pytest

from tests.workers.engines.structural import reference
from workers.engines.common.estimation.maximise import maximise
from workers.engines.common.merton.duan import duan_log_likelihood, fit_duan
from workers.engines.common.merton.firm import DRIFT, VOLATILITY
from workers.engines.structural.process import Process


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.97])
def test_the_likelihood_is_that_of_the_slow_version(barrier_ratio):
    firm = reference.simulated_firm(barrier_ratio=barrier_ratio)
    expected = reference.duan_log_likelihood(firm, 0.02, 0.1)
    assert duan_log_likelihood(firm, Process.constant(0.02, 0.1).motion(firm)) == pytest.approx(
        expected, abs=1e-6
    )


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.97])
def test_the_profile_search_agrees_with_a_search_over_both_parameters(barrier_ratio):
    firm = reference.simulated_firm(barrier_ratio=barrier_ratio)
    fitted = fit_duan(firm)
    expected = maximise(
        lambda values: duan_log_likelihood(firm, Process.constant(*values).motion(firm)),
        (DRIFT, VOLATILITY),
        [np.array([0.0, 0.2])],
    )
    assert fitted.converged
    assert fitted.log_likelihood == pytest.approx(expected.log_likelihood, abs=1e-7)
    assert fitted.estimates.values == pytest.approx(expected.values, abs=1e-5)
    covariance = expected.estimates.covariance
    assert fitted.estimates.covariance == pytest.approx(covariance, rel=2e-3, abs=5e-8)
