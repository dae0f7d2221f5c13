from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.linalg import expm

from service.schemas.problems import ProblemError
from tests.support.backtests import assert_no_look_ahead, scores
from tests.support.results import warnings
from tests.support.runs import run

GENERATOR = [[-0.11, 0.1, 0.01], [0.12, -0.2, 0.08], [0, 0, 0]]
STEADY = {"ratings": ["BB", "B", "D"], "generators": [GENERATOR]}
CYCLE = STEADY | {
    "loadings": {"upgrade": -0.3, "downgrade": 0.5, "default": 0.6},
    "persistence": 0.9,
}
REGIMES = STEADY | {
    "switching": [[-0.3, 0.3], [0.6, -0.6]],
    "generators": [GENERATOR, np.multiply(GENERATOR, 3).tolist()],
}
MACRO = {
    "coefficients": {"spread": {"upgrade": -0.1, "downgrade": 0.3, "default": 0.4}},
    "covariate_ranges": {"spread": {"mean": 2, "lowest": 0, "highest": 4}},
}
YEARLY = {"period_years": 1}
SIZE = {"years": 30, "start_date": "1989-12-31", "portfolio_size": 800, "entry_rate": 50}
SNAPSHOTS = {"observation": "snapshots"}
SCENARIOS = {
    "macro_scenarios": {
        "columns": {
            "scenario": ["base", "base", "bad", "bad"],
            "date": ["2020-12-31", "2021-12-31"] * 2,
            "spread": [2, 2, 4, 3],
        }
    },
    "scenario_weights": {"base": 0.7, "bad": 0.3},
}


def _data(parameters, **fields):
    body = {"parameters": parameters, **SIZE, "seed": 1, **fields}
    return {"columns": run("rating-migration.simulate", body)["tables"]["data"]}


def _evaluate(parameters, **fields):
    return run("rating-migration.evaluate", {"parameters": parameters, "seed": 1, **fields})


@cache
def _fitted():
    data = _data(CYCLE | MACRO)
    body = {"scale": CYCLE["ratings"], "dynamics": "cycle", "covariates": ["spread"]}
    return data, run("rating-migration.calibrate", {"data": data, **body})


@pytest.mark.parametrize(
    ("parameters", "fields", "estimates"),
    [
        (CYCLE | MACRO, {}, 11),
        (CYCLE | YEARLY | MACRO | {"persistence": 0.4}, SNAPSHOTS, 11),
        (REGIMES | YEARLY, SNAPSHOTS, 8),
        (REGIMES | MACRO, {}, 11),
        (STEADY, SNAPSHOTS | {"period_years": 0.25, "withdrawal_rate": 0.02}, 4),
    ],
)
def test_a_study_recovers_the_parameters(parameters, fields, estimates):
    body = {"simulate": {"parameters": parameters, **SIZE, **fields}, "replications": 2, "seed": 3}
    tables = run("rating-migration.study", body | {"calibrate": {"intervals": "hessian"}})["tables"]
    recovery, fits = tables["recovery"], tables["replications"]
    assert fits["converged"] == [True, True]
    truth = {name: x for name, x in zip(recovery["name"], recovery["true"], strict=True) if x}
    assert len(truth) == estimates
    for name, true in truth.items():
        errors = np.abs(np.subtract(fits[name], true)) / fits[f"{name}_std_error"]
        assert errors.max() < 4, name


def test_a_named_calibration_gives_its_own_figures_and_bands_with_or_without_data():
    data, fitted = _fitted()
    terms = fitted["tables"]["term_structure"]
    again = run("rating-migration.evaluate", {"data": data}, calibration=fitted)
    assert again["tables"] == fitted["tables"]
    assert "data_misfit" not in warnings(again)
    alone = run("rating-migration.evaluate", {}, calibration=fitted)
    for column in ("default_probability", "default_probability_lower", "default_probability_upper"):
        assert alone["tables"]["term_structure"][column] == terms[column]
    assert "through_the_cycle" not in warnings(alone)
    assert alone["summary"]["as_of"] == fitted["summary"]["as_of"]


def test_robust_intervals_stretch_a_cycles_rates_alike_and_its_effects_alike():
    data, robust = _fitted()
    body = {"scale": CYCLE["ratings"], "dynamics": "cycle", "covariates": ["spread"], "tables": []}
    plain = run("rating-migration.calibrate", {"data": data, "intervals": "hessian", **body})
    errors = [[row["std_error"] for row in each["estimates"]] for each in (robust, plain)]
    for stretches in np.split(np.divide(*errors)[:-1], [4]):
        assert stretches[0] > 1
        assert_allclose(stretches, stretches[0])


def test_other_data_does_not_fit_and_clustered_defaults_are_overdispersed():
    data = _data(STEADY | {"generators": [np.multiply(GENERATOR, 3).tolist()]})
    assert "defaults where" in warnings(_evaluate(STEADY, data=data))["data_misfit"]
    for correlation in (0, 0.15):
        result = _evaluate(STEADY, data=_data(STEADY, asset_correlation=correlation))
        assert ("overdispersion" in warnings(result)) == (correlation > 0)


def test_a_rating_with_two_defaults_looks_uncertain():
    columns = {"from": ["B"], "B": [198], "D": [2]}
    summary = run("rating-migration.calibrate", {"data": {"columns": columns}})["summary"]
    assert (
        summary["default_probability_lower"] < 0.003 < 0.03 < summary["default_probability_upper"]
    )


def test_a_rating_that_cannot_default_is_named_in_an_evaluation_and_has_no_band():
    safe = STEADY | {"generators": [[[-0.1, 0.1, 0], [0, 0, 0], [0, 0, 0]]]}
    result = _evaluate(safe, covariance={"names": ["rate1[BB,B]"], "matrix": [[1e-4]]})
    assert "'BB', 'B'" in warnings(result)["default_unreachable"]
    assert set(result["tables"]["term_structure"]["default_probability_upper"]) == {None}


def test_a_rate_far_below_its_error_gives_a_band_of_the_size_of_that_error():
    rare = {"ratings": ["AA", "D"], "generators": [[[-1e-6, 1e-6], [0, 0]]]}
    result = _evaluate(rare, covariance={"names": ["rate1[AA,D]"], "matrix": [[1e-10]]})
    assert 2e-5 < result["tables"]["term_structure"]["default_probability_upper"][0] < 1e-4


def test_the_allowances_band_is_that_of_its_only_uncertain_rate():
    def allowance(rate, **fields):
        loans = [{"rating": "B", "exposure": 100, "maturity": 5, "stage": s} for s in (1, 2, 3)]
        parameters = {"ratings": ["B", "D"], "generators": [[[-rate, rate], [0, 0]]]}
        return _evaluate(parameters, portfolio=loans, scenarios=100, **fields)["summary"]

    banded = allowance(0.02, covariance={"names": ["rate1[B,D]"], "matrix": [[0.004**2]]})
    ends = [allowance(0.02 * np.exp(sign * 1.96 * 0.2)) for sign in (-1, 1)]
    assert ends[0]["allowance_lower"] is None
    found = np.array([banded["allowance_lower"], banded["allowance_upper"]])
    assert_allclose(found - 100, [end["allowance"] - 100 for end in ends], rtol=0.01)


def _generator(shifts):
    rates = np.maximum(GENERATOR, 0) * np.exp(shifts)[..., [[0, 1, 2], [0, 0, 2], [0, 0, 0]]]
    return rates - rates.sum(axis=-1, keepdims=True) * np.eye(3)


def test_the_expected_credit_loss_under_scenarios_is_the_quadratures():
    loan = {"rating": "BB", "exposure": 100, "recovery": 0.4, "maturity": 3.3, "stage": 2}
    loans = [loan | {"effective_rate": 0.05, "amortisation": "linear"}, loan | {"rating": "D"}]
    result = _evaluate(STEADY | MACRO, portfolio=loans, scenarios=1000, **SCENARIOS)

    def lifetime(excess):
        total, law = 0.0, np.eye(3)[0]
        for year, x in enumerate([*excess, 0, 0]):
            rates = _generator(np.array([-0.1, 0.3, 0.4]) * x)

            def lost(t, law=law, rates=rates, year=year):
                density = (law @ expm(rates * (t - year)) @ rates)[2]
                return 60 * (1 - t / 3.3) * np.exp(-0.05 * t) * density

            total, law = total + quad(lost, year, min(year + 1, 3.3))[0], law @ expm(rates)
        return total

    base, bad = lifetime([0, 0]), lifetime([2, 1])
    table = result["tables"]["expected_credit_loss"]
    assert table["scenario"][::2] == ["base", "bad", "weighted"]
    assert_allclose(table["allowance"][::2], [base, bad, 0.7 * base + 0.3 * bad], rtol=1e-9)
    assert table["allowance"][1] == pytest.approx(60)


def test_the_cycles_default_probability_and_allowance_are_those_of_simulated_factors():
    random, paths = np.random.default_rng(0), 4000
    z, law = random.normal(1, 0.4, paths), np.tile(np.eye(3)[1], (paths, 1))
    for _ in range(24):
        z = 0.9 * z + np.sqrt(0.19) * random.standard_normal(paths)
        step = _generator(np.outer(z, [-0.3, 0.5, 0.6])) / 12
        law = np.einsum("pi,pij->pj", law, np.eye(3) + step + step @ step / 2)
    loan = {"rating": "B", "exposure": 1, "maturity": 2, "stage": 2}
    today = {"factor_mean": 1, "factor_std": 0.4}
    result = _evaluate(CYCLE, today=today, horizons=[2], portfolio=[loan], scenarios=1000)
    chance = result["tables"]["term_structure"]["default_probability"][1]
    assert chance == pytest.approx(law[:, 2].mean(), abs=3 * law[:, 2].std() / paths**0.5)
    assert result["summary"]["allowance"] == pytest.approx(chance, rel=1e-9)


def test_the_weighted_loss_mixes_the_laws_and_a_table_is_read_as_a_list_is():
    columns = {"grade": ["B"] * 400, "EAD": [10] * 400, "LGD": ["50%"] * 400, "desk": ["x"] * 400}
    result = _evaluate(CYCLE | MACRO, portfolio={"columns": columns}, scenarios=4000, **SCENARIOS)
    summary, risks = result["summary"], result["tables"]["loss"]["value_at_risk"]
    assert summary["expected_loss"] == pytest.approx(summary["allowance"], rel=0.03)
    assert 0.7 * risks[0] + 0.3 * risks[3] < risks[6] < risks[3]
    loans = [{"rating": "B", "exposure": 10, "recovery": 0.5}] * 400
    listed = _evaluate(CYCLE | MACRO, portfolio=loans, scenarios=4000, **SCENARIOS)
    assert listed["tables"]["loss"] == result["tables"]["loss"]


def test_a_large_books_loss_under_regimes_is_that_of_every_rating_followed():
    columns = {"rating": ["B", "BB"] * 150, "exposure": [1] * 300, "recovery": [0] * 300}
    listed = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    followed, banded = (
        _evaluate(REGIMES, portfolio=book, scenarios=5000, levels=[0.5, 0.95])["tables"]["loss"]
        for book in (listed, {"columns": columns})
    )
    assert_allclose(banded["expected_shortfall"], followed["expected_shortfall"], rtol=0.03)


def test_the_value_at_risk_has_a_band_from_a_named_calibration():
    body = {
        "portfolio": [{"rating": "B", "exposure": 1}] * 500,
        "levels": [0.99],
        "scenarios": 3000,
    }
    summary = run("rating-migration.evaluate", body | {"seed": 1}, calibration=_fitted()[1])[
        "summary"
    ]
    assert (
        summary["value_at_risk_lower"] < summary["value_at_risk"] < summary["value_at_risk_upper"]
    )


def test_bonds_under_a_cycle_are_worth_their_simulated_payments_and_may_be_a_table():
    columns = {"rating": ["B", "BB"] * 10, "principal": [100] * 20, "coupon": [6] * 20}
    columns |= {"maturity": [0.5, *np.linspace(2.01, 2.07, 19)], "recovery": [0.4] * 20}
    terms = {"bonds": {"columns": columns}, "rate": 0.03, "scenarios": 4000}
    summary = _evaluate(CYCLE | MACRO, **terms, **SCENARIOS)["summary"]
    assert abs(summary["expected_loss"]) < 3.5 * summary["expected_loss_std_error"]
    held, plain = (_evaluate(STEADY | each, **terms)["tables"]["bonds"] for each in (YEARLY, {}))
    assert_allclose(held["value"], plain["value"], rtol=1e-10)


@pytest.mark.parametrize(
    ("parameters", "fields", "message"),
    [
        (REGIMES | {"loadings": {}}, {}, "place of regimes"),
        (STEADY, SCENARIOS, "no covariate"),
        (
            STEADY,
            {"portfolio": {"columns": {"rating": ["AA"], "ead": [1]}}},
            "'AA', which are none",
        ),
        (STEADY, {"portfolio": {"columns": {"name": ["X"], "ead": [1]}}}, "have a rating"),
    ],
)
def test_a_request_that_cannot_work_is_refused(parameters, fields, message):
    with pytest.raises(ProblemError, match=message):
        _evaluate(parameters, **fields)


@pytest.mark.parametrize("fields", [{}, SNAPSHOTS])
def test_a_backtest_does_not_look_ahead(fields):
    held = YEARLY if fields else {}
    data = _data(CYCLE | MACRO | held, years=10, portfolio_size=150, entry_rate=5, **fields)
    calibrate = {"data": data, "scale": CYCLE["ratings"], "regimes": 1, "covariates": ["spread"]}
    body = {"calibrate": calibrate | fields, "window": {"months": 72, "expanding": True}}
    assert_no_look_ahead("rating-migration", body, "1997-12-31")


@pytest.mark.slow
def test_a_backtest_of_simulated_data_holds_its_band_and_beats_one_regime():
    data = _data(CYCLE | {"persistence": 0.97}, withdrawal_rate=0.1, entry_rate=120)
    calibrate = {"data": data, "scale": CYCLE["ratings"], "dynamics": "cycle"}
    window = {"months": 180, "step_months": 18, "expanding": True}
    result = run("rating-migration.backtest", {"calibrate": calibrate, "window": window, "seed": 1})
    found, origins = scores(result), result["tables"]["origins"]
    assert found["coverage"]["value"] >= 0.8
    assert found["log_score"]["value"] > found["log_score"]["baseline"]
    assert sum(origins["expected"][:-1]) == pytest.approx(sum(origins["observed"][:-1]), rel=0.25)


def test_a_backtest_of_one_regime_on_counts_is_its_own_baseline():
    columns = {"year": list(range(2010, 2016)), "from": ["B"] * 6}
    columns |= {"B": [190] * 6, "D": [4, 9, 2, 7, 5, 8]}
    window = {"months": 24, "step_months": 12, "expanding": True}
    body = {"calibrate": {"data": {"columns": columns}, "regimes": 1}, "window": window}
    result = run("rating-migration.backtest", body)
    assert result["tables"]["origins"]["observed"] == [7, 5, 8, None]
    assert result["tables"]["origins"]["expected"][0] == pytest.approx(190 * 15 / 585)
    assert set(result["tables"]["scores"]["difference"]) <= {0, None}
