import pytest

from tests.support.backtests import assert_no_look_ahead, scores
from tests.support.runs import run
from tests.workers.handlers.correlated_diffusion.cases import PARAMETERS, drawn


def body(columns, months, **options):
    return {
        "calibrate": {"data": {"columns": columns}, **options},
        "window": {"months": months, "step_months": 12},
        "horizon": 1,
    }


@pytest.mark.parametrize("structure", ["common", "auto"])
def test_a_forecast_knows_nothing_after_its_origin(structure):
    request = body(drawn(steps=40), 60, structure=structure)
    assert_no_look_ahead("correlated-diffusion", request, 6, clock="time")


@pytest.mark.parametrize("transform", ["none", "log"])
def test_on_its_own_simulations_the_band_holds_and_beats_the_random_walk(transform):
    columns = drawn(PARAMETERS | {"transform": transform}, steps=400)
    found = scores(run("correlated-diffusion.backtest", body(columns, 360, transform=transform)))
    assert found["coverage"]["value"] == pytest.approx(0.95, abs=0.025)
    assert found["log_score"]["difference_lower"] > 0
