import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import binom, norm

from workers.engines.default_hazard.likelihood import Panel, likelihood
from workers.engines.default_hazard.links import LINKS
from workers.engines.default_hazard.sums import block_sums

VALUES = np.array([-2.5, -1.2, 0.3, 0.4, 0.6])


def drawn(link, size):
    """Two segments and a covariate, in six periods of which the third has no rows."""
    random = np.random.default_rng(2)
    periods, segments = np.repeat([0, 1, 3, 4, 5], 2), np.tile([0, 1], 5)
    design = random.standard_normal((10, 1))
    index = VALUES[segments] + 0.3 * design[:, 0] + 0.4 * random.standard_normal(6)[periods]
    defaults = random.binomial(size, LINKS[link].cdf(index)).astype(float)
    return Panel(LINKS[link], 6, 2, periods, segments, design, np.full(10, float(size)), defaults)


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_the_tables_give_the_links_logarithm(link):
    points = np.random.default_rng(0).uniform(-60, 60, (1, 2000))
    one = np.ones(1)
    found = block_sums(link.log_table, np.array([0, 1]), 0 * one, one, 0 * one, points)
    inside = np.abs(points) < 40
    assert found[inside] == pytest.approx(link.log_cdf(points)[inside], rel=1e-13, abs=1e-13)
    assert found == pytest.approx(link.log_cdf(points), rel=1e-4, abs=1e-13)


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("size", [100, 1_000_000])
def test_a_cohort_of_a_million_is_as_exact_as_one_of_a_hundred(link, size):
    panel, nodes = drawn(link, size), np.linspace(-8, 8, 16_001)
    rates = panel.link.cdf(panel.index(VALUES)[:, None] + 0.4 * nodes)
    rows = binom.logpmf(panel.defaults[:, None], size, rates).reshape(5, 2, -1).sum(axis=1)
    dense = logsumexp(rows + norm.logpdf(nodes), axis=1).sum() + 5 * np.log(0.001)
    independent = np.append(VALUES[:-1], 0)
    assert likelihood(panel, independent).log_likelihood == pytest.approx(dense, abs=1e-6)


@pytest.mark.parametrize("link", LINKS)
def test_the_derivatives_are_those_of_the_likelihood(link):
    panel = drawn(link, 300)
    scores, information = likelihood(panel, VALUES).derivatives
    for k, step in enumerate(1e-4 * np.eye(5)):
        above, below = likelihood(panel, VALUES + step), likelihood(panel, VALUES - step)
        slope = (above.log_likelihood - below.log_likelihood) / 2e-4
        turn = (below.derivatives[0] - above.derivatives[0]).sum(axis=0) / 2e-4
        assert scores[:, k].sum() == pytest.approx(slope, abs=1e-4)
        assert information[k] == pytest.approx(turn, rel=1e-5, abs=1e-3)
