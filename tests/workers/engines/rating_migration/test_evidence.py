import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm, expm_frechet
from scipy.stats import binom, norm

from workers.engines.common.regimes.markov import generator_from
from workers.engines.rating_migration.counts import count_law
from workers.engines.rating_migration.cycle import smooth_cycle
from workers.engines.rating_migration.evidence import ActionEvidence, SnapshotEvidence
from workers.engines.rating_migration.exponentials import derivatives, exponentials
from workers.engines.rating_migration.migration import transitions

RANDOM = np.random.default_rng(1)
RATES = np.array([0.2, 0.02, 0.1, 0.15])
COUNTS = RANDOM.integers(1, 30, (3, 2, 3)).astype(float)
SNAPSHOTS = SnapshotEvidence(3, np.arange(4), 2, np.array([0, 1, 1]), np.array([1, 1, 2.0]), COUNTS)
ACTIONS = ActionEvidence(3, np.arange(4), RANDOM.poisson(5, (2, 4)) + 0.0, np.full((2, 4), 40.0))


def test_exponentials_and_their_derivatives_are_scipys():
    generators = np.array([generator_from(RATES * k, transitions(3), 3) for k in (0.01, 1, 80)])
    directions = RANDOM.random(generators.shape)
    expected = [expm_frechet(*pair) for pair in zip(generators, directions, strict=True)]
    assert_allclose(exponentials(generators), [each[0] for each in expected], atol=1e-13)
    assert_allclose(derivatives(generators, directions), [each[1] for each in expected], atol=1e-12)


@pytest.mark.parametrize("evidence", [SNAPSHOTS, ACTIONS])
def test_scores_are_the_slopes_of_the_log_weights(evidence):
    shifts = RANDOM.normal(0, 0.3, (2, 4, 3))
    slopes = [
        evidence.log_weights(RATES[None] * np.exp(step), shifts)
        - evidence.log_weights(RATES[None] * np.exp(-step), shifts)
        for step in 1e-5 * np.eye(4)
    ]
    assert_allclose(evidence.scores(RATES[None], shifts), np.stack(slopes, 2) / 2e-5, atol=1e-6)


def test_the_cycles_likelihood_of_snapshots_is_the_integral_over_the_factor():
    loadings, z = np.array([-0.2, 0.5, 0.7]), np.linspace(-7, 7, 281)
    by_type = loadings[[1, 2, 0, 2]]
    generators = [generator_from(RATES * np.exp(by_type * x), transitions(3), 3) for x in z]
    first, second, third = (
        np.array([(counts * np.log(expm(years * g)[:2])).sum() for g in generators])
        for counts, years in zip(COUNTS, (1, 1, 2), strict=True)
    )
    moves = norm.pdf(z, 0.6 * z[:, None], 0.8)
    exact = np.log((norm.pdf(z) * np.exp(first)) @ moves @ np.exp(second + third) * 0.05**2)
    found = smooth_cycle(SNAPSHOTS, RATES, loadings, np.zeros((2, 1, 3)), 0.6)
    assert found.log_likelihood == pytest.approx(exact, abs=1e-7)


def test_the_count_is_a_mixture_of_sums_of_binomials():
    chances, k = np.array([[0.01, 0.1], [0.05, 0.3]]), np.arange(31)
    exact = sum(np.convolve(binom.pmf(k, 30, a), binom.pmf(k, 20, b)) for a, b in chances) / 2
    assert_allclose(count_law(np.array([30.0, 20.0]), chances)[:25], exact[:25], atol=1e-12)
