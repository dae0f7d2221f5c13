import numpy as np
import pytest

from service.models.structural.inputs import prepare
from service.models.structural.requests import StructuralCalibrate
from service.schemas.problems import ProblemError
from service.tables.files.inline import from_columns

DATES = [f"2021-03-{day:02}" for day in range(1, 14)]
EQUITY = [20, 21, 19, 22, 23, 21, 20, 24, 22, 23, 25, 24, 26]
BASE = {"date": DATES, "market_cap": EQUITY, "liabilities": [80] * 13, "rate": [0.03] * 13}
QUARTERLY = [80, None, None, None, 84, None, None, None, 92, None, None, None, None]


def prepared(columns=(), data=(), **fields):
    columns = {name: cells for name, cells in (BASE | dict(columns)).items() if cells}
    request = StructuralCalibrate(data={"dataset_id": "x", **dict(data)}, **fields)
    return prepare(request, from_columns(columns))


def with_cell(header, row, value):
    return {header: [*BASE[header][: row - 1], value, *BASE[header][row:]]}


def codes(inputs):
    return [warning.code for warning in inputs.warnings]


def test_blank_debt_is_filled_before_the_window_is_cut():
    inputs = prepared({"liabilities": QUARTERLY}, {"start": DATES[2]}, debt_fill="linear")
    assert inputs.debt.tolist() == [82, 83, 84, 86, 88, 90, 92, 92, 92, 92, 92]
    assert codes(inputs) == ["debt_filled"] and "looks ahead" in inputs.warnings[0].message


def test_a_filled_line_that_is_then_held_level_is_not_taken_for_steps():
    inputs = prepared({"liabilities": QUARTERLY[:5] + [None] * 8}, debt_changes="returns")
    assert codes(inputs) == ["debt_filled"]


def test_debt_in_steps_is_used_as_given_with_a_warning_or_smoothed_on_request():
    stepped = prepared({"liabilities": QUARTERLY}, debt_fill="previous", debt_changes="returns")
    assert stepped.debt.tolist() == [80] * 4 + [84] * 4 + [92] * 5
    assert codes(stepped) == ["debt_filled", "debt_steps"]
    assert "+9.5% in row 9" in stepped.warnings[1].message
    smoothed = prepared(
        {"liabilities": stepped.debt.tolist()}, {"start": DATES[2]}, smooth_debt=True
    )
    assert smoothed.debt.tolist() == [82, 83, 84, 86, 88, 90, 92, 92, 92, 92, 92]
    assert codes(smoothed) == []


def test_debt_in_two_parts_is_the_short_plus_half_of_the_long():
    parts = {"liabilities": None, "short_term_debt": [0] + [30] * 12, "long_term_debt": [40] * 13}
    assert prepared(parts).debt.tolist() == [20] + [50] * 12


def test_a_number_in_the_request_stands_for_a_column_with_a_warning():
    inputs = prepared(rate=0.01)
    assert set(inputs.rate) == {0.01} and codes(inputs) == ["column_unused"]


def test_a_fixed_maturity_counts_down_from_the_first_date():
    inputs = prepared(data={"periods_per_year": 12}, maturity=2, fixed_maturity=True)
    assert inputs.maturity == pytest.approx(2 - np.arange(13) / 12)


def test_a_blank_price_is_a_longer_step_or_a_missing_observation():
    blank, data = with_cell("market_cap", 3, None), {"periods_per_year": 1}
    dropped, kept = prepared(blank, data), prepared(blank, data, method="filter")
    assert dropped.years[:4].tolist() == [0, 1, 3, 4]
    assert np.isnan(kept.equity[2]) and len(kept.years) == 13
    assert "row 3 (2021-03-03)" in dropped.warnings[0].message


def test_a_filter_starts_at_the_first_price_and_warns_if_the_last_is_old():
    inputs = prepared({"market_cap": [None, *EQUITY[1:-1], None]}, method="em")
    assert (len(inputs.years), inputs.years[0], inputs.equity[0]) == (12, 0, 21)
    assert codes(inputs) == ["blank_rows", "stale_equity"]


def test_time_that_counts_days_gets_a_warning():
    assert "long_history" in codes(prepared({"date": None, "time": list(range(0, 390, 30))}))


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ({"columns": with_cell("market_cap", 4, 0)}, "invalid_value", "market_cap.*row 4"),
        ({"columns": with_cell("market_cap", 5, -3)}, "invalid_value", "is -3 in row 5"),
        ({"columns": {"market_cap": [None] * 13}}, "missing_value", "market_cap"),
        ({"columns": {"market_cap": [7] * 13}}, "constant_series", "7 in every row"),
        ({"columns": with_cell("date", 2, DATES[0])}, "duplicate_dates", "rows 1 and 2"),
        ({"columns": with_cell("liabilities", 1, None)}, "missing_value", "liabilities.*row 1"),
        ({"columns": with_cell("liabilities", 6, 0)}, "invalid_value", "liabilities.*row 6"),
        ({"columns": {"liabilities": None}}, "missing_column", "give debt as a number"),
        ({"columns": {"liabilities": None, "st_debt": [1] * 13}}, "missing_column", "long_term"),
        ({"columns": {"rate": None}}, "missing_column", "give rate as a number"),
        ({"columns": {"rate": [3.5] * 13}}, "ambiguous_unit", "data.units.rate"),
        ({"columns": with_cell("rate", 7, 3.5)}, "invalid_value", "rate.*row 7"),
        ({"columns": {"maturity": [1] * 12 + [0]}}, "invalid_value", "maturity.*row 13"),
        ({"columns": {"maturity": [1] * 13}, "fixed_maturity": True}, "invalid_request", "column"),
        (
            {"columns": {"equity_vol": [35] * 13}, "method": "two_equation"},
            "ambiguous_unit",
            "equity_vol",
        ),
        ({"data": {"end": DATES[8]}}, "too_few_rows", "at least 10 rows.*has 9"),
        ({"data": {"roles": {"rate": "rate"}}, "rate": 0.01}, "invalid_request", "Remove one"),
        ({"maturity": 0.01, "fixed_maturity": True}, "invalid_request", "before maturity"),
        ({"time_variation": {"drift": {"breaks": ["2022-01-01"]}}}, "too_few_rows", "2022-01-01"),
        ({"time_variation": {"drift": {"breaks": ["2020-01-01"]}}}, "too_few_rows", "has 0"),
        ({"time_variation": {"drift": {"breaks": [0.5]}}}, "invalid_window", "drift.breaks"),
        ({"time_variation": {"volatility": {"basis_functions": 6}}}, "too_few_rows", "fewer"),
    ],
)
def test_bad_data_is_refused_with_its_field_or_row(arguments, code, words):
    with pytest.raises(ProblemError, match=words) as refusal:
        prepared(**arguments)
    assert refusal.value.problem.code == code


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, ("financing", "previous")),
        ({"debt_changes": "returns"}, ("returns", "linear")),
        ({"smooth_debt": True}, ("returns", "linear")),
        ({"debt_fill": "linear"}, ("returns", "linear")),
        ({"debt_fill": "previous"}, ("financing", "previous")),
        ({"debt_fill": "linear", "debt_changes": "financing"}, ("financing", "linear")),
    ],
)
def test_the_debt_options_imply_each_other(fields, expected):
    request = StructuralCalibrate(data={"dataset_id": "x"}, **fields)
    assert (request.debt_changes, request.debt_fill) == expected


def test_a_lag_takes_the_debt_of_that_many_days_before_even_outside_the_window():
    inputs = prepared({"liabilities": QUARTERLY}, {"start": DATES[2]}, debt_lag_days=2)
    assert inputs.debt.tolist() == [80] * 4 + [84] * 4 + [92] * 3 and not codes(inputs)
    whole = prepared({"liabilities": QUARTERLY}, debt_lag_days=2)
    assert whole.debt.tolist() == inputs.debt.tolist() and codes(whole) == ["debt_not_yet_known"]
    with pytest.raises(ProblemError, match="lower debt_lag_days"):
        prepared(debt_lag_days=30)


def test_a_share_price_is_used_only_by_financing_and_may_have_blanks():
    price = {"adjusted_price": [None, *EQUITY[1:]]}
    assert codes(prepared(price)) == ["share_price_missing"]
    assert codes(prepared(price, debt_changes="returns")) == ["column_unused"]
    assert prepared({"price": EQUITY}).share_price is None


@pytest.mark.parametrize(("repeats", "stale"), [(0, False), (6, False), (15, True)])
@pytest.mark.parametrize("first", [20, 44])
def test_a_frozen_price_is_stale_once_it_outlasts_any_holiday(first, repeats, stale):
    equity = 20 + np.sin(np.arange(60))
    equity[first : first + repeats + 1] = equity[first]
    dates = np.busday_offset("2021-01-04", np.arange(60)).astype(str).tolist()
    columns = {"date": dates, "market_cap": equity.tolist(), "liabilities": None, "rate": None}
    assert codes(prepared(columns, debt=80, rate=0.03)) == ["stale_equity"] * stale
