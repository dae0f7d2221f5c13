import pytest

from service.schemas.data import NAME, Data, Role
from service.tables.core.storage import decode, encode
from service.tables.selection.by_role import select
from service.tables.selection.by_value import grouped, narrow
from tests.support.files import lists, refused, table_of

ROLES = (NAME, Role("equity", "number", ""), Role("debt", "number", ""))
# The 30th of March and the 29th of June 2008 were Sundays.
EQUITY = table_of(
    "firm,code,date,equity\n"
    "A,007,2008-03-31,1\nA,007,2008-04-09,2\nB,8,2008-03-31,3\nB,8,2008-04-09,4\n"
)
DEBT = "Issuer;Quarter end;debt\nb;30.03.2008;1000\nA;29.06.2008;191\nA;30.03.2008;100\n"
DEBT += "b;09.04.2008;1100\nC;30.03.2008;5\n"


def narrowed(table=EQUITY, *joined, join=None, **fields):
    specs = [{"dataset_id": "other"} | (join or {}) for _ in joined]
    data = Data(dataset_id="main", join=specs, **fields)
    return decode(encode(narrow(table, data, list(map(table_of, joined))))), data


def debt_of(table, data):
    return select(table, data, ROLES).filled("debt", "linear").tolist()


def test_a_table_with_nothing_to_narrow_is_the_same_object():
    assert narrow(EQUITY, Data(dataset_id="main"), []) is EQUITY


@pytest.mark.parametrize(
    "where", [{"firm": "A"}, {"FIRM": ["a"]}, {"code": "007"}, {"code": 7}, {"equity": [1, 2]}]
)
def test_where_keeps_rows_with_their_numbers(where):
    assert narrowed(where=where)[0].rows.tolist() == [2, 3]


def groups(table, header):
    table, runs = grouped(table, header)
    return [(label, table.part(first, stop)) for label, first, stop in runs]


def test_groups_that_stand_together_need_no_other_table():
    together, mixed = (
        table_of("firm,equity\nA,1\nA,3\nB,2\n"),
        table_of("firm,equity\nA,1\nB,2\nA,3\n"),
    )
    assert grouped(together, "firm") == (together, [("A", 0, 2), ("B", 2, 3)])
    assert [(label, rows.rows.tolist()) for label, rows in groups(mixed, "firm")] == [
        ("A", [2, 4]),
        ("B", [3]),
    ]


def test_where_loses_no_row_to_letter_case():
    table = table_of("firm,equity\nJPM,1\njpm,2\nC,3\n")
    assert lists(narrowed(table, where={"firm": "JPM"})[0])["equity"] == [1, 2]
    assert [(label, len(rows)) for label, rows in groups(table, "firm")] == [("JPM", 2), ("C", 1)]


def test_a_value_or_a_column_that_is_not_there_is_refused():
    with refused("no_rows", "'Z'", "'A', 'B'"):
        narrowed(where={"firm": ["A", "Z"]})
    with refused("missing_column", "data.where", "'bank'"):
        narrowed(where={"bank": "A"})
    with refused("no_rows", "every condition"):
        narrowed(where={"firm": "A", "code": 8})


def test_a_row_in_no_group_is_refused():
    with refused("missing_value", "row 3"):
        groups(table_of("firm,equity\nA,1\n,2\n"), "firm")


def test_a_quarter_end_that_is_no_trading_day_fills_the_debt_and_is_no_observation():
    table, data = narrowed(EQUITY, DEBT)
    assert debt_of(table, data) == [101, 1010, 110, 1100]
    assert select(table, data, ROLES).numbers("equity").tolist() == [1, 3, 2, 4]


@pytest.mark.parametrize("where", [{"firm": "A"}, {"code": "007"}, {"equity": [1, 2]}])
def test_those_quarter_ends_survive_where(where):
    assert debt_of(*narrowed(EQUITY, DEBT, where=where)) == [101, 110]


def test_those_quarter_ends_survive_group_by():
    table, data = narrowed(EQUITY, DEBT)
    debts = {label: debt_of(rows, data) for label, rows in groups(table, "firm")}
    assert debts == {"A": [101, 110], "B": [1010, 1100]}
    debts = {label: debt_of(rows, data) for label, rows in groups(table, "equity")}
    assert debts["2"] == [110]


def test_a_dataset_with_no_names_serves_every_name():
    by_date = "date,debt\n2008-03-30,100\n2008-06-29,191\n"
    assert debt_of(*narrowed(EQUITY, by_date)) == [101, 101, 110, 110]


def test_a_dataset_with_no_dates_serves_every_date():
    assert debt_of(*narrowed(EQUITY, "firm,debt\nA,5\nB,6\n")) == [5, 6, 5, 6]


def test_text_that_never_changes_for_a_name_serves_where_on_every_date():
    other = "firm,date,debt,sector\nA,2008-03-31,5,bank\nB,2008-03-31,6,insurer\n"
    assert narrowed(EQUITY, other, where={"sector": "bank"})[0].rows.tolist() == [2, 3]


def test_one_firms_equity_takes_its_debt_from_a_dataset_of_many():
    alone = table_of("date,equity\n2008-03-31,1\n2008-04-09,2\n")
    with refused("join_failed", "Rows 2 and 4", "data.join.where"):
        narrowed(alone, DEBT)
    assert debt_of(*narrowed(alone, DEBT, join={"where": {"issuer": "A"}})) == [101, 110]


def test_keys_and_columns_may_be_named():
    other = "key,filed,debt,equity\n007,2008-03-31,9,0\n8,2008-03-31,7,0\n"
    on = {"code": "key", "date": "filed"}
    with refused("join_failed", "'equity'", "data.join.columns"):
        narrowed(EQUITY, other, join={"on": on})
    assert debt_of(*narrowed(EQUITY, other, join={"on": on, "columns": ["debt"]})) == [9, 7, 9, 7]


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        ("firm,date,debt\nZ,2008-03-31,1\n", "shares no value of 'firm'"),
        ("firm,time,debt\nA,0.5,1\n", "not clear"),
        ("firm,date,debt\nA,2008-03-31,1\nA,,2\nA,2008-06-30,1\n", "row 3"),
    ],
)
def test_a_join_that_cannot_be_made_is_refused(other, cause):
    with refused("join_failed", cause):
        narrowed(EQUITY, other)


def test_a_bad_joined_cell_is_named_by_its_own_row():
    with refused("unreadable_cell", "'1OO' in row 4 of the joined dataset"):
        debt_of(*narrowed(EQUITY, DEBT.replace(";100\n", ";1OO\n")))


ALONE = table_of("date,equity\n2008-03-31,1\n2008-04-09,2\n")
IN_TURNS = "gvkey,tic,datadate,debt\n7,A,2008-03-31,5\n8,B,2008-04-01,6\n7,A,2008-04-09,5\n"


@pytest.mark.parametrize("key", ["TICKER,date,equity\nA", "gvkey,date,equity\n0007"])
def test_names_meet_under_other_headers_and_without_their_padding(key):
    assert debt_of(*narrowed(table_of(f"{key},2008-04-02,1\n"), IN_TURNS)) == [5]


def test_several_names_never_take_turns_in_one_series_and_where_chooses_one():
    with refused("join_failed", "'gvkey'", "data.join.where"):
        narrowed(ALONE, IN_TURNS)
    assert debt_of(*narrowed(ALONE, IN_TURNS, where={"gvkey": 7})) == [5, 5]


def test_where_narrows_both_tables_when_both_have_its_column():
    main = table_of("date,basis,equity\n2008-03-31,group,1\n2008-03-31,solo,2\n")
    other = "date,basis,debt\n2008-03-31,group,9\n2008-03-31,solo,7\n"
    assert debt_of(*narrowed(main, other, where={"basis": "solo"})) == [7]


def test_years_join_to_dates_and_where_on_the_date_keeps_what_lies_between():
    assert debt_of(*narrowed(ALONE, "fyear,debt\n2006,4\n2007,5\n")) == [5, 5]
    yearly = table_of("year,equity\n2007,1\n2008,2\n")
    other = "date,debt\n2008-06-30,5\n"
    assert debt_of(*narrowed(yearly, other, where={"year": 2008})) == [5]


def test_one_row_with_no_key_serves_every_date():
    assert debt_of(*narrowed(ALONE, "debt\n5\n")) == [5, 5]
