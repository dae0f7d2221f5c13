import datetime as dt
import gzip
import io
import json
import re
import zipfile
from decimal import Decimal

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

from tests.support.files import codes, lists, read, refused, upload, workbook

DAYS = [dt.date(2008, 1, 30), dt.date(2008, 1, 31)]
ROWS = [["date", "id", "equity"], [DAYS[0], "007", 1.234], [DAYS[1], "NA", None]]
TABLE = {"date": ["2008-01-30", "2008-01-31"], "id": ["007", "NA"], "equity": [1.234, None]}
CSV = b"date,id,equity\n2008-01-30,007,1.234\n2008-01-31,NA,\n"
RECORDS = [dict(zip(TABLE, row, strict=True)) for row in zip(*TABLE.values(), strict=True)]


def parquet(columns):
    stream = io.BytesIO()
    pq.write_table(pa.table(columns), stream)
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, body in members.items():
            archive.writestr(name, body)
    return stream.getvalue()


def test_a_sheet_may_start_at_c4_and_keeps_its_row_numbers():
    table, description = upload(workbook({"Data": ROWS}, corner=(3, 2)))
    assert lists(table) == TABLE
    assert table.rows.tolist() == [5, 6]
    assert (description.detected.format, description.detected.sheet) == ("xlsx", "Data")


def test_an_old_workbook_is_read():
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Data"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for down, row in enumerate(ROWS):
        for across, cell in enumerate(row):
            sheet.write(down, across, cell, *([dated] if across == 0 else []))
    book.save(stream)
    table, description = upload(stream.getvalue())
    assert (lists(table), description.detected.format) == (TABLE, "xls")


def test_a_sheet_of_notes_is_passed_over_with_a_warning():
    table, description = upload(workbook({"Read me": [["Simulated"], ["for a test"]], "D": ROWS}))
    assert lists(table) == TABLE
    assert codes(description.warnings) == ["sheets_passed_over"]


def test_several_sheets_with_tables_are_asked_about():
    body = workbook({"Debt": [["debt"], [1], [2]], "Equity": ROWS})
    with refused("ambiguous_sheet", "'Debt', 'Equity'", "sheet"):
        read(body)
    assert read(body, sheet="equity") == read(body, sheet="2") == TABLE
    with refused("unknown_sheet", "'Rates'", "'Debt', 'Equity'"):
        read(body, sheet="Rates")


def test_a_cell_shown_as_a_percentage_is_a_decimal_whatever_its_header_says():
    rows = [["rate (%)", "yield (%)"], [0.025, 2.5], [0.03, 3.0]]
    _, description = upload(workbook({"Data": rows}, (0, 2), {0: "0.00%", 1: '0.00"%"'}))
    assert [column.unit for column in description.columns] == ["decimal", "percent"]


def test_a_sheets_own_numbers_are_not_read_by_the_marks_of_its_text():
    rows = [["equity"], [1.234], ["1.234,5"], ["2,5"]]
    assert read(workbook({"Data": rows})) == {"equity": [1.234, 1234.5, 2.5]}


def test_an_error_in_a_sheet_is_an_unreadable_cell_and_no_blank():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [["time", "debt"], [0, 1.5], [1, "#DIV/0!"], [2, "#N/A"], [3, 2.5]]:
        book.active.append(row)
    book.save(stream)
    _, description = upload(stream.getvalue())
    assert (description.columns[1].unreadable, description.columns[1].blanks) == (1, 1)
    assert "'#DIV/0!' in row 3" in description.warnings[0].message


def test_parquet_keeps_its_types():
    assert read(parquet(TABLE | {"date": DAYS})) == read(parquet(TABLE)) == TABLE


def test_parquet_gives_the_numbers_and_the_dates_that_were_meant():
    midnight = pa.array([dt.datetime(2008, 1, 29, 15)], pa.timestamp("us", "Asia/Tokyo"))
    body = parquet(
        {
            "date": midnight,
            "single": pa.array([0.1], pa.float32()),
            "decimal": [Decimal("1.234")],
            "id": [2**60 + 1],
            "kind": pa.array(["bank"]).dictionary_encode(),
            "nested": [[1]],
        }
    )
    table, description = upload(body)
    assert lists(table) == {
        "date": ["2008-01-30"],
        "single": [0.1],
        "decimal": [1.234],
        "id": [str(2**60 + 1)],
        "kind": ["bank"],
    }
    assert codes(description.warnings) == ["columns_left_out"]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"count": 2, "observations": RECORDS}),
        json.dumps(TABLE),
        json.dumps({"columns": TABLE}),
        json.dumps({"columns": list(TABLE), "data": [list(row.values()) for row in RECORDS]}),
        json.dumps([RECORDS[0], {"id": "NA", "date": "2008-01-31", "equity": float("nan")}]),
        json.dumps([RECORDS[0], {"id": "NA", "date": "2008-01-31"}]),
    ],
)
def test_json_is_read_in_its_usual_layouts(text):
    assert read(text) == TABLE


def test_the_json_that_pandas_writes_by_default_is_read():
    body = json.dumps({"equity": {"1201651200000": 1.234, "1201737600000": None}})
    assert read(body) == {"date": TABLE["date"], "equity": TABLE["equity"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[{"a": 1},]', "line 1"),
        ('[{"a": 1, "a": 2}]', "'a' twice"),
        ('{"a": [1], "b": [1, 2]}', "from 1 to 2"),
        ('[{"a": 1}, 2]', "no table"),
    ],
)
def test_json_that_is_no_table_is_refused(text, cause):
    with refused("unreadable_file", cause):
        read(text)


def test_compressed_files_are_unpacked():
    for body in (CSV, parquet(TABLE), json.dumps(RECORDS).encode(), workbook({"Data": ROWS})):
        table, description = upload(gzip.compress(body))
        assert (lists(table), description.detected.compression) == (TABLE, "gzip")
    assert read(zipped({"data.csv": CSV, "__MACOSX/._data.csv": b"\0"})) == TABLE


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (gzip.compress(CSV, mtime=0)[:-9], "cut short"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"<!DOCTYPE html><table>", "HTML"),
        (bytes(range(256)), "not text"),
        (CSV * 9 + b"\0", "Line 28"),
        (b"PAR1\0\0\0\0PAR1", "Parquet"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "workbook is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_bytes_are_refused_with_the_cause(body, cause):
    with refused("unreadable_file", cause):
        read(body)


def test_a_zip_of_several_files_is_refused():
    with refused("unreadable_file", "'a.csv', 'b.csv'"):
        read(zipped({"a.csv": CSV, "b.csv": CSV}))


def test_an_option_of_another_format_is_refused():
    with refused("invalid_request", "sheet", "csv"):
        read(CSV, sheet="Data")


@pytest.mark.parametrize("limits", [{"max_rows": 1}, {"max_cells": 5}])
def test_each_format_is_held_to_the_limits(limits):
    [(setting, limit)] = limits.items()
    for body in (CSV, parquet(TABLE), json.dumps(RECORDS), workbook({"Data": ROWS})):
        with refused("limit_exceeded", f"LATENT_CREDIT_{setting.upper()}"):
            upload(body, limits)
        assert len(upload(body, {setting: limit + 1})[0]) == 2


def test_a_small_file_that_unpacks_to_much_is_refused():
    padded = CSV + b"\n" * 50_000
    repeated = parquet({"note": ["x" * 1000] * 100})
    for body in (gzip.compress(padded), zipped({"a": padded}), workbook({"D": ROWS}), repeated):
        assert len(body) < 10_000
        with refused("limit_exceeded", "LATENT_CREDIT_MAX_UNPACKED_BYTES"):
            upload(body, {"max_unpacked_bytes": 10_000})


def test_a_sparse_sheet_with_a_huge_extent_is_refused():
    far = [[1], *[[]] * 1_000_000, [None] * 16_000 + [2]]
    with refused("limit_exceeded", "LATENT_CREDIT_MAX_CELLS"):
        upload(workbook({"Data": far}))


def test_deep_json_is_refused():
    with refused("limit_exceeded", "LATENT_CREDIT_MAX_JSON_DEPTH"):
        read("[" * 100_000)


def test_a_zip_gives_its_one_table_or_the_member_that_is_named():
    table, description = upload(zipped({"notes.txt": b"Simulated", "data.csv": CSV}))
    assert (lists(table), description.warnings[0].code) == (TABLE, "members_passed_over")
    assert read(zipped({"a.csv": b"x\n1\n", "b/b.csv": CSV}), member="b.csv") == TABLE


def test_a_stata_file_is_named_with_how_to_export_it():
    with refused("unreadable_file", "Stata", "export delimited"):
        upload(b"<stata_dta><header>\0\0")


@pytest.mark.parametrize("addressed", [True, False])
@pytest.mark.parametrize(("code", "unit"), [("0.0%", "decimal"), ("0.00_%", None)])
def test_only_a_format_that_multiplies_is_a_percentage(code, unit, addressed):
    body = workbook({"D": [["a", "b", "rate"], [1, None, 0.05], [1, 2, 0.06]]}, formats={2: code})
    if not addressed:
        book = zipfile.ZipFile(io.BytesIO(body))
        members = {name: book.read(name) for name in book.namelist()}
        sheet = members["xl/worksheets/sheet1.xml"].replace(b'<c r="C2"', b'<c/><c r="C2"')
        body = zipped(members | {"xl/worksheets/sheet1.xml": re.sub(rb' r="\w+"', b"", sheet)})
    assert upload(body)[0].columns["rate"].unit == unit


def test_header_row_chooses_among_several_rows_of_names():
    body = "Stkcd,Accper,A002\n代码,日期,负债\n000901,2020-12-31,6\n000901,2021-03-31,7\n"
    assert list(read(body, header_row=1)) == ["Stkcd", "Accper", "A002"]
    assert list(read(body)) == ["代码", "日期", "负债"]
