import numpy as np
import pytest
from arch import arch_model
from scipy.stats import multivariate_normal, norm

from workers.engines.common.shocks import ShockLaw
from workers.engines.joint_default.cds.dcc import fit_dcc, fit_garch, moving_correlation


def correlations(a, b, mean, next_pair, count):
    """Engle's recursion with whole matrices. `next_pair` takes the date and its correlation."""
    q, path, pairs = mean, [], []
    for t in range(count):
        path.append(q[0, 1] / np.sqrt(q[0, 0] * q[1, 1]))
        pairs.append(next_pair(t, path[-1]))
        q = (1 - a - b) * mean + a * np.outer(pairs[-1], pairs[-1]) + b * q
    return np.array(path), np.array(pairs)


def drawn(count):
    x, y = np.random.default_rng(1).standard_normal((2, count))

    def pair(t, rho):
        return [x[t], rho * x[t] + np.sqrt(1 - rho**2) * y[t]]

    return correlations(0.05, 0.9, np.array([[1, 0.4], [0.4, 1]]), pair, count)


def test_the_garch_step_agrees_with_arch():
    series = 3 * ShockLaw(None, 0.1, 0.85).draw(np.random.default_rng(1), 1500)
    peer = arch_model(series, mean="Zero").fit(disp="off", backcast=np.mean(series**2), tol=1e-12)
    ours = fit_garch(series)
    assert [ours.omega, ours.alpha, ours.beta] == pytest.approx(peer.params.tolist(), rel=1e-3)
    assert ours.log_likelihood == pytest.approx(peer.loglikelihood, abs=1e-5)


def test_the_dcc_step_recovers_its_weights_and_its_path():
    truth, pairs = drawn(8000)
    a, b, _, path = fit_dcc(pairs)
    assert (a, b) == pytest.approx((0.05, 0.9), abs=0.025)
    assert np.abs(path - truth).mean() < 0.02


def test_the_dcc_likelihood_is_the_bivariate_normals_less_the_margins():
    pairs = drawn(200)[1]
    a, b, gain, path = fit_dcc(pairs)
    slow = correlations(a, b, pairs.T @ pairs / 200, lambda t, _: pairs[t], 200)[0]
    dense = [
        multivariate_normal.logpdf(z, cov=[[1, r], [r, 1]])
        for z, r in zip(pairs, slow, strict=True)
    ]
    assert path == pytest.approx(slow)
    assert gain == pytest.approx(sum(dense) - norm.logpdf(pairs).sum())


def test_a_spread_with_no_surprises_has_no_correlation():
    steady = np.exp(0.01 * np.arange(30))
    assert moving_correlation(np.column_stack([steady, np.exp(drawn(30)[1][:, 0])])) is None
