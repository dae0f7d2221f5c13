import numpy as np
import pytest

from tests.support.backtests import assert_no_look_ahead, scores
from tests.support.runs import run
from tests.workers.handlers.joint_default.cases import simulated, with_firms


def dated(months, **fields):
    columns = simulated(months, debt_issues={"std": 0.03}, **fields)
    steps = np.rint(12 * np.array(columns.pop("time"))).astype(int)
    return columns | {
        "date": (np.datetime64("1900-01") + steps).astype("M8[D]").astype(str).tolist()
    }


def body(columns, months, **options):
    return {
        "calibrate": {"data": {"columns": columns}, **options},
        "window": {"months": months, "step_months": 12},
        "horizon": 1,
    }


@pytest.mark.parametrize("outcomes", [None, {"name": ["Birch"], "default_date": ["1903-06-15"]}])
def test_a_forecast_knows_nothing_after_its_origin(outcomes):
    request = body(dated(60), 24, starts=1)
    if outcomes:
        request["outcomes"] = {"columns": outcomes}
    assert_no_look_ahead("joint-default", request, "1903-01-01")


@pytest.mark.slow
def test_on_its_own_simulations_the_band_of_equity_holds_and_beats_independent_firms():
    firms = with_firms(
        drift=0.03, volatility=0.01, shock_variance=0.01, shock_decay=3, asset_value=1500
    )
    columns = simulated(52 * 80, periods_per_year=52, parameters=firms)
    request = body(columns, 240, starts=1, debt_lag_days=0)
    found = scores(run("joint-default.backtest", request | {"level": 0.9}))
    assert 0.8 < found["coverage"]["value"] < 0.97
    assert found["log_score"]["value"] > found["log_score"]["baseline"]


def test_a_firm_is_not_forecast_after_its_default():
    outcomes = {"columns": {"name": ["Birch"], "default_date": ["1903-06-15"]}}
    request = body(dated(72), 24, dynamics="gbm") | {"outcomes": outcomes}
    table = run("joint-default.backtest", request)["tables"]["forecasts"]
    rows = zip(table["name"], table["origin"], table["observed"], strict=True)
    origin, observed = max((at, seen) for name, at, seen in rows if name == "Birch")
    assert "1902-06-15" <= origin < "1903-06-15"
    assert observed == 1
