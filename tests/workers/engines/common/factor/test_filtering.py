import numpy as np
import pytest
from scipy.special import log_ndtr, logsumexp, ndtr
from scipy.stats import norm

from workers.engines.common.factor.chain import Chain, draw_paths
from workers.engines.common.factor.filtering import smooth


def binomial(obligors, defaults, intercept, loading):
    def evidence(z):
        index = intercept + loading * z
        rates = np.maximum(defaults, 0.5) / np.maximum(obligors, 1)
        level = defaults * np.log(rates) + (obligors - defaults) * np.log1p(-rates)
        terms = defaults * log_ndtr(index.T) + (obligors - defaults) * log_ndtr(-index.T)
        return (terms - level).T

    return evidence


def on_a_dense_grid(evidence, periods, persistence):
    """The log-likelihood, and the filtered and smoothed means, by the textbook's recursions."""
    nodes = np.linspace(-8, 8, 4001)
    values = evidence(np.tile(nodes, (periods, 1)))
    moves = norm.pdf(nodes, persistence * nodes[:, None], np.sqrt(1 - persistence**2)) * 0.004
    predicted, filtered, total = [norm.pdf(nodes) * 0.004], [], 0.0
    for row in values:
        step = logsumexp(row, b=predicted[-1])
        filtered.append(predicted[-1] * np.exp(row - step))
        predicted.append(filtered[-1] @ moves)
        total += step
    smoothed = [filtered[-1]]
    for t in reversed(range(periods - 1)):
        smoothed.insert(0, filtered[t] * (moves @ (smoothed[0] / (predicted[t + 1] + 1e-300))))
    return total, np.array(filtered) @ nodes, np.array(smoothed) @ nodes


@pytest.mark.parametrize(
    ("size", "intercept", "loading", "persistence"),
    [(100, -2, 0.3, 0.0), (1e6, -2, 0.3, 0.7), (1e6, -5.5, 1.0, -0.4), (30, -2, 0.5, 0.99)],
)
def test_any_cohort_agrees_with_a_dense_grid(size, intercept, loading, persistence):
    random = np.random.default_rng(1)
    path = draw_paths(None, persistence, 8, 1, random)[:, 0]
    obligors = np.array([1, 1, 0, 0, 1, 1, 1, 1]) * int(size)
    defaults = random.binomial(obligors, ndtr(intercept + loading * path))
    evidence = binomial(obligors, defaults, intercept, loading)
    posterior = smooth(evidence, 8, persistence)
    total, filtered, smoothed = on_a_dense_grid(evidence, 8, persistence)
    assert posterior.log_likelihood == pytest.approx(total, abs=1e-8)
    assert posterior.moments(posterior.filtered)[0] == pytest.approx(filtered, abs=1e-8)
    assert posterior.moments(posterior.smoothed)[0] == pytest.approx(smoothed, abs=1e-8)


def test_the_gradient_and_the_information_are_those_of_the_likelihood():
    counts = np.array([3.0, 9, 14, 4, 0, 2, 7])[:, None]

    def at(values):
        level, loading, persistence = values
        return smooth(
            lambda z: counts * (level + loading * z) - np.exp(level + loading * z), 7, persistence
        )

    def derivatives(values):
        posterior = at(values)
        design = np.stack([np.ones_like(posterior.nodes), posterior.nodes], axis=2)
        rates = np.exp(design @ values[:2])
        slopes = (counts - rates)[..., None] * design
        curvature = np.einsum("tj,tjk,tjl->kl", posterior.smoothed * rates, design, design)
        return posterior.scores(slopes).sum(axis=0), posterior.information(slopes, curvature)

    values, steps = np.array([1.2, 0.6, 0.5]), 1e-4 * np.eye(3)
    gradient, information = derivatives(values)
    heights = [at(values + h).log_likelihood - at(values - h).log_likelihood for h in steps]
    turns = [derivatives(values - h)[0] - derivatives(values + h)[0] for h in steps]
    assert gradient == pytest.approx(np.array(heights) / 2e-4, abs=1e-5)
    assert information == pytest.approx(np.array(turns) / 2e-4, abs=1e-4)


def test_the_chain_carries_a_belief_as_the_autoregression_does():
    belief = smooth(lambda z: -50 * (z - 1.5) ** 2, 1, 0.9).belief()
    chain = Chain.of(0.9)
    masses = chain.after(belief) @ chain.transition
    assert masses @ chain.nodes == pytest.approx(0.81 * belief.mean, abs=1e-9)
    variance = masses @ chain.nodes**2 - (masses @ chain.nodes) ** 2
    assert variance == pytest.approx(1 - 0.81**2 * (1 - belief.std**2), abs=1e-9)


def test_gausss_rule_has_the_moments_of_a_skewed_smoothed_law():
    posterior = smooth(binomial(np.array([30, 1e5, 0]), np.array([0, 900, 0]), -2, 1), 3, 0.6)
    nodes, masses = posterior.quadrature(4)
    for power in range(8):
        exact = (posterior.smoothed * posterior.nodes**power).sum(axis=1)
        assert (masses * nodes**power).sum(axis=1) == pytest.approx(exact, rel=1e-9)
