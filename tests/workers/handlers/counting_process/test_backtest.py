import numpy as np
import pytest

from tests.support.backtests import assert_no_look_ahead, scores
from tests.support.runs import run

CYCLE = {"switching": [[-0.2, 0.2], [0.4, -0.4]], "rates": [[0.01], [0.05]]}
TOTALS = {
    "time": list(range(1, 13)),
    "obligors": [300, 310, 330, 350, 380, 400, 410, 450, 470, 500, 520, 560],
    "defaults": [3, 2, 14, 19, 4, 5, 3, 22, 25, 6, 4, 7],
}


def events(years):
    body = {"parameters": CYCLE, "years": years, "exposure": 300, "seed": 1}
    return run("counting-process.simulate", body)["tables"]["data"]


def body(columns, months, **fields):
    calibrate = {"data": {"columns": columns}, "starts": 3, **fields}
    return {"calibrate": calibrate, "window": {"months": months, "step_months": 12}, "horizon": 1}


@pytest.mark.parametrize("fields", [{}, {"latent": "gamma", "starts": 24}])
def test_a_forecast_of_events_knows_nothing_of_what_follows_its_origin(fields):
    request = body(events(12), 96, **fields)
    assert_no_look_ahead("counting-process", request, 9.0, clock="time")


def test_a_forecast_of_totals_knows_nothing_of_what_follows_its_origin():
    request = body(TOTALS, 96, observation="snapshots")
    assert_no_look_ahead("counting-process", request, 9.0, clock="time", keep=["obligors"])


def test_each_origin_of_totals_is_scored_on_the_next_period():
    result = run("counting-process.backtest", body(TOTALS, 96, observation="snapshots", regimes=1))
    origins = result["tables"]["origins"]
    assert origins["observed"][:3] == [6, 4, 7]
    rate = np.sum(TOTALS["defaults"][1:9]) / np.sum(TOTALS["obligors"][1:9])
    assert origins["expected"][0] == pytest.approx(470 * rate)


def test_on_its_own_data_the_band_holds_and_one_regime_loses():
    found = scores(run("counting-process.backtest", body(events(80), 480) | {"level": 0.8}))
    assert 0.7 <= found["coverage"]["value"] <= 0.97
    assert found["coverage"]["baseline"] < 0.6
    assert found["log_score"]["value"] > found["log_score"]["baseline"]
