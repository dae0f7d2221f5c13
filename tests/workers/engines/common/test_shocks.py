import numpy as np
import pytest
from scipy import stats

from workers.engines.common.shocks import NORMAL, ShockLaw


def test_the_normal_law_leaves_a_seeded_stream_as_it_was():
    drawn = NORMAL.draw(np.random.default_rng(1), 5, 3)
    assert (drawn == np.random.default_rng(1).standard_normal((5, 3))).all()


def test_student_shocks_have_students_law_at_unit_variance():
    shocks = ShockLaw(4).draw(np.random.default_rng(1), 20_000)
    assert stats.kstest(shocks, stats.t(4, scale=0.5**0.5).cdf).pvalue > 0.01


def test_garch_shocks_follow_the_recursion_and_share_its_variance():
    shocks = ShockLaw(alpha=0.08, beta=0.9).draw(np.random.default_rng(1), 50, 2)
    variance = (shocks / np.random.default_rng(1).standard_normal((50, 2))) ** 2
    assert variance[:, 1] == pytest.approx(variance[:, 0])
    assert variance[1:, 0] == pytest.approx(0.02 + (0.08 * shocks**2 + 0.9 * variance)[:-1, 0])
