import numpy as np
import pytest

from tests.support.results import codes
from tests.support.runs import run
from tests.workers.handlers.structural.test_financing import bank, calibrate

TERMS = [
    {"maturity": 5, "payout": 0.01},
    {"maturity": 3, "fixed_maturity": True},
    {"barrier_ratio": 0.9, "condition_on_survival": True},
    {"debt_changes": "returns", "debt_fill": "previous"},
    {"smooth_debt": True, "method": "kmv"},
    {"debt_lag_days": 45, "drift": 0.01},
    {"method": "two_equation"},
    {"time_variation": {"volatility": {"breaks": ["2021-01-01"]}}},
]


def evaluate(fitted, **body):
    return run("structural.evaluate", body, calibration=fitted)


@pytest.mark.parametrize("with_data", [True, False])
@pytest.mark.parametrize("terms", TERMS, ids=str)
def test_a_named_calibration_gives_its_own_figures_and_bands(terms, with_data):
    fitted = calibrate(bank(), **terms)
    again = evaluate(fitted, data={"columns": bank()}) if with_data else evaluate(fitted)
    for name, column in fitted["tables"]["term_structure"].items():
        assert again["tables"]["term_structure"][name] == pytest.approx(column, rel=1e-4), name
    assert "data_misfit" not in codes(again)


def test_a_noisy_calibration_brings_its_doubt_about_the_last_date():
    fitted = calibrate(bank(noise=0.05), method="filter")
    again = evaluate(fitted)["summary"]
    for name in (
        "equity_std",
        "driftless_default_probability",
        "driftless_distance_to_default_lower",
    ):
        assert again[name] == pytest.approx(fitted["summary"][name], rel=0.03)


def test_a_simulation_starts_where_the_calibration_ended():
    fitted = calibrate(bank(), maturity=5)
    latent = run("structural.simulate", {"steps": 1}, calibration=fitted)["tables"]["latent"]
    assert latent["asset_value"][0] == pytest.approx(fitted["summary"]["asset_value"])


def test_the_requests_own_options_rule_out_those_of_the_calibration():
    fitted, data = calibrate(bank(), debt_lag_days=45, maturity=5), {"columns": bank()}
    settings = evaluate(fitted, data=data, smooth_debt=True, maturity=2)["provenance"]["settings"]
    assert (settings["debt_changes"], settings["debt_lag_days"]) == ("returns", 0)
    assert settings["maturity"] == 2


def test_without_a_covariance_the_bands_are_blank():
    body = {"parameters": {"drift": 0, "volatility": 0.1}, "equity": 20, "debt": 85, "rate": 0}
    result = run("structural.evaluate", body)
    assert result["tables"]["term_structure"]["default_probability_upper"] == [None] * 6
    assert result["summary"]["equity_value"] == pytest.approx(20) and not codes(result)


def test_data_that_moves_far_more_than_the_parameters_say_is_a_misfit():
    wild = bank() | {"equity": 13 * np.exp(3 * np.log(bank()["equity"] / 13))}
    assert "data_misfit" in codes(evaluate(calibrate(bank()), data={"columns": wild}))


def test_a_batch_evaluates_each_firm_on_the_terms_of_its_own_fit():
    columns = {name: [*bank(1)[name], *bank(2)[name]] for name in bank()}
    data = {"columns": columns | {"firm": ["A"] * 105 + ["B"] * 105}}
    body = {"calibrate": {"data": data, "maturity": 3, "debt_lag_days": 30}, "group_by": "firm"}
    fitted = run("structural.batch", body)
    body = {"evaluate": {"data": data}, "group_by": "firm"}
    again = run("structural.batch", body, calibration=fitted)["tables"]["fits"]
    for name in ("driftless_default_probability", "default_probability_upper"):
        assert again[name] == pytest.approx(fitted["tables"]["fits"][name])


@pytest.mark.parametrize(("column", "expected"), [(None, 3), (2, 2)])
def test_a_column_of_maturities_brings_its_last_to_data_that_has_none(column, expected):
    columns = bank()
    rows = len(columns["equity"])
    fitted = calibrate(columns | {"maturity": np.linspace(4, 3, rows)})
    own = {"maturity": [column] * rows} if column else {}
    assert evaluate(fitted, data={"columns": columns | own})["summary"]["maturity"] == expected


def test_a_warning_of_both_the_calibration_and_the_evaluation_stands_once():
    columns = bank() | {"Maturity (months)": np.full(len(bank()["equity"]), 12)}
    again = evaluate(calibrate(columns), data={"columns": columns})
    assert [warning["code"] for warning in again["warnings"]].count("column_passed_over") == 1
