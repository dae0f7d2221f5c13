import numpy as np
import pytest

from tests.support.results import estimates, refusal, warnings
from tests.workers.handlers.cds_index.cases import (
    CURVE,
    THREE,
    TWO,
    calibrate,
    evaluate,
    simulate,
    weekly,
)


def assert_recovered(result, truth, within):
    found = estimates(result)
    assert result["fit"]["converged"]
    assert found.keys() == truth.keys()
    for name, true in truth.items():
        assert abs(found[name]["value"] - true) < 3 * found[name]["std_error"] < within * true, name


def test_known_parameters_are_recovered_from_spreads_with_defaults():
    simulated = simulate(steps=2520, periods_per_year=252)
    result = calibrate(simulated["tables"]["data"], starts=3, intervals="hessian")
    assert simulated["summary"]["defaults"] >= 5
    truth = {"q12": 0.3, "q21": 0.6, "lambda1": 0.004, "lambda2": 0.04, "signal": 0.6}
    assert_recovered(result, truth, within=0.3)
    assert result["warnings"] == []
    np.testing.assert_allclose(
        result["tables"]["path"]["filtered_probability_2"],
        simulated["tables"]["latent"]["filtered_probability_2"],
        atol=0.05,
    )


def test_three_regimes_and_the_pricing_errors_are_recovered_from_a_curve_with_blanks():
    errors = {"3Y": 2e-4, "10Y": 3e-4}
    data = simulate(THREE | {"pricing_errors": errors}, steps=1000, **CURVE)["tables"]["data"]
    data["3Y"][::5] = [None] * 201
    result = calibrate(data, regimes=3, starts=4, **CURVE)
    truth = {"q12": 0.3, "q21": 0.5, "q23": 0.4, "q32": 0.7, "signal": 0.5}
    truth |= {f"lambda{k}": value for k, value in enumerate(THREE["intensities"], 1)}
    truth |= {f"pricing_error[{column}]": value for column, value in errors.items()}
    assert_recovered(result, truth, within=0.8)

    table = result["tables"]["pricing_errors"]
    assert (table["name"], table["observations"]) == (["3Y", "5Y", "10Y"], [800, 1001, 1001])
    assert table["root_mean_square_bp"] == pytest.approx([2, 0, 3], rel=0.1, abs=1e-6)
    again = evaluate(data, result["parameters"], **CURVE)
    assert again["fit"]["log_likelihood"] == pytest.approx(result["fit"]["log_likelihood"])


def test_the_parameters_alone_give_the_calibrations_last_date():
    result = calibrate(weekly(), starts=2)
    today = evaluate(parameters=result["parameters"], covariance=result["covariance"])
    assert today["tables"]["term_structure"] == result["tables"]["term_structure"]
    assert today["summary"]["credit_spread"] == pytest.approx(weekly()["spread"][-1], rel=1e-9)


def test_a_bound_that_binds_is_flagged_and_a_fixed_value_is_not_counted():
    result = calibrate(weekly(), starts=2, bounds={"q21": [None, 0.2], "signal": [0.6, 0.6]})
    found, fit = estimates(result), result["fit"]
    assert (found["q21"]["value"], found["signal"]["value"]) == (0.2, 0.6)
    assert (found["q21"]["at_bound"], found["q21"]["std_error"]) == (True, None)
    assert "q21" in warnings(result)["at_bound"]
    assert fit["aic"] == pytest.approx(2 * 4 - 2 * fit["log_likelihood"])


def test_an_intensity_on_its_bound_warns_that_the_signal_moves_with_it():
    result = calibrate(weekly(), starts=2, bounds={"lambda1": [None, 1e-4]})
    assert estimates(result)["lambda1"]["at_bound"]
    assert "signal_depends_on_bound" in warnings(result)


def test_bounds_that_cannot_produce_the_spreads_are_named_as_the_cause():
    problem = refusal(calibrate, weekly(), bounds={"lambda2": [None, 0.005]})
    assert problem.code == "no_feasible_start"
    assert "Widen `bounds`" in problem.detail


def test_the_papers_likelihood_reports_the_density_of_the_spreads_too():
    result = calibrate(weekly(), likelihood="paper", starts=2)
    density = evaluate(weekly(), result["parameters"])["fit"]["log_likelihood"]
    squares = np.square(result["tables"]["path"]["residual"][1:])
    assert result["fit"]["log_likelihood"] == pytest.approx(density)
    assert result["summary"]["paper_log_likelihood"] < density - 100
    assert squares.mean() == pytest.approx(1, abs=1e-5), "c is that of (4.4.10)"
    assert "paper_likelihood" in warnings(result)


def test_more_regimes_than_the_data_has_fit_as_well_as_the_truth_and_merge():
    data = simulate(steps=80)["tables"]["data"]
    result = calibrate(data, regimes=5)
    assert len(result["estimates"]) == 14
    assert result["fit"]["log_likelihood"] > evaluate(data, TWO)["fit"]["log_likelihood"]
    assert "regimes_merge" in warnings(result)


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"likelihood": "paper", "regimes": 3}, "two regimes and one maturity"),
        ({"bounds": {"q13": [0, 1]}}, "the estimates are q12, q21, lambda1"),
        ({"bounds": {"q12": [2, 1]}}, "the lower first"),
        ({"bounds": {"lambda1": [0.1, None], "lambda2": [None, 0.05]}}, "intensities increase"),
        ({"maturities": {"3Y": 3}}, "no column of maturities has that"),
        ({"maturities": {"a": 5, "b": 5}}, "the same years"),
        ({"risk_premium": [2, 3]}, "one number, or a list of 1"),
        (CURVE | {"risk_premium": {"5Y": 3}}, "one entry for each of 3Y, 5Y, 10Y"),
    ],
)
def test_options_that_conflict_are_refused(fields, reason):
    assert reason in refusal(calibrate, weekly(), **fields).detail
