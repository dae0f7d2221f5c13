from dataclasses import replace

import numpy as np
import pytest

from service.schemas.data import NAME, Role, Selection
from service.tables.files.inline import from_columns
from service.tables.selection.by_role import moments, select
from service.tables.selection.panels import long_panel, panel, refuse_cells
from tests.support.files import codes, refused, table_of

EQUITY = Role("equity", "number", "", synonyms=("market_cap", "PX_LAST"))
DEBT = Role("debt", "number", "", required=False)
VALUE = Role("value", "number", "", required=False, sole=True)
DAYS = ["2008-01-29", "2008-01-30", "2008-01-31"]


def sample_of(columns, roles=(NAME, EQUITY, DEBT), events=False, **data):
    table = table_of(columns) if isinstance(columns, str) else from_columns(columns)
    return select(table, Selection(**data), roles, events=events)


@pytest.mark.parametrize("header", ["EQUITY", "Market Cap", "marketCap", "Market cap (USD m)"])
def test_a_role_is_found_by_name_or_synonym_and_the_date_by_being_the_only_one(header):
    sample = sample_of({"when": DAYS, header: [1, 2, 3], "other": [4, 5, 6]})
    assert sample.settings["roles"] == {"date": "when", "equity": header}


def test_the_roles_own_name_wins_and_two_synonyms_are_asked_about():
    columns = {"date": DAYS, "market_cap": [1, 2, 3], "PX_LAST": [4, 5, 6]}
    assert sample_of(columns | {"equity": [7, 8, 9]}).header("equity") == "equity"
    with refused("ambiguous_column", "'market_cap', 'PX_LAST'", "data.roles.equity"):
        sample_of(columns)


def test_two_columns_of_names_are_asked_about_only_if_they_group_the_rows_differently():
    columns = {"date": DAYS, "equity": [1, 2, 3], "firm": ["A", "A", "B"]}
    assert sample_of(columns | {"ticker": ["x", "x", "y"]}).header("name") == "firm"
    with refused("ambiguous_column", "'firm', 'ticker'"):
        sample_of(columns | {"ticker": ["x", "y", "y"]})


def test_the_request_names_a_column_in_any_case():
    table = from_columns({"date": DAYS, "Size": [1, 2, 3]})
    assert select(table, Selection(roles={"equity": "size"}), [EQUITY]).header("equity") == "Size"
    with refused("missing_column", "'cap'", "'date', 'Size'"):
        select(table, Selection(roles={"equity": "cap"}), [EQUITY])
    with refused("unknown_role", "'equty'"):
        select(table, Selection(roles={"equty": "Size"}), [EQUITY])


def test_position_is_never_a_guess():
    with refused("missing_column", "'date', 'x'", "data.roles.equity"):
        sample_of({"date": DAYS, "x": [1, 2, 3]})
    assert sample_of({"date": DAYS, "x": [1, 2, 3]}, [VALUE]).has("value")
    assert not sample_of({"date": DAYS, "x": [1, 2, 3], "y": [1, 2, 3]}, [VALUE]).has("value")


def test_amounts_that_are_not_declared_as_money_are_refused_in_two_scales():
    with refused("mixed_scales", "millions", "billions"):
        sample_of({"date": DAYS, "equity ($m)": [1, 2, 3], "debt (USD bn)": [1, 2, 3]})


def test_rows_are_put_in_order_and_the_window_is_inclusive():
    columns = {"date": [DAYS[2], DAYS[0], DAYS[1]], "equity": [3, 1, 2]}
    assert sample_of(columns, start=DAYS[1], end=DAYS[2]).numbers("equity").tolist() == [2, 3]
    assert sample_of(columns, start=DAYS[2]).whole().numbers("equity").tolist() == [1, 2, 3]
    assert moments(from_columns(columns), Selection(end=DAYS[1])).astype(str).tolist() == DAYS[:2]


def test_a_window_in_years_may_start_at_a_whole_number_and_end_on_a_rounded_one():
    sample = sample_of({"time": [-1, 0, 0.1 + 0.2, 1], "equity": [1, 2, 3, 4]}, start=0, end=0.3)
    assert sample.numbers("equity").tolist() == [2, 3]


@pytest.mark.parametrize(
    ("window", "code", "phrase"),
    [
        ({"start": "2009-01-01"}, "no_rows", "2008-01-29 to 2008-01-31"),
        ({"start": DAYS[2], "end": DAYS[0]}, "invalid_window", "is after"),
        ({"start": 2008}, "invalid_window", "must be a date"),
    ],
)
def test_a_window_that_cannot_be_is_refused(window, code, phrase):
    with refused(code, phrase):
        sample_of({"date": DAYS, "equity": [1, 2, 3]}, **window)


def test_rows_of_one_date_come_alike_from_a_file_and_from_its_reverse():
    days, values = [DAYS[0], DAYS[1], DAYS[1], DAYS[2]], [1, 2, 3, 4]
    reverse = sample_of({"date": days[::-1], "equity": values[::-1]})
    assert reverse.numbers("equity").tolist() == values


@pytest.mark.parametrize(
    ("dates", "clock", "steps"),
    [
        (["2008-01-31", "2008-02-01", "2008-02-04", "2008-02-06"], "weekdays/261", [1, 1, 2]),
        (["2010-01-29", "2010-02-26", "2010-03-31", "2010-06-30"], "months/12", [1, 1, 3]),
        (["2008-02-01", "2008-02-02", "2008-02-03", "2008-02-04"], "days/365.25", [1, 1, 1]),
        (["2008-02-01", "2008-02-08", "2008-02-15", "2008-02-29"], "days/365.25", [7, 7, 14]),
    ],
)
def test_the_clock_follows_the_dates(dates, clock, steps):
    columns = {"date": dates, "equity": [1, 2, 3, 4]}
    sample = sample_of(columns)
    assert sample.settings["clock"] == clock
    assert sample.steps * float(clock.split("/")[1]) == pytest.approx(steps)
    assert sample_of(columns, periods_per_year=4).years.tolist() == [0, 0.25, 0.5, 0.75]
    assert sample_of(columns, events=True).settings["clock"] == "days/365.25"


def test_rows_with_no_time_need_periods_per_year_unless_there_is_one():
    with refused("missing_column", "data.periods_per_year"):
        sample_of({"equity": [1, 2]})
    assert sample_of({"equity": [1, 2]}, periods_per_year=2).time_column()["time"][-1] == 0.5
    assert len(sample_of({"equity": [1]})) == 1


def test_events_refuse_periods_per_year():
    with refused("invalid_request", "periods_per_year"):
        sample_of({"date": DAYS, "equity": [1, 2, 3]}, events=True, periods_per_year=12)


def measured(quantity, header, values, **data):
    role = Role("x", "number", "", quantity=quantity)
    sample = sample_of({"date": DAYS, header: values}, [role], **data)
    return sample.numbers("x")[0], codes(sample.warnings)


@pytest.mark.parametrize(
    ("quantity", "header", "value", "units", "decimal", "warnings"),
    [
        ("spread", "x", 15, {}, 0.0015, ["unit_assumed"]),
        ("spread", "x", 0.14, {}, 0.14, []),
        ("spread", "x_bp", 5, {}, 0.0005, []),
        ("spread", "x", 2, {"x": "percent"}, 0.02, []),
        ("spread", "x_bp", 2, {"x": "percent"}, 0.02, ["unit_overridden"]),
        ("rate", "x", 0.25, {}, 0.25, ["unit_doubtful"]),
        ("rate", "x (%)", 4, {}, 0.04, []),
        ("rate", "x (%)", 0.04, {}, 0.0004, ["unit_doubtful"]),
        ("rate", "x", "4%", {}, 0.04, []),
        ("volatility", "x", 5, {}, 5, []),
        (None, "x_bp", 50, {}, 50, []),
    ],
)
def test_a_unit_comes_from_the_request_or_the_file_or_the_size(
    quantity, header, value, units, decimal, warnings
):
    assert measured(quantity, header, [value] * 3, units=units) == (decimal, warnings)


@pytest.mark.parametrize(
    ("quantity", "value"), [("spread", 0.15), ("spread", 14.9), ("rate", 0.26), ("volatility", 6)]
)
def test_a_size_that_leaves_the_unit_open_is_asked_about(quantity, value):
    with refused("ambiguous_unit", "data.units.x"):
        measured(quantity, "x", [value] * 3)


def test_years_of_low_rates_do_not_hide_a_window_in_percent():
    with refused("ambiguous_unit"):
        measured("rate", "x", [0.05, 0.1, 4.5], start=DAYS[2])


def test_a_unit_for_money_is_refused():
    with refused("unknown_role", "'equity'"):
        sample_of({"date": DAYS, "equity": [1, 2, 3]}, units={"equity": "percent"})


def test_blanks_are_filled_by_name_and_before_the_cut():
    columns = {
        "firm": ["A", "B"] * 4,
        "date": np.repeat(np.array([*DAYS[:2], "2008-02-02", "2008-02-04"], "datetime64[D]"), 2),
        "equity": [1] * 8,
        "debt": [10, None, None, 70, 50, None, None, None],
    }
    sample = sample_of(columns, start=DAYS[1])
    assert sample.filled("debt", "linear").tolist() == [20, 70, 50, 70, 50, 70]
    assert sample.filled("debt", "previous").tolist() == [10, 70, 50, 70, 50, 70]
    assert np.isnan(sample.whole().filled("debt", "linear")[1])


FILE = "Title\ndate,market_cap\n2008-01-31,3\n2008-01-30,{}\n2008-01-29,1\n"


@pytest.mark.parametrize(
    ("cell", "code", "phrase"),
    [
        ("-2", "invalid_value", "must be positive, but is -2 in"),
        ("", "missing_value", "is blank in"),
        ("2x", "unreadable_cell", "holds '2x' in"),
    ],
)
def test_a_bad_cell_is_named_by_role_header_row_and_date(cell, code, phrase):
    sample = sample_of(FILE.format(cell))
    with refused(code, "equity (column 'market_cap')", f"{phrase} row 4 (2008-01-30)"):
        sample.require("equity", sample.numbers("equity") > 0, "be positive")


def test_an_unreadable_cell_outside_the_window_does_no_harm():
    assert sample_of(FILE.format("2x"), start=DAYS[2]).numbers("equity").tolist() == [3]


@pytest.mark.parametrize(("cell", "code"), [("", "missing_value"), ("soon", "unreadable_cell")])
def test_a_row_with_no_date_is_refused(cell, code):
    with refused(code, "row 3"):
        sample_of(f"date,equity\n2008-01-29,1\n{cell},2\n2008-01-31,3\n")


def test_a_single_series_refuses_a_date_twice_and_points_to_where():
    columns = {"date": [DAYS[0], DAYS[1], DAYS[0]], "equity": [1, 2, 3]}
    with refused("duplicate_dates", "2008-01-29", "rows 1 and 3", "Remove one"):
        sample_of(columns).require_one_series()
    with refused("duplicate_dates", "'A', 'B'", "data.where.bank"):
        sample_of(columns | {"bank": ["A", "A", "B"]}).require_one_series()


def test_names_that_follow_each_other_are_not_one_series_in_silence():
    sample = sample_of({"date": DAYS, "firm": ["A", "A", "B"], "equity": [1, 2, 3]})
    sample.require_one_series()
    assert codes(sample.warnings) == ["several_names"]


LONG = {"id": [1002, 1001, 1002, 1001], "date": [*DAYS[:2], *DAYS[1:]], "x": [1, 2, 3, -4]}
WIDE = {"date": DAYS, "1002": [1, 3, None], "1001": [None, 2, -4]}


@pytest.mark.parametrize(("columns", "row"), [(LONG, 4), (WIDE, 3)])
def test_a_long_and_a_wide_table_give_the_same_panel(columns, row):
    sample = sample_of(columns, [NAME, VALUE])
    names, values = panel(sample, "value")
    assert names == ("1002", "1001")
    np.testing.assert_array_equal(values, [[1, np.nan], [3, 2], [np.nan, -4]])
    with refused("invalid_value", f"-4 in row {row} (2008-01-31)"):
        refuse_cells(sample, "value", names, values <= 0, "be positive")


def test_a_panel_refuses_a_name_twice_on_one_date():
    with refused("duplicate_dates", "for '1002'", "rows 2 and 3"):
        long_panel(sample_of(LONG | {"id": [1002] * 4}, [NAME, VALUE]))


def test_series_that_each_have_their_own_dates_are_not_laid_on_one():
    with refused("ambiguous_column", "'date 2'"):
        panel(sample_of(WIDE | {"date 2": DAYS[::-1]}, [NAME, VALUE]), "value")


@pytest.mark.parametrize(
    ("names", "warning"),
    [(["Aa", "aa ", "B"], "names_merged"), (["A", "C", "B"], "names_disagree")],
)
def test_doubtful_names_are_warned_of(names, warning):
    columns = {"id": ["1", "1", "2"], "name": names, "date": DAYS}
    sample = sample_of(columns, [replace(NAME, required=True)])
    assert sample.names().labels[0] == names[0]
    assert codes(sample.warnings) == [warning]
