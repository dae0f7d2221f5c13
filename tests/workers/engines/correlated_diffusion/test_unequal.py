import numpy as np
import pytest
from sklearn.decomposition import FactorAnalysis

from tests.workers.engines.correlated_diffusion.reference import (
    PROCESS,
    dense_log_densities,
    drawn_panel,
    jacobian,
)
from workers.engines.correlated_diffusion.fitting import fit
from workers.engines.correlated_diffusion.inference import infer
from workers.engines.correlated_diffusion.layout import process_like, values_of
from workers.engines.correlated_diffusion.likelihood import log_likelihood
from workers.engines.correlated_diffusion.panel import sum_intervals
from workers.engines.correlated_diffusion.passage import passage_probabilities
from workers.engines.correlated_diffusion.portfolio import simulate_defaults
from workers.engines.correlated_diffusion.process import STRUCTURES

SIGMA, RHO = np.array([0.5, 0.8, 1, 1.3, 2]), np.array([0.6, 0.2, 0.5, 0.3, 0.7])
UNEQUAL = PROCESS.with_shocks(SIGMA, RHO)


@pytest.mark.parametrize("structure", STRUCTURES[1:])
@pytest.mark.parametrize(
    ("dynamics", "lag"), [("mean_reverting", 1), ("constant_drift", 2), ("zero_drift", 1)]
)
def test_the_likelihood_is_the_dense_normals_and_the_covariance_its_curvature(
    structure, dynamics, lag
):
    truth = UNEQUAL.with_shocks(SIGMA if structure != "own_correlation" else 1.0, RHO)
    panel = drawn_panel(truth, 5, 80, holes=0.1, uneven=True)
    sums = sum_intervals(panel, lag)
    peak = fit(sums, dynamics, structure=structure)
    dense = dense_log_densities(panel, peak.process, lag).sum()
    assert peak.log_likelihood == pytest.approx(dense, abs=1e-9)

    def height(values):
        return log_likelihood(sums, process_like(peak.process, dynamics, values))

    values, inference = values_of(peak.process, dynamics), infer(sums, peak, dynamics, "hessian")
    assert inference.converged
    assert np.abs(jacobian(height, values, 1e-5)).max() < 1e-3
    hessian = jacobian(lambda point: jacobian(height, point), values)
    assert inference.covariance == pytest.approx(np.linalg.inv(-hessian), rel=1e-3, abs=1e-7)


def test_own_both_without_drift_is_a_factor_analysis():
    panel = drawn_panel(UNEQUAL, 5, 300)
    changes = np.diff(panel.values, axis=0) / 0.5
    # Mirrored changes have the mean 0 that the model assumes.
    peer = FactorAnalysis(1, tol=1e-10, svd_method="lapack", max_iter=10_000)
    peer.fit(np.vstack([changes, -changes]))
    variances = peer.components_[0] ** 2 + peer.noise_variance_
    ours = fit(sum_intervals(panel), "zero_drift", structure="own_both").process
    assert ours.volatilities == pytest.approx(np.sqrt(variances), rel=1e-5)
    assert ours.correlations == pytest.approx(1 - peer.noise_variance_ / variances, abs=1e-4)


def test_simulated_panels_give_back_each_names_parameters():
    found = fit(
        sum_intervals(drawn_panel(UNEQUAL, 5, 8000)), "mean_reverting", structure="own_both"
    )
    assert found.process.volatilities == pytest.approx(SIGMA, rel=0.03)
    assert found.process.correlations == pytest.approx(RHO, abs=0.035)


def test_each_names_scenarios_default_as_often_as_its_own_passage_probability():
    starts, bits = np.full(5, 4.0), 2 ** np.arange(5)
    exact = passage_probabilities(UNEQUAL, starts, 3.3, np.ones(1))[0][:, 0]
    sizes = {"horizon": 1.0, "steps": 24, "scenarios": 20_000, "random": np.random.default_rng(1)}
    losses = simulate_defaults(UNEQUAL, starts, 3.3, bits * 1.0, **sizes).losses.astype(int)
    errors = np.sqrt(exact * (1 - exact) / len(losses))
    assert (np.abs((losses[:, None] & bits > 0).mean(axis=0) - exact) < 3.5 * errors).all()
