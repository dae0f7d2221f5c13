import pytest
from scipy.special import log_ndtr

from workers.engines.common.merton.normal import log_normal_cdf, normal_score


@pytest.mark.parametrize("z", [-1e4, -38, -20.01, -19.99, -3, -1e-3, 0, 0.5, 8, 30])
def test_the_normal_law_and_its_inverse_hold_far_into_the_tails(z):
    assert log_normal_cdf(z) == pytest.approx(log_ndtr(z), rel=1e-12, abs=0)
    assert normal_score(log_ndtr(z)) == pytest.approx(z, rel=1e-12, abs=1e-14)
