import pytest

from tests.support.files import codes, lists, passed_over, read, refused, upload

DATES = ["2008-01-29", "2008-01-30", "2008-01-31"]
BODY = "2008-01-29,1.5,10\n2008-01-30,2.5,20\n2008-01-31,3.5,30\n"
HEADER = "date,equity,debt\n"
TABLE = {"date": DATES, "equity": [1.5, 2.5, 3.5], "debt": [10.0, 20.0, 30.0]}


def test_titles_empty_rows_and_footers_are_passed_over_and_listed():
    titles = "Credit desk\nAs of,2008-02-01\n\n"
    table, description = upload(f"{titles}{HEADER}{BODY},,\nTotal,7.5,60\nSource: simulated\n")
    assert lists(table) == TABLE
    assert table.rows.tolist() == [5, 6, 7]
    assert description.detected.header_rows == [4]
    runs = [(1, 2, "title"), (3, 3, "empty"), (8, 8, "empty"), (9, 10, "footer")]
    assert passed_over(description) == runs
    assert description.detected.rows_passed_over == 6
    assert [notice.message[:6] for notice in description.warnings] == ["Row 9 "]


@pytest.mark.parametrize(
    "title", ["2008-02-01", "Rows,3", "Source,Desk,Simulated", "Start,2008-01-29", "[Internal]"]
)
def test_a_title_right_above_the_header_is_not_taken_for_it_or_for_data(title):
    assert read(f"{title}\n{HEADER}{BODY}") == TABLE


def test_a_title_that_looks_like_part_of_a_row_of_ratings_is_a_title():
    body = "As of,2009-01-01\nid,date,rating\nNA,2008-01-30,A\nUS,2008-01-31,AAA\n"
    assert read(body) == {"id": ["NA", "US"], "date": DATES[1:], "rating": ["A", "AAA"]}


def test_empty_columns_are_dropped_and_a_table_may_start_anywhere():
    rows = [f",,{line.replace(',', ',,')}," for line in (HEADER + BODY).splitlines()]
    assert read("\n\n\n" + "\n".join(rows)) == TABLE


def test_a_header_repeated_after_a_page_break_is_passed_over():
    first, rest = BODY.split("\n", 1)
    table, description = upload(f"Report\n{HEADER}{first}\nReport\n{HEADER.upper()}{rest}")
    assert lists(table) == TABLE
    assert passed_over(description) == [(1, 1, "title"), (4, 5, "repeated_header")]


def test_a_comment_among_the_rows_is_passed_over_with_a_warning():
    first, rest = BODY.split("\n", 1)
    table, description = upload(f"{HEADER}{first}\n# holiday\n{rest}")
    assert lists(table) == TABLE
    assert passed_over(description) == [(3, 3, "note")]
    assert codes(description.warnings) == ["row_passed_over"]


@pytest.mark.parametrize("position", [0, 1, 3])
@pytest.mark.parametrize("date", ["2OO8-01-28", "unknown", ""])
def test_a_row_with_a_bad_date_stays_in_the_table_wherever_it_is(position, date):
    rows = BODY.splitlines()
    rows.insert(position, f"{date},9.5,90")
    table = read(HEADER + "\n".join(rows))
    assert table["equity"][position] == 9.5
    assert table["date"][position] is None


def test_a_mistyped_date_does_not_make_a_header_of_a_row_with_no_numbers():
    table = read("id,date,rating\nUS,2OO8-01-28,AAA\nNA,2008-01-29,A\nAD,2008-01-30,B\n")
    assert table["id"] == ["US", "NA", "AD"]


def test_a_header_repeated_among_sparse_first_rows_loses_none_of_them():
    assert read(f"{HEADER}2008-01-28,,\n{HEADER}{BODY}")["date"] == ["2008-01-28", *DATES]


def test_a_first_row_of_missing_marks_is_data():
    assert read(f"{HEADER}2008-01-28,NA,NA\n{BODY}")["equity"] == [None, 1.5, 2.5, 3.5]


@pytest.mark.parametrize("corner", ["date", "", "Tenor"])
def test_headers_may_be_numbers(corner):
    table = read(f"Curve\n{corner},3,5\n{BODY}")
    assert table == {corner or "date": DATES, "3": TABLE["equity"], "5": TABLE["debt"]}


def test_the_row_that_tells_the_columns_apart_names_them():
    body = f",ALPHA Corp,BETA Corp\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n{BODY}"
    assert list(read(body)) == ["Dates", "ALPHA Corp", "BETA Corp"]


def test_a_merged_upper_header_is_joined_to_the_lower():
    body = ",A,,B,\ndate,bid,ask,bid,ask\n2008-01-30,1,2,3,4\n2008-01-31,5,6,7,8\n"
    assert list(read(body)) == ["date", "A bid", "A ask", "B bid", "B ask"]


def test_a_row_of_units_gives_the_units_and_not_the_names():
    table, _ = upload(f"date,rate,spread\n,%,bp\n{BODY}")
    units = {header: column.unit for header, column in table.columns.items()}
    assert units == {"date": None, "rate": "percent", "spread": "bp"}


def test_a_row_of_dashes_for_no_unit_is_part_of_the_header():
    assert read(f"{HEADER},-,-\n{BODY}") == TABLE


def test_a_row_of_different_money_scales_is_kept_in_the_names():
    table = read(f"{HEADER},USD m,USD bn\n{BODY}")
    assert list(table) == ["date", "equity (USD m)", "debt (USD bn)"]


def test_equal_headers_are_told_apart_so_that_neither_is_picked_unasked():
    table, description = upload(f"date,equity,equity\n{BODY}")
    assert list(table.columns) == ["date", "equity (column B)", "equity (column C)"]
    assert codes(description.warnings) == ["duplicate_headers"]


def test_the_row_labels_that_pandas_writes_are_no_series():
    rows = [f"{index},{line}" for index, line in enumerate(BODY.splitlines())]
    assert read(f",{HEADER}" + "\n".join(rows)) == {"column_A": ["0", "1", "2"]} | TABLE


def test_a_file_with_no_header_loses_no_row():
    table, description = upload(BODY)
    assert list(table.columns) == ["date", "column_B", "column_C"]
    assert len(table) == 3
    assert codes(description.warnings) == ["no_header"]


def test_header_row_settles_a_header_that_looks_like_data():
    assert read("0,3,5\n0.5,1,2\n1,3,4\n", header_row=1) == {
        "0": [0.5, 1.0],
        "3": [1.0, 3.0],
        "5": [2.0, 4.0],
    }
    assert len(read("a,b\nc,d\n", header_row=0)["column_A"]) == 2
    with refused("invalid_request", "row 9"):
        read(HEADER + BODY, header_row=9)


@pytest.mark.parametrize("body", ["", "\n\n", ",,\n", HEADER, "\ufeff"])
def test_a_file_with_no_data_is_refused(body):
    with refused("no_rows"):
        read(body)
