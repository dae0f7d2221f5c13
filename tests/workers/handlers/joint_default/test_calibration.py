from pathlib import Path

import numpy as np
import pytest

from tests.support.results import refusal, warnings
from tests.support.runs import run
from tests.workers.handlers.joint_default.cases import (
    PARAMETERS,
    calibrate,
    evaluate,
    rows_where,
    simulated,
    with_firms,
)

DATA = simulated()
EXAMPLE = Path(__file__).parents[4] / "examples" / "joint-default.csv"


@pytest.mark.parametrize(
    "options",
    [
        {"starts": 2},
        {"starts": 2, "initial_shock": "estimated"},
        {"starts": 1, "method": "per_firm"},
        {"starts": 1, "method": "simulated"},
        {"dynamics": "gbm"},
        {"dynamics": "correlated_gbm"},
    ],
)
def test_the_parameters_give_back_the_calibrations_probabilities_and_likelihood(options):
    result = calibrate(DATA, horizon=2, **options)
    again = run("joint-default.evaluate", {}, calibration=result)
    for name in ("all_default_lower", "any_default_upper"):
        assert again["summary"][name] == result["summary"][name]
    for table in ("firms", "pairs", "default_matrix", "default_count", "forecast"):
        assert again["tables"][table].items() <= result["tables"][table].items()
    expected = result["summary"]["joint_log_likelihood"] or result["fit"]["log_likelihood"]
    filtered = evaluate(result["parameters"], data={"columns": DATA})
    assert filtered["fit"]["log_likelihood"] == pytest.approx(expected, rel=1e-10)
    assert ("fitted_apart" in warnings(result)) == ("method" in options)


def test_the_default_matrix_stands_beside_that_of_the_baseline():
    result, baseline = calibrate(DATA, starts=1), calibrate(DATA, dynamics="gbm")
    matrix = result["tables"]["default_matrix"]
    assert matrix["baseline_probability"] == baseline["tables"]["default_matrix"]["probability"]
    assert matrix["probability"][:2] == [
        result["tables"]["firms"]["default_probability"][0],
        result["tables"]["pairs"]["probability"][0],
    ]
    assert result["summary"]["baseline_all_default"] == baseline["summary"]["all_default"]
    assert result["summary"]["baseline_log_likelihood"] == baseline["fit"]["log_likelihood"]


def test_the_example_file_recovers_its_shock_shares():
    result = run("joint-default.calibrate", {"intervals": "hessian"}, EXAMPLE)
    estimates = {estimate["name"]: estimate for estimate in result["estimates"]}
    assert result["fit"]["converged"]
    for firm in PARAMETERS["firms"]:
        share = firm["shock_variance"] / (firm["shock_variance"] + firm["volatility"] ** 2)
        estimate = estimates[f"shock_share[{firm['name']}]"]
        assert estimate["lower"] < share < estimate["upper"] < estimate["lower"] + 0.35


def test_the_unit_of_money_and_the_order_of_rows_change_nothing():
    scaled = DATA | {role: [1e6 * x for x in DATA[role]] for role in ("equity", "debt")}
    first, second = (
        calibrate(columns, starts=2)["summary"]
        for columns in (DATA, {header: cells[::-1] for header, cells in scaled.items()})
    )
    assert second["any_default"] == pytest.approx(first["any_default"], rel=1e-3)


def test_a_firm_that_stops_early_is_fitted_but_not_forecast():
    columns = rows_where(
        DATA, lambda name, month: {"Alder": month > 5, "Birch": month < 30}.get(name, True)
    )
    result = calibrate(columns, starts=2)
    birch = next(firm for firm in result["parameters"]["firms"] if firm["name"] == "Birch")
    assert birch["shock_variance"] > 0
    assert birch["asset_value"] is None
    assert sorted(result["tables"]["firms"]["name"]) == ["Alder", "Cedar"]
    assert "Birch" in warnings(result)["names_left_out"]
    assert (
        evaluate(result["parameters"])["summary"]["all_default"] == result["summary"]["all_default"]
    )
    assert set(simulated(parameters=result["parameters"])["name"]) == {"Alder", "Cedar"}


@pytest.mark.parametrize(
    ("keep", "code", "named"),
    [
        (lambda name, month: name == "Birch", "too_few_names", ["Birch"]),
        (lambda name, month: name != "Cedar" or month > 32, "too_few_rows", ["Cedar", "has 4"]),
        (
            lambda name, month: month <= 18 if name == "Alder" else month >= 16,
            "too_little_overlap",
            ["Alder", "Birch", "share 3"],
        ),
        (
            lambda name, month: name == "Cedar" or month < 36,
            "too_little_overlap",
            ["Cedar", "data.end"],
        ),
    ],
)
def test_firms_whose_dates_cannot_be_fitted_are_named(keep, code, named):
    problem = refusal(calibrate, rows_where(DATA, keep))
    assert problem.code == code
    assert all(words in problem.detail for words in named)


def test_only_a_correlation_needs_every_pair_to_overlap():
    columns = rows_where(
        DATA, lambda name, month: {"Alder": month < 18, "Birch": month > 18}.get(name, True)
    )
    assert calibrate(columns, starts=1)["summary"]["portfolio_size"] == 2
    assert refusal(calibrate, columns, dynamics="correlated_gbm").code == "too_little_overlap"


@pytest.mark.parametrize(("value", "code"), [(5.0, "constant_series"), (None, "too_few_rows")])
def test_a_firm_whose_equity_is_constant_or_blank_is_named(value, code):
    equity = [
        value if name == "Birch" else x
        for name, x in zip(DATA["name"], DATA["equity"], strict=True)
    ]
    problem = refusal(calibrate, DATA | {"equity": equity})
    assert problem.code == code
    assert "Birch" in problem.detail


def test_debt_is_filled_firm_by_firm_and_steps_are_warned_of():
    blanks = [x if row // 3 % 3 == 0 else None for row, x in enumerate(DATA["debt"])]
    linear = calibrate(DATA | {"debt": blanks}, dynamics="gbm", debt_fill="linear")
    np.testing.assert_allclose(linear["tables"]["path"]["debt"], DATA["debt"], rtol=1e-4)
    assert "debt_steps" not in warnings(linear)
    assert "linearly" in warnings(linear)["debt_filled"]
    steps = calibrate(
        DATA | {"debt": blanks}, dynamics="gbm", debt_fill="previous", debt_changes="returns"
    )
    assert all(name in warnings(steps)["debt_steps"] for name in set(DATA["name"]))


def test_the_rate_moves_the_default_point_but_not_a_fit_to_returns():
    without = {header: cells for header, cells in DATA.items() if header != "rate"}
    bare, given = (
        calibrate(without, dynamics="gbm", debt_changes="returns", **rate)
        for rate in ({}, {"rate": 0.05})
    )
    assert "no_rate" in warnings(bare)
    assert bare["estimates"] == given["estimates"]
    assert given["tables"]["firms"]["default_point"][0] == pytest.approx(
        DATA["debt"][-3] * np.exp(0.05)
    )


def test_spreads_are_regressed_on_the_expected_assets_of_both_models():
    path = calibrate(DATA, starts=1)["tables"]["path"]
    spreads = np.reshape(path["expected_asset_value"], (-1, 3)) @ [2e-5, 0, -1e-5]
    columns = DATA | {"cds_spread": [cell for x in spreads for cell in (x, x, None)]}
    result = calibrate(columns, starts=1)
    fits, coefficients = result["tables"]["cds_fit"], result["tables"]["cds_coefficients"]
    assert fits["dynamics"] == ["shot_noise", "gbm"] * 2 + ["time_trend"] * 2
    times = DATA["time"][::3]
    left = spreads - np.polyval(np.polyfit(times, spreads, 2), times)
    assert fits["r_squared"][-1] == pytest.approx(1 - left @ left / (spreads @ spreads), rel=1e-12)
    assert fits["residual_std"][0] < 1e-12 < fits["residual_std"][1]
    np.testing.assert_allclose(coefficients["coefficient"][:3], [2e-5, 0, -1e-5], atol=1e-12)
    assert "Cedar" in warnings(result)["cds_check_skipped"]


def test_two_firms_are_told_that_their_shares_are_confounded():
    result = calibrate(rows_where(DATA, lambda name, month: name != "Cedar"), starts=1)
    assert "Alder and Birch" in warnings(result)["two_firms"]


@pytest.mark.parametrize(
    "option", [{"method": "simulated"}, {"initial_shock": "estimated"}, {"starts": 3}]
)
def test_an_option_of_shot_noise_is_refused_for_a_baseline(option):
    assert next(iter(option)) in refusal(calibrate, DATA, dynamics="gbm", **option).detail


def test_a_study_assumes_the_simulated_dynamics_and_knows_every_true_value():
    correlation = (np.eye(3) + 1) / 2
    for parameters in (PARAMETERS, with_firms(shock_variance=0) | {"correlation": correlation}):
        body = {"simulate": {"parameters": parameters, "steps": 30}, "replications": 2, "seed": 1}
        recovery = run("joint-default.study", body)["tables"]["recovery"]
        assert None not in recovery["true"] + recovery["mean"]
    assert (recovery["name"][-1], recovery["true"][-1]) == (
        "correlation[Birch,Cedar]",
        pytest.approx(0.5),
    )
