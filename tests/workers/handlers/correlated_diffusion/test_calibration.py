import json
import math

import numpy as np
import pytest
from scipy.stats import chi2

from tests.support.results import codes, refusal
from tests.support.runs import run
from tests.workers.handlers.correlated_diffusion.cases import (
    PARAMETERS,
    calibrate,
    drawn,
    evaluate,
    wide,
)

WALK = {"volatility": 1, "correlation": 0.25}


def test_the_real_panel_gives_the_reference_results(shared):
    reference = json.loads((shared / "reference/correlated-diffusion.json").read_text())
    file = shared / "data/spreads/cdx_ig_names_monthly.csv"
    result = run("correlated-diffusion.calibrate", {"transform": "log"}, file)
    for name, value in reference["parameters"].items():
        assert result["parameters"][name] == pytest.approx(value, abs=1e-7)
    assert result["fit"]["log_likelihood"] == pytest.approx(reference["log_likelihood"], abs=1e-6)
    assert result["fit"]["converged"]
    assert "fat_tails" in codes(result)


def test_one_study_reproduces_table_2_of_the_paper():
    simulation = {
        "parameters": PARAMETERS,
        "portfolio_size": 100,
        "start_values": {"uniform": [0, 10]},
        "steps": 100,
        "periods_per_year": 4,
    }
    body = {
        "simulate": simulation,
        "calibrate": {"std_errors": "bhhh", "intervals": "hessian"},
        "replications": 500,
    }
    recovery = run("correlated-diffusion.study", body | {"seed": 1})["tables"]["recovery"]
    mean, std = [1.0030, 5.0028, 0.9985, 0.2457], np.array([0.0267, 0.0966, 0.0193, 0.0291])
    assert recovery["name"] == list(PARAMETERS)
    # Three standard errors of the difference between two studies of 500.
    assert np.all(np.abs(np.subtract(recovery["mean"], mean)) < 3 * std * math.sqrt(2 / 500))
    assert recovery["std"] == pytest.approx(std, rel=3 * math.sqrt(1 / 500))
    assert all(0.92 <= coverage <= 0.98 for coverage in recovery["coverage"])


@pytest.mark.parametrize(
    ("options", "estimated"),
    [
        ({"dynamics": "zero_drift"}, ["volatility", "correlation"]),
        ({"dynamics": "constant_drift"}, ["drift", "volatility", "correlation"]),
        ({"transform": "log"}, list(PARAMETERS)),
        ({"bias_correction": True, "bootstrap_replications": 19}, list(PARAMETERS)),
    ],
)
def test_the_parameters_give_back_the_log_likelihood(options, estimated):
    columns = drawn()
    result = calibrate(columns, **options)
    again = evaluate(result["parameters"], data={"columns": columns})
    assert [row["name"] for row in result["estimates"]] == estimated
    assert again["fit"]["log_likelihood"] == pytest.approx(result["fit"]["log_likelihood"])
    assert again["tables"]["common_factor"]["common_factor"] == pytest.approx(
        result["tables"]["common_factor"]["common_factor"]
    )


def test_a_wide_panel_tests_zero_drift_by_chi_squared():
    columns = drawn(WALK | {"drift": 0.2}, portfolio_size=40)
    null, result = (calibrate(columns, dynamics=d) for d in ("zero_drift", "constant_drift"))
    ratio = 2 * (result["fit"]["log_likelihood"] - null["fit"]["log_likelihood"])
    assert result["summary"]["likelihood_ratio_statistic"] == pytest.approx(ratio)
    assert result["summary"]["likelihood_ratio_p_value"] == pytest.approx(chi2.sf(ratio, 1))
    assert null["summary"]["likelihood_ratio_p_value"] is None


def test_a_narrow_panel_bootstraps_the_p_value_and_repeats_it():
    columns = drawn(PARAMETERS | {"reversion_speed": 0.1}, portfolio_size=2, steps=50)
    result = calibrate(columns)
    summary = result["summary"]
    assert result["provenance"]["settings"]["p_value_replications"] == 499
    assert summary["likelihood_ratio_p_value"] > summary["chi_squared_p_value"]
    assert calibrate(columns)["summary"] == summary
    assert "p_value_not_bootstrapped" in codes(calibrate(columns, bootstrap_replications=0))


def test_a_lag_lessens_the_effect_of_noise():
    columns = drawn(portfolio_size=30, steps=600, periods_per_year=52)
    columns["value"] += np.random.default_rng(0).normal(0, 0.1, len(columns["value"]))
    plain, lagged = (calibrate(columns, lag=lag, bootstrap_replications=0) for lag in (1, 13))
    assert plain["parameters"]["volatility"] > 1.35
    assert "autocorrelated_residuals" in codes(plain)
    assert lagged["parameters"]["volatility"] == pytest.approx(1, abs=0.1)
    assert all(row["std_error"] > 0 for row in lagged["estimates"])
    assert lagged["fit"]["aic"] is lagged["summary"]["likelihood_ratio_p_value"] is None
    assert "no_std_errors" in codes(calibrate(columns, lag=100, bootstrap_replications=0))


def test_table_bias_accounts_for_the_correction():
    columns = drawn(steps=8, start_values={"uniform": [0, 10]})
    plain, corrected = calibrate(columns), calibrate(columns, bias_correction=True)
    bias = corrected["tables"]["bias"]
    assert bias["uncorrected"] == pytest.approx([row["value"] for row in plain["estimates"]])
    assert bias["corrected"] == [corrected["parameters"][name] for name in bias["name"]]
    assert corrected["parameters"]["correlation"] > plain["parameters"]["correlation"]


def test_no_correlation_is_an_ordinary_answer():
    result = calibrate(drawn(PARAMETERS | {"correlation": 0}, portfolio_size=30))
    estimate = result["estimates"][-1]
    assert estimate["lower"] < 0 < estimate["upper"]
    assert result["fit"]["converged"]
    assert not result["warnings"]


def test_a_repeated_series_is_explained():
    columns = wide(drawn(portfolio_size=1))
    result = calibrate(columns | {"copy": columns["S1"]})
    assert result["parameters"]["correlation"] == 1
    assert result["fit"]["log_likelihood"] is None
    assert {"singular_correlation", "at_bound"} <= set(codes(result))


def test_series_that_spread_out_are_told_to_drop_mean_reversion():
    columns = drawn(WALK, steps=40)
    columns["value"] *= np.exp(columns["time"])
    problem = refusal(calibrate, columns)
    assert problem.code == "no_mean_reversion"
    assert "constant_drift" in problem.detail


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"lag": 2, "std_errors": "bhhh"}, "overlap"),
        ({"bias_correction": True, "bootstrap_replications": 0}, "at least 19"),
        ({"dynamics": "zero_drift", "bootstrap_replications": 99}, "no drift to test"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(options, words):
    assert words in refusal(calibrate, drawn(), **options).detail
