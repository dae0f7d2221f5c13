import numpy as np
import pytest
from scipy.special import ndtr

from workers.engines.common.estimation.bands import Uncertainty
from workers.engines.common.estimation.estimates import NORMAL_95, Parameter

PAIR = Uncertainty(
    [Parameter("a"), Parameter("b")], np.array([-2.0, 0.5]), np.array([[0.04, 0.01], [0.01, 0.09]])
)
MARGIN = NORMAL_95 * np.sqrt(0.04 + 4 * 0.09 - 4 * 0.01)


def test_a_probit_that_is_linear_in_the_estimates_gets_its_exact_band():
    band = PAIR.band(lambda x: ndtr(x[0] - 2 * x[1]))
    assert (band.lower, band.upper) == pytest.approx((ndtr(-3 - MARGIN), ndtr(-3 + MARGIN)))


def test_the_extremes_are_the_ends_of_the_guides_band():
    ends = [x[0] - 2 * x[1] for x in PAIR.extremes(lambda x: x[0] - 2 * x[1])]
    assert ends == pytest.approx([-3 - MARGIN, -3 + MARGIN])


def test_a_rate_with_two_events_behind_it_is_known_to_a_factor_of_four():
    rate = Uncertainty([Parameter("rate", 0, log=True)], np.array([1e-3]), np.array([[5e-7]]))
    factor = np.exp(NORMAL_95 / np.sqrt(2))
    expected = pytest.approx([1e-3 / factor, 1e-3 * factor], rel=1e-3)
    band = rate.band(lambda x: x[0], "positive")
    assert [band.lower, band.upper] == expected
    assert np.ravel(rate.extremes(lambda x: x[0])) == expected


def test_certain_and_impossible_events_keep_their_values():
    band = PAIR.band(lambda x: [0.0, 1.0])
    assert band.lower.tolist() == band.upper.tolist() == [0, 1]


def test_with_no_error_the_band_is_blank_and_there_are_no_extremes():
    known = Uncertainty(PAIR.parameters, PAIR.values, np.zeros((2, 2)))
    assert np.isnan(known.band(lambda x: x, "real").upper).all()
    assert known.extremes(sum) == []


def test_owners_give_the_same_band_from_a_few_calls():
    random, owners, calls = np.random.default_rng(0), [f"N[{k}]" for k in range(40)], []
    root = random.normal(size=(41, 41)) / 50
    root[7] = 0
    names = ["shared", *(f"own[{owner}]" for owner in owners)]
    many = Uncertainty([*map(Parameter, names)], random.normal(size=41), root @ root.T)

    def figures(x):
        calls.append(x)
        return ndtr(np.outer(x[1:] * x[0], [0.5, 1]))

    quick = many.band(figures, owners=owners)
    assert len(calls) == 4
    assert quick.upper == pytest.approx(many.band(figures).upper, rel=1e-9)
