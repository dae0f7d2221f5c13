import numpy as np
import pytest
from scipy import stats

from workers.engines.common.estimation.diagnostics import diagnose


def test_mean_and_normality_agree_with_scipy():
    residuals = np.random.default_rng(1).standard_t(8, size=300) + 0.1
    found = diagnose(residuals)
    student = stats.ttest_1samp(residuals, 0)
    assert (found.mean.statistic, found.mean.p_value) == pytest.approx(tuple(student))
    assert (found.mean.lower, found.mean.upper) == pytest.approx(student.confidence_interval())
    normality = (found.normality.statistic, found.normality.p_value)
    assert normality == pytest.approx(tuple(stats.jarque_bera(residuals)))


def test_intervals_match_table_2_of_herbertsson_and_frey():
    draws = np.random.default_rng(2).normal(size=595)
    found = diagnose(0.5822 + 0.8137 * stats.zscore(draws, ddof=1))
    assert (found.mean.lower, found.mean.upper) == pytest.approx((0.5167, 0.6477), abs=1e-4)
    assert (found.std.lower, found.std.upper) == pytest.approx((0.77, 0.8628), abs=1e-4)


def test_each_test_rejects_white_noise_one_time_in_twenty():
    runs = [diagnose(draws) for draws in np.random.default_rng(3).normal(size=(1000, 400))]
    for name in ["mean", "std", "normality", "autocorrelation", "squared_autocorrelation"]:
        rejected = np.mean([getattr(run, name).p_value < 0.05 for run in runs])
        assert rejected == pytest.approx(0.05, abs=0.02), name


def test_finds_autocorrelation_and_clustered_volatility():
    draws = np.random.default_rng(4).normal(size=2001)
    moving_average = diagnose(draws[1:] + draws[:-1]).autocorrelation
    assert moving_average.value == pytest.approx(0.5, abs=0.05)
    assert moving_average.p_value < 1e-10
    clustered = diagnose(draws[1:] * np.repeat([0.5, 2.0], 1000))
    assert clustered.squared_autocorrelation.p_value < 1e-10


def test_long_series_keep_their_extremes_among_few_quantiles():
    residuals = np.random.default_rng(5).normal(size=20_000)
    found = diagnose(residuals)
    assert len(found.residual_quantiles) <= 500
    assert found.residual_quantiles[[0, -1]].tolist() == [residuals.min(), residuals.max()]
    np.testing.assert_allclose(stats.norm.cdf(found.normal_quantiles), found.probabilities)


def test_blanks_are_passed_over_and_too_few_residuals_give_nothing():
    assert diagnose(np.array([np.nan, 1, 2, 3, np.nan, 4, 5])).mean.value == 3
    assert diagnose(np.array([np.nan, 1.0, 2.0])) is None
    assert diagnose(np.ones(10)) is None
