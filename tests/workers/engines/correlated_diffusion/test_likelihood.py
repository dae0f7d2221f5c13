from dataclasses import replace

import numpy as np
import pytest

from tests.workers.engines.correlated_diffusion.reference import (
    PROCESS,
    dense_log_densities,
    drawn_panel,
    jacobian,
)
from workers.engines.correlated_diffusion.likelihood import log_likelihood, scores_and_information
from workers.engines.correlated_diffusion.panel import sum_intervals
from workers.engines.correlated_diffusion.process import Process


@pytest.mark.parametrize("lag", [1, 3])
@pytest.mark.parametrize(
    "process",
    [
        PROCESS,
        replace(PROCESS, correlation=-0.19),
        Process(drift=0.4, volatility=2.0, correlation=0.9),
        Process(volatility=0.7, correlation=0.0),
    ],
)
def test_an_unbalanced_uneven_panel_has_the_dense_gaussian_likelihood(process, lag):
    panel = drawn_panel(holes=0.3, uneven=True)
    panel.values[10] = np.nan
    expected = dense_log_densities(panel, process, lag).sum()
    assert log_likelihood(sum_intervals(panel, lag), process) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("speed", [0.0, 2e-3, 0.8])
def test_scores_and_information_are_the_derivatives_of_the_likelihood(speed):
    sums = sum_intervals(drawn_panel(holes=0.2, uneven=True))

    def process(point):
        kappa, alpha, sigma, rho = point
        return Process(
            reversion_speed=kappa, level=sums.centre, drift=alpha, volatility=sigma, correlation=rho
        )

    def gradient(point):
        return jacobian(lambda at: log_likelihood(sums, process(at)), point)

    point = np.array([speed, 0.3, 1.2, 0.4])
    scores, information = scores_and_information(sums, process(point))
    assert scores.sum(axis=1) == pytest.approx(gradient(point), rel=1e-6)
    assert information == pytest.approx(-jacobian(gradient, point), rel=1e-5, abs=1e-4)
