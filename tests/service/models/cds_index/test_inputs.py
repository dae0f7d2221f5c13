import pytest

from tests.support.results import refusal, warnings
from tests.support.runs import run
from tests.workers.handlers.cds_index.cases import TWO, calibrate, dated, evaluate


def density(columns, **fields):
    return evaluate(columns, **fields)["fit"]["log_likelihood"]


def test_the_jump_at_a_roll_can_be_left_out_of_the_likelihood():
    rolled = dated([300, 305, 350, 353], series=[7, 7, 8, 8])
    result = evaluate(rolled, exclude_rolls=True)
    apart = density(dated([300, 305])) + density(dated([350, 353]))
    assert result["fit"]["log_likelihood"] == pytest.approx(apart, abs=1e-3)
    assert result["tables"]["path"]["residual"][2] is None
    assert "index_rolls" not in warnings(result)
    assert density(rolled) < apart - 5
    assert "on 1 of the dates" in warnings(evaluate(rolled))["index_rolls"]


def test_the_count_of_defaults_may_start_afresh_only_with_a_new_series():
    counts = dated([300, 340, 320], defaults=[0, 1, 0])
    assert "row 3 (2024-01-03)" in refusal(evaluate, counts).detail
    result = evaluate(counts | {"series": ["a", "a", "b"]})
    assert len(result["tables"]["default_count"]["defaults"]) == 126


def test_a_blank_spread_is_reported_and_makes_a_longer_step():
    data = {"columns": {"spread_bp": [300, None, 320]}, "periods_per_year": 10}
    result = run("cds-index.evaluate", {"parameters": TWO, "data": data})
    expected = density({"time": [0, 0.2], "spread_bp": [300, 320]})
    assert result["fit"]["log_likelihood"] == pytest.approx(expected)
    assert "row 2" in warnings(result)["blank_rows"]


def test_a_long_run_of_one_quote_gets_a_warning():
    assert "stale_values" not in warnings(evaluate(dated([300, *[310] * 4, 305])))
    message = warnings(evaluate(dated([300, *[310] * 6, 305])))["stale_values"]
    assert "6 times from row 2 (2024-01-02)" in message


def test_a_unit_in_doubt_is_asked_for():
    columns = {"time": [0, 0.1], "spread": [3.0, 3.2]}
    assert "data.units.spread" in refusal(evaluate, columns).detail
    data = {"columns": columns, "units": {"spread": "percent"}}
    result = run("cds-index.evaluate", {"parameters": TWO, "data": data})
    assert result["tables"]["path"]["spread"] == [0.03, 0.032]


@pytest.mark.parametrize(
    ("columns", "fields", "reason"),
    [
        (dated([300, -1]), {}, "must be positive, but is -1 in row 2"),
        (dated([300, 1e9]), {}, "must be a spread from"),
        (dated([None, None]), {}, "blank in every selected row"),
        (dated([300, 310], defaults=[0, 0.5]), {}, "whole number from 0 to portfolio_size, 125"),
        (dated([300, 310]), {"exclude_rolls": True}, "No column was found for series"),
        (dated([300, 310]), {"maturities": {"5Y": 5}}, "maturities names the column '5Y'"),
        ({"time": [0, 1], "3Y": [20, 21], "5Y": [30, 31]}, {}, "map the columns to years"),
        (dated([300, 310]), {}, "needs at least 11 quotes"),
        (dated([300] * 20), {}, "never moves"),
    ],
)
def test_bad_data_is_refused_with_its_cause(columns, fields, reason):
    assert reason in refusal(calibrate, columns, **fields).detail
