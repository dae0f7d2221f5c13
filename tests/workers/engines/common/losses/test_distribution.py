import numpy as np
import pytest
from scipy.stats import norm

from workers.engines.common.losses.distribution import summarise_distribution, summarise_sample


def test_expected_shortfall_splits_the_atom_at_the_value_at_risk():
    loss = summarise_distribution(
        np.array([100.0, 0, 10]), np.array([0.01, 0.9, 0.09]), [0.9, 0.95]
    )
    assert loss.expected_loss == pytest.approx(1.9)
    assert loss.value_at_risk.tolist() == [0, 10]
    np.testing.assert_allclose(loss.expected_shortfall, [19, 28])
    assert not loss.expected_shortfall_std_error.any()


def test_sampling_errors_match_the_spread_of_repeated_samples():
    generator = np.random.default_rng(1)
    runs = [summarise_sample(generator.normal(size=4000), [0.95]) for _ in range(300)]
    for measure, truth in [
        ("value_at_risk", norm.ppf(0.95)),
        ("expected_shortfall", norm.pdf(norm.ppf(0.95)) / 0.05),
    ]:
        values = [getattr(run, measure) for run in runs]
        errors = [getattr(run, f"{measure}_std_error") for run in runs]
        assert np.mean(values) == pytest.approx(truth, abs=0.01)
        assert np.mean(errors) == pytest.approx(np.std(values), rel=0.12)
    assert runs[0].probabilities.sum() == pytest.approx(1)
