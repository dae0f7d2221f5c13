import numpy as np
import pytest

from tests.workers.engines.joint_default.cases import INDUSTRY, ragged_panel
from workers.engines.joint_default.cds.regression import expected_assets, regress


def test_the_regression_is_least_squares_with_no_intercept():
    random = np.random.default_rng(1)
    paths, spread = random.uniform(1e6, 2e6, (30, 3)), random.uniform(0, 0.02, 30)
    spread[3] = paths[7, 1] = np.nan
    fit = regress(spread, paths)
    x, y = np.delete(paths, [3, 7], axis=0), np.delete(spread, [3, 7])
    coefficients, (unexplained,), *_ = np.linalg.lstsq(x, y)
    np.testing.assert_allclose(fit.coefficients, coefficients)
    np.testing.assert_allclose(
        fit.std_errors**2, unexplained / 25 * np.linalg.inv(x.T @ x).diagonal()
    )
    assert fit.r_squared == pytest.approx(1 - unexplained / (y @ y))
    assert fit.adjusted_r_squared == pytest.approx(1 - (1 - fit.r_squared) * 28 / 25)
    assert fit.f_statistic == pytest.approx(fit.r_squared / 3 / ((1 - fit.r_squared) / 25))


def test_collinear_paths_have_a_fit_but_no_coefficients():
    path = np.linspace(1, 2, 20)
    fit = regress(path**2, np.column_stack([path, 2 * path]))
    assert np.isnan(fit.coefficients).all()
    assert fit.r_squared == pytest.approx(regress(path**2, path[:, None]).r_squared)


def test_an_expected_path_runs_from_a_firms_first_assets_to_its_last_date():
    panel = ragged_panel()
    expected = expected_assets(panel, INDUSTRY)
    first = np.exp(panel.assets(INDUSTRY.pricing_volatility).logs[5, 0])
    elapsed = panel.times[5:] - panel.times[5]
    # At a decay of 1, a stationary shock changes with the variance η(1 − exp(−t)).
    growth = np.exp(0.04 * elapsed - 0.0036 * np.expm1(-elapsed) / 2)
    np.testing.assert_allclose(expected[5:, 0], first * growth)
    assert np.isnan(expected).sum(axis=0).tolist() == [5, 0, 3]
