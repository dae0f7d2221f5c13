import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri
from scipy.stats import norm

from tests.support.results import codes, refusal, rows_of
from tests.workers.handlers.default_hazard.cases import (
    FIRMS,
    GRADES,
    MACRO,
    calibrate,
    evaluate,
    history,
)

SCENARIOS = {
    "columns": {
        "scenario": ["base", "base", "bad", "bad"],
        "date": ["2005-12-31", "2006-12-31"] * 2,
        "spread": [0, 0, 1.5, 1],
    }
}
LOANS = [
    {"segment": "B", "exposure": 100, "recovery": 0.4, "maturity": 3.5, "effective_rate": 0.06},
    {"rating": "BB", "exposure": 50, "maturity": 2.25, "amortisation": "linear", "stage": 2},
    {"exposure": 10, "recovery": 0.3, "stage": 3},
]


@pytest.fixture(scope="module")
def fit():
    return calibrate(history(MACRO), covariates=["spread"], dynamics="autoregressive")


def of_scenario(table, name):
    return [row for row in rows_of(table) if row["scenario"] == name]


def test_a_named_calibration_gives_its_own_figures_and_bands(fit):
    for data in ({}, {"data": {"columns": history(MACRO)}}):
        result = evaluate(fit, **data)
        figures = {name: value for name, value in result["summary"].items() if type(value) is float}
        assert "default_probability_upper" in figures
        assert figures == pytest.approx({name: fit["summary"][name] for name in figures}, rel=1e-6)
        for name in ("forecasts", "term_structure"):
            for header, cells in fit["tables"][name].items():
                close = cells if header == "segment" else pytest.approx(cells, rel=1e-6)
                assert result["tables"][name][header] == close
        assert {warning["severity"] for warning in result["warnings"]} == {"note"}


def test_parameters_of_other_data_get_a_warning():
    data = {"columns": history(GRADES | {"intercepts": {"BB": -1.5, "B": -0.8}})}
    for loading in (0, 0.3):
        assert "data_misfit" in codes(evaluate(GRADES | {"loading": loading}, data=data))


def test_a_persistent_factor_with_no_belief_gets_a_warning():
    assert codes(evaluate(GRADES)) == ["through_the_cycle"]
    assert codes(evaluate(GRADES | {"persistence": 0})) == []


@pytest.mark.parametrize("spread", [0, 0.5])
def test_a_large_book_agrees_with_vasicek(spread):
    exposures = np.random.default_rng(0).lognormal(0, spread, 50_000)
    book = {"columns": {"EAD": exposures, "LGD": [0.5] * 50_000}}
    result = evaluate({"intercepts": -2.2, "loading": 0.4}, portfolio=book, tables=["loss"])
    correlation, threshold = 0.16 / 1.16, -2.2 / np.sqrt(1.16)
    shocks = np.sqrt(correlation) * ndtri([0.95, 0.99, 0.999])
    expected = exposures.sum() / 2 * ndtr((threshold + shocks) / np.sqrt(1 - correlation))
    assert result["tables"]["loss"]["value_at_risk"] == pytest.approx(expected, rel=0.005)
    assert result["summary"]["expected_loss"] == pytest.approx(
        exposures.sum() / 2 * ndtr(threshold)
    )


def test_the_drawn_count_over_several_periods_has_the_exact_mean(fit):
    result = evaluate(fit, horizon=2.5)
    table = result["tables"]["default_count"]
    mean = np.dot(table["defaults"], table["probability"])
    assert mean == pytest.approx(result["summary"]["expected_defaults"], rel=0.005)
    assert "covariates_held" in codes(result)


def test_loans_to_one_name_default_together():
    loans = [{"name": "A", "exposure": 1}, {"name": "A", "exposure": 2}]
    table = evaluate({"intercepts": -1}, portfolio=loans)["tables"]["loss_distribution"]
    assert (table["loss"], table["probability"][1]) == ([0, 3], pytest.approx(ndtr(-1)))


def test_the_allowance_agrees_with_quadrature():
    nodes = np.linspace(-8, 8, 161)
    masses = 0.1 * norm.pdf(nodes)

    def loss(intercept, end, weight):
        hazards = -norm.logcdf(-intercept - 0.3 * nodes)

        def density(t):
            survived = (masses @ np.exp(-hazards)) ** int(t)
            return weight(t) * survived * (masses @ (hazards * np.exp(-hazards * (t % 1))))

        return quad(density, 0, end, points=np.arange(1, end))[0]

    result = evaluate(GRADES | {"persistence": 0}, portfolio=LOANS)
    first = [60 * loss(-1.7, end, lambda t: np.exp(-0.06 * t)) for end in (1, 3.5)]
    second = [50 * loss(-2.4, end, lambda t: 1 - t / 2.25) for end in (1, 2.25)]
    table = result["tables"]["expected_credit_loss"]
    assert table["twelve_month"] == pytest.approx([first[0], second[0], 7], rel=1e-8)
    assert table["lifetime"] == pytest.approx([first[1], second[1], 7], rel=1e-8)
    assert table["allowance"] == pytest.approx([first[0], second[1], 7], rel=1e-8)
    assert result["tables"]["allowance_by_stage"]["allowance"] == table["allowance"]
    assert result["summary"]["allowance"] == pytest.approx(sum(table["allowance"]))
    assert result["summary"]["portfolio_size"] == 2


def test_a_scenario_is_its_path_of_covariates(fit):
    mixed = evaluate(fit, portfolio=LOANS, macro_scenarios=SCENARIOS, scenario_weights=[0.75, 0.25])
    path = [1.5, 1, fit["parameters"]["covariate_ranges"]["spread"]["mean"]]
    alone = evaluate(fit, portfolio=LOANS, covariate_values={"spread": path})
    base, bad, weighted = mixed["tables"]["allowance_by_scenario"]["allowance"]
    assert bad == pytest.approx(alone["summary"]["allowance"])
    assert weighted == pytest.approx(0.75 * base + 0.25 * bad) == mixed["summary"]["allowance"]
    assert base < bad
    assert len(of_scenario(mixed["tables"]["expected_credit_loss"], "weighted")) == 3


def test_with_a_lag_a_scenario_bites_a_period_later(fit):
    result = evaluate(fit, macro_scenarios=SCENARIOS, covariate_lag=1, horizons=[1, 2])
    base, bad = (of_scenario(result["tables"]["term_structure"], name) for name in ("base", "bad"))
    assert base[0]["default_probability"] == bad[0]["default_probability"]
    assert base[1]["default_probability"] < bad[1]["default_probability"]


def test_the_weighted_loss_mixes_the_laws_and_not_their_quantiles(fit):
    book = {"columns": {"rating": ["B"] * 300, "ead": [1] * 300, "lgd": [1] * 300}}
    tables = evaluate(fit, portfolio=book, macro_scenarios=SCENARIOS, levels=[0.99])["tables"]
    base, bad = (
        np.array([row["probability"] for row in of_scenario(tables["default_count"], name)])
        for name in ("base", "bad")
    )
    quantiles = tables["loss"]["value_at_risk"]
    assert quantiles[2] == np.cumsum(base + bad).searchsorted(2 * 0.99) > np.mean(quantiles[:2])
    assert tables["loss"]["value_at_risk_lower"][2] < quantiles[2]


def test_a_position_takes_its_firms_covariates_and_unknown_names_are_listed():
    data = {"columns": {"name": ["A", "B"], "score": [1, -1]}}
    loans = [{"name": "b", "exposure": 1}, {"name": "A", "exposure": 1}]
    result = evaluate(FIRMS, data=data, portfolio=loans)
    expected = ndtr(np.array([-1.3, -2.3]) / np.sqrt(1.09))
    assert result["tables"]["expected_credit_loss"]["allowance"] == pytest.approx(expected)
    assert result["tables"]["forecasts"]["default_probability"] == pytest.approx(expected[::-1])
    strays = [*loans, {"name": "X", "exposure": 1}, {"name": "Y", "exposure": 1}]
    assert "'X', 'Y'" in refusal(evaluate, FIRMS, data=data, portfolio=strays).detail


def test_a_position_takes_its_firms_segment():
    data = {"columns": {"name": ["A", "B"], "rating": ["B", "BB"]}}
    loans = [{"name": "B", "exposure": 1}, {"name": "new", "segment": "B", "exposure": 1}]
    table = evaluate(GRADES, data=data, portfolio=loans)["tables"]["expected_credit_loss"]
    assert table["rating"] == ["BB", "B"]


@pytest.mark.parametrize(
    ("position", "words"),
    [
        ({"segment": "CCC"}, "'CCC'"),
        ({"name": "A"}, "have a segment or a rating"),
        ({"segment": "B", "stage": 2}, "have a maturity"),
    ],
)
def test_a_position_that_cannot_be_valued_is_refused(position, words):
    assert words in refusal(evaluate, GRADES, portfolio=[position | {"exposure": 1}]).detail


def test_covariates_that_are_unknown_or_in_other_units_get_a_warning():
    firms = calibrate(history(FIRMS, 10, 200), covariates=["score"])
    assert "covariates_assumed" in codes(evaluate(firms))
    data = {"columns": {"name": ["A", "B"], "score": [100, 150]}}
    assert "covariates_out_of_range" in codes(evaluate(firms, data=data))
    assert "covariate_values" in refusal(evaluate, FIRMS).detail


def test_data_of_another_period_is_refused():
    data = {"columns": history(GRADES, 2)}
    problem = refusal(evaluate, GRADES | {"period_years": 0.25}, data=data)
    assert "period_years is 0.25" in problem.detail


@pytest.mark.parametrize("firms", [20, 1500])
def test_the_allowances_band_is_that_at_the_ends_of_the_intercepts_interval(firms):
    names = [f"F{k}" for k in range(firms)]
    terms = {
        "data": {"columns": {"name": names, "score": np.linspace(-1, 2, firms)}},
        "portfolio": {"columns": {"name": names, "ead": np.arange(1, firms + 1)}},
        "scenarios": 100,
        "tables": [],
    }
    covariance = {"names": ["intercept"], "matrix": [[0.03**2]]}
    banded = evaluate(FIRMS, covariance=covariance, **terms)["summary"]
    for end, shift in (("lower", -0.0588), ("upper", 0.0588)):
        moved = evaluate(FIRMS | {"intercepts": -1.8 + shift}, **terms)["summary"]
        assert banded[f"allowance_{end}"] == pytest.approx(moved["allowance"], rel=0.003)
