import numpy as np
import pytest

from workers.engines.common.losses.size_bands import SizeBands


def test_a_small_book_is_drawn_loan_by_loan():
    bands = SizeBands.of(np.array([0, 0, 0, 1]), np.array([1.0, 1, 10, 100]))
    losses = bands.draw(np.full((2000, 2), 0.5), np.random.default_rng(0))[1]
    assert set(losses) == {a + b + c for a in (0, 1, 2) for b in (0, 10) for c in (0, 100)}


def test_a_large_book_has_the_law_of_a_draw_for_each_loan():
    random = np.random.default_rng(1)
    groups, sizes = random.integers(0, 2, 600), random.lognormal(0, 1.5, 600)
    chances = np.tile([0.002, 0.03], (40_000, 1))
    bands = SizeBands.of(groups, sizes)
    found = bands.draw(chances, random)[1]
    plain = (random.random((40_000, 600), np.float32) < chances[0, groups]) @ sizes
    assert len(bands) < 100
    levels = [0.5, 0.9, 0.99]
    assert np.quantile(found, levels) == pytest.approx(np.quantile(plain, levels), rel=0.04)
