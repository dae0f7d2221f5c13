import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import binom, norm

from workers.engines.common.factor.chain import Belief, draw_paths
from workers.engines.default_hazard.counts import count_law
from workers.engines.default_hazard.links import LINKS
from workers.engines.default_hazard.outlook import Outlook

PROBIT = LINKS["probit"]
BELIEF = Belief(np.array([0.5, 1.5]), np.array([0.3, 0.7]))


def everyone(index):
    return np.asarray(index, float), np.ones(len(index), bool)


def test_one_periods_probability_has_its_closed_form():
    outlook = Outlook(PROBIT, 1.0, 0.8, 0.6, BELIEF, np.array([0.1]))
    index = np.linspace(-7, 1, 1000)
    means = (index[:, None] + 0.1 + 0.8 * 0.6 * BELIEF.nodes) / np.sqrt(1 + 0.8**2 * (1 - 0.6**2))
    found = outlook.curves(*everyone(index), np.array([1.0]))[:, 0]
    assert found == pytest.approx(ndtr(means) @ BELIEF.masses, rel=1e-7)


def test_later_probabilities_agree_with_simulation():
    outlook = Outlook(LINKS["logit"], 0.5, 0.7, 0.8, BELIEF, np.array([0.4, -0.2, 0.0]))
    paths = draw_paths(BELIEF, 0.8, 5, 200_000, np.random.default_rng(1))
    drawn = outlook.given(*everyone([-4, -2]), paths, 2.2)
    found = outlook.curves(*everyone([-4, -2]), np.array([2.2]))[:, 0]
    assert (np.abs(found - drawn.mean(axis=0)) < 4 * drawn.std(axis=0) / np.sqrt(200_000)).all()


def test_the_count_is_a_mixture_of_sums_of_binomials():
    outlook = Outlook(PROBIT, 1.0, 0.4, 0.0, None, np.zeros(1))
    law = count_law(outlook, *everyone([-2, 0]), np.array([200, 31]), 1.0)
    nodes = np.linspace(-8, 8, 401)
    plain = sum(
        0.04
        * norm.pdf(z)
        * np.convolve(
            binom.pmf(np.arange(201), 200, ndtr(-2 + 0.4 * z)),
            binom.pmf(np.arange(32), 31, ndtr(0.4 * z)),
        )
        for z in nodes
    )
    assert law == pytest.approx(plain[: len(law)], abs=1e-11)
    assert law.sum() == pytest.approx(1, abs=1e-10)
