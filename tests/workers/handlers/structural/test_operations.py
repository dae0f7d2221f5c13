import csv
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from service.models.structural import MODEL
from service.schemas.problems import ProblemError
from tests.support.results import codes
from tests.support.runs import run
from tests.workers.engines.structural.reference import equity_price

TRUTH = {"drift": 0.05, "volatility": 0.12}
FIRM = {"asset_value": 100, "debt": 85, "rate": 0.03}
DATES = np.busday_offset("2020-01-01", np.arange(121)).astype(str).tolist()
PIECES = {"knots": [0, 1], "values": [0.1, 0.2]}


@cache
def columns(noise=0.0):
    body = {"parameters": TRUTH | {"noise": noise}, **FIRM, "steps": 120, "seed": 3}
    return run("structural.simulate", body)["tables"]["data"]


def calibrate(data, **fields):
    return run("structural.calibrate", {"data": {"columns": data}, **fields})


def evaluate(data, parameters, **fields):
    return run(
        "structural.evaluate", {"data": {"columns": data}, "parameters": parameters, **fields}
    )


def test_the_example_file_is_the_simulate_example():
    data = run("structural.simulate", MODEL.simulate.example)["tables"]["data"]
    with (Path(__file__).parents[4] / "examples/structural.csv").open() as file:
        equity = [float(row["equity"]) for row in csv.DictReader(file)]
    assert equity == pytest.approx(data["equity"], rel=1e-7)


@pytest.mark.parametrize("method", ["mle", "kmv", "two_equation", "em", "filter"])
@pytest.mark.parametrize("barrier_ratio", [0, 0.9])
def test_the_unit_of_money_changes_no_estimate(method, barrier_ratio):
    data = columns(0.04 if method in ("em", "filter") else 0.0)
    scaled = data | {name: 1e6 * np.array(data[name]) for name in ("equity", "debt")}
    plain, large = (
        calibrate(d, method=method, barrier_ratio=barrier_ratio) for d in (data, scaled)
    )
    assert large["parameters"] == pytest.approx(plain["parameters"], abs=2e-6)
    assert large["summary"]["asset_value"] == pytest.approx(1e6 * plain["summary"]["asset_value"])
    shift = plain["fit"]["log_likelihood"] - large["fit"]["log_likelihood"]
    assert shift == pytest.approx(120 * np.log(1e6), abs=1e-5)


@pytest.mark.parametrize(
    ("method", "noise", "terms"),
    [
        ("mle", 0.0, {"payout": 0.02}),
        ("kmv", 0.0, {"barrier_ratio": 0.9}),
        ("filter", 0.04, {"barrier_ratio": 0.9, "condition_on_survival": True}),
    ],
)
def test_evaluate_at_the_estimates_repeats_the_calibration(method, noise, terms):
    fitted = calibrate(columns(noise), method=method, **terms)
    again = evaluate(columns(noise), fitted["parameters"], **terms)
    assert again["fit"]["log_likelihood"] == pytest.approx(
        fitted["fit"]["log_likelihood"], abs=1e-9
    )
    for name in ("asset_value", "default_probability", "credit_spread"):
        assert again["tables"]["path"][name] == pytest.approx(fitted["tables"]["path"][name])


def test_evaluate_without_data_gives_the_textbook_figures_at_each_horizon():
    result = run("structural.evaluate", {"parameters": TRUTH, **FIRM, "horizons": [0.5, 1, 4]})
    table = result["tables"]["term_structure"]
    years = np.array(table["horizon"])
    distance = (np.log(100 / 85) + (0.05 - 0.12**2 / 2) * years) / (0.12 * np.sqrt(years))
    debt = 100 - equity_price(100, 85, 0.03, years, 0.12)
    assert table["default_probability"] == pytest.approx(ndtr(-distance), rel=1e-12)
    assert table["survival_probability"] == pytest.approx(ndtr(distance), rel=1e-12)
    neutral = ndtr(-distance + 0.02 * np.sqrt(years) / 0.12)
    assert table["risk_neutral_default_probability"] == pytest.approx(neutral, rel=1e-12)
    assert table["credit_spread"] == pytest.approx(np.log(85 / debt) / years - 0.03, rel=1e-9)
    assert result["summary"]["debt_value"] == pytest.approx(debt[1], rel=1e-12)
    assert result["fit"] is None


def test_intervals_follow_from_the_ends_of_the_estimates_intervals():
    result = calibrate(columns())
    drift, volatility = result["estimates"]

    def summary(estimate, end):
        moved = result["parameters"] | {estimate["name"]: estimate[end]}
        return evaluate(columns(), moved)["summary"]

    path, score = result["tables"]["path"], ndtri(result["summary"]["default_probability"])
    for end, other in (("lower", "upper"), ("upper", "lower")):
        assets = summary(volatility, other)["asset_value"]
        assert path[f"asset_value_{end}"][-1] == pytest.approx(assets, rel=1e-9)
        # The two estimates are all but uncorrelated.
        ends = summary(drift, other), summary(volatility, end)
        margin = np.hypot(*(ndtri(each["default_probability"]) - score for each in ends))
        found = ndtri(result["summary"][f"default_probability_{end}"])
        assert abs(found - score) == pytest.approx(margin, rel=0.01)


def test_a_filtered_probability_is_averaged_over_the_unknown_assets():
    result = evaluate(columns(0.1), TRUTH | {"noise": 0.1}, horizons=[0.02])
    path = result["tables"]["path"]
    spread = np.log(path["asset_value_upper"][-1] / path["asset_value_lower"][-1]) / 3.92
    known = {
        **FIRM,
        "parameters": TRUTH,
        "asset_value": path["asset_value"][-1],
        "horizons": [0.02],
    }
    averaged, plugged = (
        ndtri(each["tables"]["term_structure"]["default_probability"][0])
        for each in (result, run("structural.evaluate", known))
    )
    widening = np.hypot(1, spread / (0.12 * 0.02**0.5))
    assert widening > 1.1
    assert averaged == pytest.approx(plugged / widening, rel=0.05)


@pytest.mark.parametrize("method", ["em", "filter"])
def test_a_blank_is_a_missing_observation_with_a_wider_band(method):
    equity = list(columns(0.04)["equity"])
    equity[50:60] = [None] * 10
    result = calibrate(columns(0.04) | {"equity": equity}, method=method)
    path = result["tables"]["path"]
    filtered, smoothed = (
        np.subtract(path[f"{name}_upper"], path[f"{name}_lower"])
        for name in ("asset_value", "smoothed_asset_value")
    )
    assert (result["fit"]["observations"], len(path["time"])) == (111, 121)
    assert filtered[59] > 2 * filtered[49] and smoothed[59] < 0.7 * filtered[59]
    assert path["residual"][55] is None and codes(result) == ["blank_rows"]


def test_em_reports_a_rising_trace_that_ends_at_its_estimates():
    result = calibrate(columns(0.04), method="em")
    trace = result["tables"]["trace"]
    assert len(trace["iteration"]) > 3 and (np.diff(trace["log_likelihood"]) > 0).all()
    assert {name: trace[name][-1] for name in result["parameters"]} == result["parameters"]


def test_curves_keep_their_dates_and_can_be_sent_back():
    data = {"date": DATES, **{name: columns()[name] for name in ("equity", "debt", "rate")}}
    variation = {"drift": {"breaks": ["2020-03-01"]}, "volatility": {"basis_functions": 3}}
    fitted = calibrate(data, time_variation=variation)
    parameters = fitted["parameters"]
    assert parameters["drift"]["knots"] == ["2020-01-01", "2020-03-01"]
    assert parameters["volatility"]["knots"] == [DATES[0], DATES[60], DATES[120]]
    drift = dict(zip(DATES, fitted["tables"]["path"]["drift"], strict=True))
    assert [drift["2020-02-28"], drift["2020-03-02"]] == parameters["drift"]["values"]

    later = evaluate({name: cells[30:] for name, cells in data.items()}, parameters)
    assert later["tables"]["path"]["asset_value"] == pytest.approx(
        fitted["tables"]["path"]["asset_value"][30:]
    )
    today = FIRM | {"parameters": parameters, "asset_value": fitted["summary"]["asset_value"]}
    found = run("structural.evaluate", today)["summary"]["default_probability"]
    assert found == pytest.approx(fitted["summary"]["default_probability"])
    latent = run("structural.simulate", today | {"seed": 1})["tables"]["latent"]
    assert [latent["drift"][0], latent["drift"][-1]] == parameters["drift"]["values"]


def test_equity_is_priced_with_the_variance_that_is_left_until_maturity():
    body = {"parameters": TRUTH | {"volatility": PIECES}, **FIRM, "periods_per_year": 4, "steps": 1}
    latent = run("structural.simulate", body)["tables"]["latent"]
    volatility = np.sqrt(0.75 * 0.1**2 + 0.25 * 0.2**2)
    expected = equity_price(latent["asset_value"][1], 85, 0.03, 1, volatility)
    assert latent["equity_value"][1] == pytest.approx(expected, rel=1e-10)


def test_a_study_knows_the_truth_of_the_curves_that_it_can_follow():
    simulate = {
        "parameters": TRUTH | {"volatility": PIECES},
        **FIRM,
        "periods_per_year": 50,
        "steps": 100,
    }

    def truths(breaks):
        calibration = {"time_variation": {"volatility": {"breaks": breaks}}}
        body = {"simulate": simulate, "calibrate": calibration, "replications": 2, "seed": 1}
        return run("structural.study", body)["tables"]["recovery"]["true"]

    assert truths([1]) == [0.05, 0.1, 0.2]
    assert truths([0.5]) == [0.05, None, None]


@pytest.mark.parametrize("method", ["mle", "two_equation", "em", "filter"])
def test_a_batch_row_is_the_single_calibration(method):
    body = {"data": {"columns": columns(0.04) | {"firm": ["A"] * 121}}, "method": method}
    single = run("structural.calibrate", body)["summary"]
    fits = run("structural.batch", {"calibrate": body, "group_by": "firm"})["tables"]["fits"]
    figures = {name: value for name, value in single.items() if value is not None}
    assert {name: fits[name][0] for name in figures} == figures


def test_a_simulated_default_ends_the_data_with_a_warning():
    body = {"parameters": TRUTH | {"drift": -1}, **FIRM, "barrier_ratio": 0.9, "seed": 1}
    result = run("structural.simulate", body)
    last = result["tables"]["data"]["time"][-1]
    assert result["summary"]["default_time"] == pytest.approx(last + 1 / 252)
    assert codes(result) == ["defaulted"]


def test_equity_of_two_basis_points_of_the_debt_inverts():
    data = columns() | {"equity": np.array(columns()["equity"]) * 1e-3}
    result = calibrate(data)
    assert result["fit"]["converged"] and "unusual_leverage" in codes(result)
    assert result["tables"]["path"]["equity_value"] == pytest.approx(data["equity"], rel=1e-9)


def test_two_equation_says_what_it_assumed():
    row = {"equity": [3], "equity_volatility": [0.8]}
    result = calibrate(row, method="two_equation", debt=10, rate=0.05, payout=0.01)
    assert result["parameters"]["drift"] == result["provenance"]["settings"]["drift"] == 0.04
    assert result["summary"]["default_probability_lower"] is None
    assert codes(result) == ["no_std_errors"]
    assert "equity_volatility_estimated" in codes(calibrate(columns(), method="two_equation"))


def test_a_drift_that_comes_from_growing_debt_gets_a_warning():
    growth = np.exp(0.3 * np.array(columns()["time"]))
    growing = columns() | {name: growth * columns()[name] for name in ("equity", "debt")}
    result = calibrate(growing, debt_changes="returns")
    assert codes(result)[0] == "debt_trend" and "+30.0% a year" in result["warnings"][0]["message"]


def test_assets_that_do_not_move_put_the_volatility_on_its_bound():
    equity = 20 * np.exp(0.05 * (-1.0) ** np.arange(20))
    body = {"data": {"columns": {"equity": equity}, "periods_per_year": 252}, "method": "filter"}
    result = run("structural.calibrate", body | {"debt": 85, "rate": 0.03})
    assert [row["at_bound"] for row in result["estimates"]] == [False, True, False]
    assert "partial_intervals" in codes(result)


def test_a_jump_is_named_by_its_date():
    equity = np.array(columns()["equity"]) * np.where(np.arange(121) < 70, 1, 2)
    result = calibrate({"date": DATES, "equity": equity}, debt=85, rate=0.03)
    assert codes(result)[-1] == "asset_jumps" and DATES[70] in result["warnings"][-1]["message"]


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"parameters": TRUTH | {"volatility": 12}}, "unusual_size"),
        ({"rate": 0.5}, "unusual_size"),
        ({"barrier_ratio": 1, "asset_value": 86}, "negative_spread"),
        ({"parameters": TRUTH | {"drift": 0.2}}, "drift_dominates"),
        ({"asset_value": 85}, "falling_probability"),
        ({"asset_value": 200}, "remote_probability"),
        ({"asset_value": 60, "horizons": [1]}, "thin_equity"),
    ],
)
def test_figures_that_need_a_second_look_get_a_warning(fields, code):
    assert code in codes(run("structural.evaluate", {"parameters": TRUTH, **FIRM} | fields))


@pytest.mark.parametrize(
    ("verb", "fields", "words"),
    [
        ("calibrate", {"drift": 0, "time_variation": {"drift": {"breaks": [0.5]}}}, "remove one"),
        ("calibrate", {"smooth_debt": True, "debt_changes": "financing"}, "remove one"),
        ("calibrate", {"debt_fill": "linear", "debt_lag_days": 60}, "looks ahead"),
        ("evaluate", {"equity": 20}, "either asset_value or equity"),
        ("calibrate", {"condition_on_survival": True}, "needs a barrier_ratio"),
        (
            "calibrate",
            {"method": "em", "barrier_ratio": 0.5, "condition_on_survival": True},
            "method em",
        ),
        (
            "calibrate",
            {"method": "kmv", "time_variation": {"drift": {"breaks": [0.5]}}},
            "method kmv",
        ),
        ("calibrate", {"time_variation": {"drift": {"breaks": [0.6, 0.5]}}}, "rising order"),
        ("calibrate", {"smooth_debt": True}, "debt is a number"),
        ("calibrate", {"rate": 5}, "rate: 5 would be 500%"),
        ("evaluate", {"rate": None}, "all of asset_value, debt and rate"),
        ("evaluate", {"data": MODEL.calibrate.example["data"]}, "not both"),
        ("evaluate", {"asset_value": 80, "barrier_ratio": 1}, "defaulted already"),
        ("evaluate", {"parameters": TRUTH | {"volatility": 25}}, "parameters.volatility"),
        ("simulate", {"fixed_maturity": True, "maturity": 2}, "must end before maturity"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused_by_name(verb, fields, words):
    with pytest.raises(ProblemError, match=words):
        run(f"structural.{verb}", getattr(MODEL, verb).example | fields)


def test_two_equation_solves_each_year_that_has_its_own_equity_volatility():
    years = {
        "year": [2017, 2018, 2019, 2020],
        "market_cap": [950, 900, 700, 300],
        "debt": [2000, 2000, 2100, 2300],
        "equity_volatility": [None, 0.35, 0.5, 0.9],
        "rate": [0.02, 0.02, 0.02, 0.01],
    }
    result = calibrate(years, method="two_equation")
    path = result["tables"]["path"]
    assert round(result["summary"]["default_probability"], 4) == 0.2147
    assert path["volatility"][0] == result["parameters"]["volatility"]
    for row in (1, 2, 3):
        own = {name: cells[row : row + 1] for name, cells in years.items()}
        alone = calibrate(own, method="two_equation")["summary"]
        for name in ("default_probability", "asset_value", "credit_spread"):
            assert path[name][row] == pytest.approx(alone[name], rel=1e-9)


@pytest.mark.parametrize("barrier_ratio", [0, 1])
def test_no_figure_or_warning_depends_on_the_tables_that_are_wanted(barrier_ratio):
    equity = np.array(columns()["equity"]) * np.where(np.arange(121) < 70, 0.1, 2)
    whole, bare = (
        calibrate(columns() | {"equity": equity}, barrier_ratio=barrier_ratio, tables=tables)
        for tables in (None, [])
    )
    assert "asset_jumps" in codes(bare)
    assert (bare["summary"], bare["warnings"]) == (whole["summary"], whole["warnings"])
