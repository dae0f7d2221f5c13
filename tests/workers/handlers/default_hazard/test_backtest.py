import numpy as np
import pytest

from tests.support.backtests import forecast_at, scores
from tests.support.results import refusal
from tests.support.runs import run
from tests.workers.handlers.default_hazard.cases import FIRMS, GRADES, MACRO, calibrate, history

WINDOW = {"months": 120, "step_months": 12, "expanding": True}
ORIGIN = "1996-12-31"


def body(columns, horizon=1, **options):
    return {"calibrate": {"data": {"columns": columns}, **options}, "window": WINDOW} | {
        "horizon": horizon
    }


def test_later_defaults_and_shared_covariates_do_not_reach_a_forecast():
    columns, options = history(MACRO, 15), {"covariates": ["spread"], "dynamics": "autoregressive"}
    later = np.array(columns["date"]) > ORIGIN
    expected = forecast_at("default-hazard", body(columns, **options), ORIGIN)
    for name, value in (("defaults", 400), ("defaults", None), ("spread", 9), ("spread", None)):
        changed = columns | {name: np.where(later, value, columns[name])}
        assert forecast_at("default-hazard", body(changed, **options), ORIGIN) == expected


def test_a_firm_is_forecast_from_its_covariates_at_the_periods_start():
    columns = history(FIRMS, 13, 100)
    found = forecast_at("default-hazard", body(columns, covariates=["score"]), ORIGIN)["forecasts"]
    given = dict(zip(columns["name"][-100:], columns["score"][-100:], strict=True))
    riskiest_last = np.array(found["name"])[np.argsort(found["forecast"])]
    assert riskiest_last.tolist() == sorted(given, key=given.get, reverse=True)


def test_the_band_holds_with_the_factor_and_not_without():
    columns = history(GRADES | {"persistence": 0}, 28, 2000)
    coverage = scores(run("default-hazard.backtest", body(columns)))["coverage"]
    assert coverage["value"] > 0.85
    assert coverage["baseline"] < 0.5


def test_over_several_periods_a_cohort_has_their_cumulative_rate():
    columns = history(GRADES, 13)
    table = run("default-hazard.backtest", body(columns, 2))["tables"]["forecasts"]
    rates = np.reshape(columns["defaults"][-4:], (2, 2)) / 500
    assert table["observed"][:2] == np.rint(500 * (1 - (1 - rates).prod(axis=0))).tolist()
    assert "whole number" in refusal(run, "default-hazard.backtest", body(columns, 0.5)).detail


@pytest.fixture(scope="module")
def firms():
    """A `structural` backtest of eight firms, of which the three most indebted fail."""
    random, dates = np.random.default_rng(1), np.arange("2000-02", "2005-02", dtype="datetime64[M]")
    debts = np.linspace(2, 30, 8)
    columns = {
        "name": np.repeat([f"F{k}" for k in range(8)], len(dates)),
        "date": np.tile(dates.astype("datetime64[D]") - 1, 8).astype(str),
        "equity": np.exp(np.cumsum(random.normal(0, 0.15, (8, len(dates))), axis=1)).ravel(),
        "debt": np.repeat(debts, len(dates)),
    }
    failures = {
        "name": ["F7", "F6", "F5"],
        "default_date": ["2002-05-01", "2003-07-01", "2004-03-01"],
    }
    return {
        "calibrate": {"data": {"columns": columns}, "rate": 0.02, "debt_lag_days": 0},
        "group_by": "name",
        "outcomes": {"columns": failures},
    }


def test_a_structural_backtest_gives_an_empirical_default_curve(firms):
    options = {"covariates": ["driftless_distance_to_default"], "dynamics": "none"}
    yearly, half_yearly = (
        run("structural.backtest", firms | {"window": {"months": 23, "step_months": step}})
        for step in (12, 6)
    )
    curve = calibrate(yearly["tables"]["forecasts"], **options)
    assert (curve["parameters"]["period_years"], curve["summary"]["defaults"]) == (1, 3)
    assert curve["tables"]["forecasts"]["name"] == [f"F{k}" for k in range(5)]
    assert len(curve["tables"]["default_curve"]["value"]) == 41
    problem = refusal(calibrate, half_yearly["tables"]["forecasts"], **options)
    assert problem.code == "overlapping_origins"
    assert "window.step_months 12" in problem.detail
