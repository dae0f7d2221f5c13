import numpy as np
import pytest

from workers.engines.common.estimation.jumps import find_jumps


@pytest.mark.parametrize("rows", [8, 9, 253, 5000])
@pytest.mark.parametrize("digits", [0, 1, 12])
def test_jumps_are_measured_from_the_median_in_the_size_of_most_residuals(rows, digits):
    residuals = np.random.default_rng(rows).normal(3, 2, rows).round(digits)
    residuals[5] = -90
    centre = np.sort(residuals)[rows // 2]
    sizes = (residuals - centre) * 1.2816 / np.sort(abs(residuals - centre))[int(0.8 * rows)]
    found = find_jumps(np.append(np.nan, residuals))
    assert found == pytest.approx(((abs(sizes) > 8).sum(), 6, sizes[5]))


def test_residuals_that_nearly_all_repeat_are_taken_as_standard():
    assert find_jumps(np.append(np.zeros(200_000), [7.0, 9.0])) == (1, 200_001, 9)
    assert find_jumps(np.array([np.nan])) == (0, 0, 0)
