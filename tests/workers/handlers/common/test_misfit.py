import numpy as np
import pytest

from workers.handlers.common.misfit import likelihood_misfit, residual_misfit

SHOCKS = np.random.default_rng(0).standard_normal((200, 250))


def test_residuals_of_the_right_model_draw_no_warning():
    for count in (3, 8, 250):
        assert not residual_misfit({str(k): row[:count] for k, row in enumerate(SHOCKS)})


@pytest.mark.parametrize(
    ("scale", "shift", "words"), [(2, 0, "times the size"), (0.4, 0, "0.41"), (1, -0.4, "below")]
)
def test_residuals_of_the_wrong_size_or_side_are_named(scale, shift, words):
    [warning] = residual_misfit({"A": scale * SHOCKS[0] + shift, "B": SHOCKS[1]})
    assert warning.code == "data_misfit"
    assert words in warning.message
    assert "in B" not in warning.message


def test_a_small_error_is_no_misfit_however_long_the_series():
    assert not residual_misfit({"A": 1.2 * SHOCKS.ravel()})


def test_a_gain_in_likelihood_must_be_both_large_and_beyond_chance():
    assert likelihood_misfit(60, 70, 1, "it has too many defaults")
    assert not likelihood_misfit(3, 2, 1, "")
    assert not likelihood_misfit(60, 7_000, 1, "")
