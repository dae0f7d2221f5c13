import pytest

from tests.support.backtests import assert_no_look_ahead, scores
from tests.support.runs import run
from tests.workers.handlers.cds_index.cases import simulate, weekly


def body(columns, months, **fields):
    calibrate = {"data": {"columns": columns}, "starts": 1}
    return {
        "calibrate": calibrate,
        "window": {"months": months, "step_months": 6},
        "horizon": 0.5,
    } | fields


def test_a_forecast_knows_nothing_of_what_follows_its_origin():
    columns = {name: weekly()[name] for name in ("time", "spread")}
    assert_no_look_ahead("cds-index", body(columns, 24), 3.0, clock="time")


@pytest.mark.slow
def test_on_its_own_data_the_band_holds_and_the_random_walk_loses():
    data = simulate(steps=12 * 40, periods_per_year=12, portfolio_size=50)["tables"]["data"]
    request = body(data, 240, level=0.8)
    request["calibrate"]["portfolio_size"] = 50
    found = scores(run("cds-index.backtest", request))
    assert 0.65 <= found["coverage"]["value"] <= 0.95
    assert found["log_score"]["value"] > found["log_score"]["baseline"]
