from dataclasses import replace

import numpy as np
import pytest

from tests.workers.engines.correlated_diffusion.reference import PROCESS, drawn_panel
from workers.engines.correlated_diffusion.simulation import redraw, simulate_panel


@pytest.mark.parametrize("rho", [-1 / 3, -0.1, 0.0, 0.6, 1.0])
def test_long_steps_have_the_exact_transition(rho):
    process, count = replace(PROCESS, correlation=rho), 100_000
    panel, _ = simulate_panel(process, np.zeros(4), np.full(count, 2.0), np.random.default_rng(1))
    shocks = panel.values[1:] - 5 - np.exp(-2) * (panel.values[:-1] - 5)
    shocks /= np.sqrt((1 - np.exp(-4)) / 2)
    assert np.abs(shocks.mean(axis=0)).max() < 4 / np.sqrt(count)
    assert np.cov(shocks.T) == pytest.approx((1 - rho) * np.eye(4) + rho, abs=6 / np.sqrt(count))


def test_the_common_shock_is_what_many_names_average_to():
    panel, common = simulate_panel(PROCESS, np.zeros(40_000), np.ones(5), np.random.default_rng(1))
    shocks = panel.values[1:] - 5 - np.exp(-1) * (panel.values[:-1] - 5)
    assert shocks.mean(axis=1) == pytest.approx(common, abs=0.01)


def test_a_redrawn_panel_keeps_the_blanks_and_the_start_of_each_run():
    panel = drawn_panel(holes=0.3)
    values = next(redraw(PROCESS, panel, 1, np.random.default_rng(5)))[0].values
    seen = ~np.isnan(panel.values)
    opens = seen & ~np.vstack([np.zeros(6, bool), seen[:-1]])
    assert np.array_equal(~np.isnan(values), seen)
    assert np.array_equal(values == panel.values, opens)
