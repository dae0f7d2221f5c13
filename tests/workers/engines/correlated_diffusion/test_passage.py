from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, simpson
from scipy.special import ndtr, pbdv

from tests.workers.engines.correlated_diffusion.reference import PROCESS
from workers.engines.correlated_diffusion.passage import passage_probabilities
from workers.engines.correlated_diffusion.process import Process

STARTS, HORIZONS = np.array([1e-3, 0.5, 2.0, 9.0]), np.array([0.1, 1.0, 10.0])


@pytest.mark.parametrize("drift", [-0.8, 0.0, 0.8])
def test_without_reversion_it_is_the_integral_of_the_inverse_gaussian_density(drift):
    def density(t):
        return 2 / np.sqrt(2 * np.pi * 1.5**2 * t**3) * np.exp(-((2 + drift * t) ** 2) / (4.5 * t))

    process = Process(drift=drift, volatility=1.5, correlation=0.0)
    found, _ = passage_probabilities(process, np.array([3.0]), 1.0, HORIZONS)
    assert found[0] == pytest.approx([quad(density, 0, T, epsabs=0)[0] for T in HORIZONS], rel=1e-8)


@pytest.mark.parametrize("drift", [-0.8, 0.8])
def test_a_vanishing_speed_gives_the_closed_form_however_small_the_probability(drift):
    walk = Process(drift=drift, volatility=1.0, correlation=0.0)
    expected, _ = passage_probabilities(walk, STARTS, 0.0, HORIZONS)
    found, error = passage_probabilities(
        replace(walk, reversion_speed=1e-12), STARTS, 0.0, HORIZONS
    )
    assert expected.min() < 1e-100
    assert found == pytest.approx(expected, rel=1e-6, abs=0)
    assert np.all(np.abs(found - expected) <= error + 1e-8 * expected)


def test_a_barrier_at_the_long_run_mean_follows_the_reflection_principle():
    found, _ = passage_probabilities(PROCESS, 5 + STARTS, 5.0, HORIZONS)
    expected = 2 * ndtr(-STARTS[:, None] / np.sqrt(np.expm1(2 * HORIZONS) / 2))
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(("start", "barrier"), [(4.0, 3.0), (5.0, 0.5), (8.0, 6.0)])
@pytest.mark.parametrize("rate", [0.05, 2.0])
def test_the_laplace_transform_is_the_ratio_of_parabolic_cylinder_functions(start, barrier, rate):
    logs = np.linspace(-5, np.log(30 / rate), 81)
    times = np.exp(logs)
    found, _ = passage_probabilities(PROCESS, np.array([start]), barrier, times)
    transform = simpson(rate * times * np.exp(-rate * times) * found[0], x=logs)
    x, b = np.sqrt(2) * (start - 5), np.sqrt(2) * (barrier - 5)
    expected = np.exp((x * x - b * b) / 4) * pbdv(-rate, x)[0] / pbdv(-rate, b)[0]
    assert transform == pytest.approx(expected, rel=1e-4 if rate < 1 else 1e-6, abs=0)


def test_fast_reversion_defaults_at_the_rate_of_the_mean_passage_time():
    process = Process(reversion_speed=1e4, volatility=np.sqrt(2e4), correlation=0.0)
    found, error = passage_probabilities(process, np.zeros(1), -5.0, np.array([10.0]))
    mean = np.sqrt(2 * np.pi) * quad(lambda z: np.exp(z * z / 2) * ndtr(z), 0, 5)[0] / 1e4
    assert abs(found[0, 0] + np.expm1(-10 / mean)) < error[0, 0] < 2e-3


def test_a_start_at_or_beyond_the_barrier_has_defaulted():
    found, error = passage_probabilities(PROCESS, np.array([3.0, -1.0]), 3.0, HORIZONS)
    assert (found == 1).all()
    assert not error.any()
