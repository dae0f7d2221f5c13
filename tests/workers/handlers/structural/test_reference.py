"""The real data, against the R package DtD and published solutions of the two equations."""

import json

import pytest

from tests.support.results import codes
from tests.support.runs import read_file, run

DAILY = "data/equity/us_financials_daily.csv"
RELEASED = {"debt_changes": "returns", "intervals": "hessian"}


@pytest.fixture(scope="module")
def reference(shared):
    return json.loads((shared / "reference/structural.json").read_text())


def calibrate_window(shared, window, **fields):
    data = {"where": {"firm": [window["firm"]]}, "start": window["start"], "end": window["end"]}
    body = {"data": data | {"periods_per_year": 252}, **RELEASED, **fields}
    return run("structural.calibrate", body, shared / DAILY)


def test_jpmorgan_with_its_quarterly_debt_interpolated(shared):
    body = {"data": {"periods_per_year": 252}, **RELEASED}
    result = run("structural.calibrate", body, shared / "data/equity/jpm_2007_2008.csv")
    assert result["parameters"]["drift"] == pytest.approx(0.227757, abs=1e-6)
    assert result["parameters"]["volatility"] == pytest.approx(0.0516015, abs=1e-7)
    assert result["fit"]["log_likelihood"] == pytest.approx(-5195.6727, abs=1e-4)
    assert codes(result) == ["debt_filled", "debt_trend", "drift_dominates"]


@pytest.mark.parametrize("case", range(4))
def test_mle_meets_the_reference(shared, reference, case):
    window = reference["windows"][case]
    result, expected = calibrate_window(shared, window), window["mle"]
    found = result["parameters"] | result["fit"] | result["summary"]
    found |= {f"{row['name']}_std_error": row["std_error"] for row in result["estimates"]}
    assert found["volatility"] == pytest.approx(expected["volatility"], abs=1e-6)
    assert found["log_likelihood"] == pytest.approx(expected["log_likelihood"], abs=1e-6)
    for name, value in expected.items():
        assert found[name] == pytest.approx(value, rel=1e-3 if "std_error" in name else 1e-4), name
    assert (found["observations"], found["converged"]) == (window["rows"], True)
    assert "debt_steps" in codes(result)


@pytest.mark.parametrize("case", range(4))
def test_kmv_meets_the_reference(shared, reference, case):
    window = reference["windows"][case]
    result = calibrate_window(shared, window, method="kmv")
    assert result["parameters"] == pytest.approx(window["kmv"] | {"noise": 0}, abs=1e-7)


@pytest.mark.parametrize("case", range(6))
def test_two_equation_meets_the_reference(reference, case):
    given = reference["two_equation"][case]
    columns = {name: [given[name]] for name in ("equity", "equity_vol", "debt", "rate", "maturity")}
    body = {"data": {"columns": columns}, "method": "two_equation", "drift": given["drift"]}
    result = run("structural.calibrate", body)
    found = {
        "asset_value": result["summary"]["asset_value"],
        "asset_vol": result["parameters"]["volatility"],
        "dd": result["summary"]["distance_to_default"],
        "pd": result["summary"]["default_probability"],
    }
    assert found == pytest.approx(given["expected"], rel=1e-8)


def test_all_twenty_firms_fit_in_every_year(shared):
    firms = read_file(shared / DAILY).text("firm").labels
    fits = []
    for year in range(2002, 2020):
        calibrate = {"data": {"start": f"{year}-01-01", "end": f"{year}-12-31"}}
        if year > 2008:
            calibrate["data"]["where"] = {"firm": [firm for firm in firms if firm != "LEH"]}
        result = run(
            "structural.batch", {"calibrate": calibrate, "group_by": "firm"}, shared / DAILY
        )
        table = result["tables"]["fits"]
        fits += zip(table["converged"], table["volatility_std_error"], strict=True)
    assert len(fits) == 19 * 18 + 7
    assert all(converged and std_error > 0 for converged, std_error in fits)


@pytest.mark.parametrize("firm", ["JPM", "LEH"])
@pytest.mark.parametrize("barrier_ratio", [0, 0.9])
def test_the_filters_run_through_the_crisis_and_do_no_worse_than_mle(shared, firm, barrier_ratio):
    window = {"firm": firm, "start": "2007-01-01", "end": "2008-12-31"}
    mle, *filters = (
        calibrate_window(
            shared, window, method=method, smooth_debt=True, barrier_ratio=barrier_ratio
        )
        for method in ("mle", "em", "filter")
    )
    for result in filters:
        assert result["fit"]["converged"]
        assert result["fit"]["log_likelihood"] >= mle["fit"]["log_likelihood"]


def test_the_filters_agree_on_a_real_series_that_has_noise(shared):
    window = {"firm": "BRK", "start": "2011-01-01", "end": "2012-12-31"}
    em, exact = (
        calibrate_window(shared, window, method=m, smooth_debt=True) for m in ("em", "filter")
    )
    assert exact["summary"]["noise_p_value"] < 1e-3
    assert em["parameters"] == pytest.approx(exact["parameters"], abs=1e-4)
