import numpy as np
import pytest
from numpy.testing import assert_allclose

from service.models.counting_process.examples import SIMULATE
from service.schemas.problems import ProblemError
from tests.support.runs import run

ONE_TYPE = {"switching": [[-0.3, 0.3], [0.6, -0.6]], "rates": [[100.0], [300.0]]}


def _simulated(**fields):
    return run("counting-process.simulate", SIMULATE | fields)["tables"]


def _calibrate(columns, **fields):
    return run("counting-process.calibrate", {"data": {"columns": columns}, **fields})


def _evaluate(columns, parameters, **fields):
    body = {"data": {"columns": columns}, "parameters": parameters, **fields}
    return run("counting-process.evaluate", body)


def _codes(result):
    return {warning["code"] for warning in result["warnings"]}


def _assert_recovered(result, truth):
    assert result["fit"]["converged"]
    assert [row["name"] for row in result["estimates"]] == list(truth)
    for row in result["estimates"]:
        assert abs(row["value"] - truth[row["name"]]) < 3 * row["std_error"], row


def test_a_simulated_model_and_its_hidden_path_are_recovered():
    tables = _simulated(years=300)
    result = _calibrate(tables["data"])
    truth = {"q12": 0.25, "q21": 0.5, "rate1[default]": 0.01, "rate1[restructuring]": 0.005}
    _assert_recovered(result, truth | {"rate2[default]": 0.05, "rate2[restructuring]": 0.02})
    path, latent = result["tables"]["path"], tables["latent"]
    regimes = np.take(latent["regime"], np.searchsorted(latent["time"], path["time"], "right") - 1)
    assert np.mean((np.array(path["smoothed_probability_2"]) > 0.5) == (regimes == 2)) > 0.93


def test_three_regimes_come_in_order_and_beat_two():
    switching = [[-0.4, 0.3, 0.1], [0.3, -0.6, 0.3], [0.3, 0.4, -0.7]]
    parameters = {"switching": switching, "rates": [[40.0], [2.0], [10.0]]}
    data = _simulated(parameters=parameters, years=150, exposure=1, exposure_changes=[])["data"]
    three = _calibrate(data, regimes=3)
    for row, true in zip(three["estimates"][6:], (2, 10, 40), strict=True):
        assert abs(row["value"] - true) < 3 * row["std_error"], row
    assert three["fit"]["bic"] < _calibrate(data)["fit"]["bic"] < three["summary"]["baseline_bic"]


def test_counts_by_month_are_read_by_interval_and_still_recover_the_rates():
    data = _simulated(parameters=ONE_TYPE, years=60, exposure=1, exposure_changes=[])["data"]
    counts = np.bincount(np.ceil(np.multiply(data["time"], 12)).astype(int), data["count"])
    monthly = {"time": np.arange(len(counts)) / 12, "count": counts}
    result = _calibrate(monthly)
    assert "read_by_interval" in _codes(result)
    _assert_recovered(result, {"q12": 0.3, "q21": 0.6, "rate1": 100, "rate2": 300})
    again = _evaluate(monthly, result["parameters"])
    assert again["fit"]["log_likelihood"] == pytest.approx(result["fit"]["log_likelihood"])
    assert "tied_events" not in _codes(again)
    assert "tied_events" in _codes(_evaluate(monthly, result["parameters"] | {"timing": "exact"}))
    assert "tied_events" in _codes(_calibrate(monthly, timing="exact"))


def test_min_regime_duration_bounds_the_switching():
    result = _calibrate(_simulated()["data"], min_regime_duration=10)
    assert_allclose(result["tables"]["regimes"]["mean_duration"], [10, 10])
    assert [row["at_bound"] for row in result["estimates"][:2]] == [True, True]


def test_a_given_initial_law_is_kept_and_an_estimated_one_does_at_least_as_well():
    data = _simulated()["data"]
    given, estimated = (_calibrate(data, initial=law) for law in ([0.1, 0.9], "estimated"))
    assert given["parameters"]["initial"] == [0.1, 0.9]
    assert estimated["fit"]["log_likelihood"] > given["fit"]["log_likelihood"]


def test_data_with_one_regime_says_that_one_suffices():
    times = np.sort(np.random.default_rng(1).uniform(0, 30, 300))
    result = _calibrate({"time": times})
    assert "one_regime_suffices" in _codes(result)
    assert result["fit"]["log_likelihood"] > result["summary"]["baseline_log_likelihood"] - 1e-6


def test_a_record_with_no_event_gives_rates_of_0():
    result = _calibrate({"time": [0, 5], "count": [0, 0]})
    assert result["parameters"]["rates"] == [[0], [0]]
    assert "unobserved_types" in _codes(result)
    assert all(row["std_error"] is None for row in result["estimates"])


def test_without_data_initial_is_todays_belief():
    parameters = {"switching": [[0, 0], [0, 0]], "rates": [[1], [3]], "initial": [0.25, 0.75]}
    result = run("counting-process.evaluate", {"parameters": parameters, "horizons": [2]})
    forecast = result["tables"]["term_structure"]
    assert forecast["expected_count"] == pytest.approx([5])
    assert forecast["event_probability"] == pytest.approx([1 - np.exp(-2) / 4 - np.exp(-6) * 0.75])


def test_the_gamma_posterior_is_slide_5():
    columns = {"time": [0, 1, 2, 4], "count": [0, 2, 0, 1], "exposure": [10, None, 5, None]}
    result = _evaluate(columns, {"shape": 2, "rate": 8}, latent="gamma", until=6)
    assert_allclose(result["tables"]["path"]["rate"], [2 / 8, 4 / 18, 4 / 28, 5 / 38, 5 / 48])
    assert result["tables"]["types"]["rate_third_moment"] == pytest.approx([5 * 6 * 7 / 48**3])
    density = 10**2 * 5 * (2 * 3 * 4) * 8**2 / 48**5
    assert result["fit"]["log_likelihood"] == pytest.approx(np.log(density))


def test_a_gamma_law_is_recovered_from_many_types_and_not_from_one():
    parameters = {"types": [f"sector {k}" for k in range(150)], "shape": 3, "rate": 6}
    data = _simulated(parameters=parameters, years=10, exposure=2, exposure_changes=[])["data"]
    _assert_recovered(_calibrate(data, latent="gamma"), {"shape": 3, "mean_rate": 0.5})
    single = _calibrate({"time": [0, 1, 1.5, 4, 5]}, latent="gamma")
    assert "no_spread_of_rates" in _codes(single)
    assert single["estimates"][0]["std_error"] is None


def test_a_study_knows_the_truth_whatever_the_order_of_the_regimes():
    parameters = {"switching": [[-0.6, 0.6], [0.3, -0.3]], "rates": [[30.0], [10.0]]}
    body = {"simulate": {"parameters": parameters}, "replications": 2, "seed": 1}
    recovery = run("counting-process.study", body | {"calibrate": {}})["tables"]["recovery"]
    assert recovery["true"] == [0.3, 0.6, 10, 30]


@pytest.mark.parametrize(
    ("operation", "body", "message"),
    [
        ("evaluate", {"parameters": {"shape": 1}}, "or shape and rate"),
        ("evaluate", {"parameters": ONE_TYPE, "latent": "gamma"}, "needs shape and rate"),
        ("evaluate", {"parameters": ONE_TYPE | {"types": ["a", "b"]}}, "each of the 2 in types"),
        ("evaluate", {"parameters": ONE_TYPE, "until": 3}, "remove until"),
        ("calibrate", {"latent": "gamma", "regimes": 3}, "remove regimes"),
        ("calibrate", {"regimes": 3, "initial": [0.5, 0.5]}, "regimes is 3"),
        ("simulate", {"parameters": ONE_TYPE, "exposure": 1e9}, "more than 5,000,000 events"),
        ("simulate", {"parameters": ONE_TYPE, "years": 1e5}, "lower years"),
    ],
)
def test_a_request_that_cannot_work_is_refused_with_its_reason(operation, body, message):
    data = {"data": {"columns": {"time": [0, 1]}}} if operation == "calibrate" else {}
    with pytest.raises(ProblemError, match=message):
        run(f"counting-process.{operation}", body | data)
