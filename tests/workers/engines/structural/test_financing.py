from dataclasses import replace

import numpy as np
import pytest

from tests.workers.engines.structural import reference
from workers.engines.structural.fitting import fit, log_likelihood
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process
from workers.engines.structural.state import infer_state


def financed_firm(rows=18, **terms):
    """It borrows on row 6, repays on row 12, and issues shares on row 9."""
    firm, row = reference.simulated_firm(rows, **terms), np.arange(rows)
    debt = np.select([row < 6, row < 12], [97.0, 125.0], 90.0)
    equity = firm.equity * np.where(row < 9, 1, 1.3)
    return replace(firm, debt=debt, equity=equity, share_price=firm.equity, financing=True)


@pytest.mark.parametrize(("barrier_ratio", "surviving"), [(0, False), (0.95, False), (0.95, True)])
def test_the_likelihood_is_a_sum_over_the_stretches_of_level_debt(barrier_ratio, surviving):
    firm = replace(financed_firm(barrier_ratio=barrier_ratio), share_price=None)
    process, expected = Process.constant(0.02, 0.1), 0.0
    for first, last in ((0, 6), (6, 12), (12, 17)):
        stretch = firm.take(slice(first, last + 1))
        level = replace(stretch, debt=np.full(last - first + 1, firm.debt[first]), financing=False)
        expected += log_likelihood(level, process, surviving)
    assert log_likelihood(firm, process, surviving) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("barrier_ratio", [0.0, 0.9])
def test_the_filters_move_their_nodes_as_a_dense_grid_does(barrier_ratio):
    firm = financed_firm(noise=0.04, barrier_ratio=barrier_ratio)
    process = Process.constant(0.04, 0.08, 0.04)
    height, cover = reference.financed_filter(firm, 0.04, 0.08, 0.04)
    belief = infer_state(firm, process).filtered.take(np.array([17]))
    assert log_likelihood(firm, process) == pytest.approx(height, abs=2e-4)
    assert belief.weights @ belief.covers == pytest.approx(cover, abs=1e-6)
    assert smooth(firm, process).log_likelihood == pytest.approx(height, abs=0.05)


def test_both_smoothers_agree_across_the_changes():
    firm, process = financed_firm(noise=0.04), Process.constant(0.04, 0.08, 0.04)
    exact, extended = (infer_state(firm, process, flag).smoothed for flag in (False, True))
    widths = exact.upper - exact.lower
    assert (np.abs(extended.lower - exact.lower) < 0.03 * widths).all()
    assert (np.abs(extended.upper - exact.upper) < 0.03 * widths).all()


def test_without_noise_the_smoother_has_duans_likelihood():
    firm, process = financed_firm(barrier_ratio=0.9), Process.constant(0.02, 0.1)
    assert smooth(firm, process).log_likelihood == pytest.approx(log_likelihood(firm, process))


def test_the_kernels_robust_errors_are_those_of_the_general_search():
    firm = financed_firm(120, barrier_ratio=0.3)
    firm = replace(firm, share_price=firm.share_price * np.where(np.arange(120) == 30, 1.7, 1))
    plain, kernel = (fit(firm, "mle", robust=flag).estimates for flag in (False, True))
    # The barrier is so low that survival changes nothing but the way to the maximum.
    general = fit(firm, "mle", surviving=True, robust=True).estimates
    assert kernel.std_errors[1] > 2 * plain.std_errors[1]
    assert kernel.std_errors == pytest.approx(general.std_errors, rel=0.01)
