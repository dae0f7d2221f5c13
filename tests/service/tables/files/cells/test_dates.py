import pytest

from tests.support.files import codes, read, refused, upload


def column(cells, header="date"):
    return "\n".join([f"{header};value", *(f"{cell};1" for cell in cells)])


@pytest.mark.parametrize(
    "cell",
    [
        *("2008-09-30", "2008/9/30", "2008.09.30", "20080930", "30/09/2008", "30.9.2008"),
        *("9/30/2008", "09-30-08", "30/09/08", "30/Sep/08", "30-SEP-2008", "30SEP2008"),
        *("Sep 30, 2008", "September 30th, 2008", "Tuesday, 30 September 2008", "2008-Sep-30"),
        *("30 sept. 2008", "30. September 2008", "30 de setembro de 2008", "2008年9月30日"),
        *("2008-09-30 16:00", "2008-09-30T23:59:59.999-05:00", "9/30/2008 4:00:00 PM"),
        *("2008Q3", "2008-Q3", "Q3 2008", "3Q08", "2008-09", "2008M09", "Sep-08", "09/2008"),
        *("200809", "39721", "39721.75", "1222732800", "1222732800000"),
    ],
)
def test_a_date_is_read_in_any_usual_form(cell):
    assert read(column([cell]))["date"] == ["2008-09-30"]


def test_the_whole_column_decides_day_and_month():
    assert read(column(["01/02/2008", "13/02/2008"]))["date"] == ["2008-02-01", "2008-02-13"]
    assert read(column(["01/02/2008", "01/13/2008"]))["date"] == ["2008-01-02", "2008-01-13"]


def test_a_column_that_cannot_tell_is_asked_about():
    body = column(["01/01/2008", "01/02/2008", "01/03/2008"])
    with refused("ambiguous_dates", "'01/02/2008' in row 3", "date_order=day_first"):
        read(body)
    assert read(body, date_order="day_first")["date"][1] == "2008-02-01"
    assert read(body, date_order="month_first")["date"][1] == "2008-01-02"


def test_another_column_of_dates_settles_the_order():
    assert read("date,expiry\n13/02/2008,01/03/2013\n")["expiry"] == ["2013-03-01"]


def test_a_column_with_both_orders_is_refused():
    with refused("ambiguous_dates", "row 2", "row 4"):
        read(column(["13/02/2008", "01/03/2008", "03/14/2008"]))


def test_dates_that_a_spreadsheet_has_half_converted_are_refused():
    swapped = ["2008-10-03", "2008-11-03", "2008-12-03"]
    with refused("ambiguous_dates", "swapped"):
        read(column([*swapped, "13/03/2008", "14/03/2008", "17/03/2008"]))


def test_a_two_digit_year_may_come_first():
    days = ["08-01-25", "08-01-28", "08-01-29", "08-01-30", "08-02-01", "08-02-04"]
    assert read(column(days))["date"] == [f"20{day}" for day in days]


def test_two_digit_years_run_from_1950_and_a_late_one_is_warned_of():
    body = column(["31-Dec-50", "31-Dec-99", "31-Dec-24", "31-Dec-45"])
    assert [date[:4] for date in read(body)["date"]] == ["1950", "1999", "2024", "2045"]
    assert codes(upload(body)[1].warnings) == ["two_digit_years"]


@pytest.mark.parametrize("cell", ["2008-02-30", "31/04/2008", "soon", "2008-13-01"])
def test_a_day_that_is_not_in_the_calendar_is_reported_with_its_row(cell):
    _, description = upload(column(["2008-01-31", cell, "2008-03-31"]))
    assert f"{cell!r} in row 3" in description.warnings[0].message


def test_times_that_tell_rows_apart_are_not_dropped_in_silence():
    _, description = upload(column(["2008-09-30 09:00", "2008-09-30 16:00"]))
    assert codes(description.warnings) == ["times_dropped"]


def test_numbers_are_dates_only_where_the_header_or_their_form_says_so():
    serials = ["39720", "39721", "39724"]
    assert read(column(serials, "debt"))["debt"] == [39720, 39721, 39724]
    assert read(column(serials, ""))["date"] == ["2008-09-29", "2008-09-30", "2008-10-03"]
    assert read(column(range(20080901, 20080906), "when"))["when"][0] == "2008-09-01"
    assert read(column(["1851.2", "1851.6"], "time"))["time"] == [1851.2, 1851.6]
