import numpy as np
import pytest
from scipy.integrate import quad

from workers.engines.common.losses.expected import curve_times, unit_losses


@pytest.mark.parametrize("period", [1.0, 1 / 12, 0.7])
def test_the_integral_agrees_with_quadrature_where_the_hazard_jumps(period):
    random = np.random.default_rng(0)
    edges = period * np.arange(200)
    hazards = random.uniform(0, 1, (2, 199)) * [[1e-5], [3]]
    totals = np.pad(np.cumsum(hazards * period, axis=1), ((0, 0), (1, 0)))
    times = curve_times(period, 6)
    curves = np.array([[-np.expm1(-np.interp(times, edges, total)) for total in totals]])
    groups, ends = np.array([0, 1, 0, 1, 1]), np.array([6, 5.3, 0.01, 1, 0])
    rates, declines = np.array([0.05, 0.9, 0, -0.2, 0.1]), np.array([1 / 6, 0, 100, 0.2, 0])

    def by_quadrature(group, end, rate, decline):
        def integrand(t):
            fallen = np.interp(t, edges, totals[group])
            return (1 - decline * t) * np.exp(-rate * t - fallen) * hazards[group, int(t / period)]

        return quad(integrand, 0, end, points=edges[edges < end], limit=200, epsabs=0)[0]

    expected = list(map(by_quadrature, groups, ends, rates, declines))
    found = unit_losses(curves, period, groups, ends, rates, declines)[0]
    assert found == pytest.approx(expected, rel=1e-8, abs=0)
