"""Each vendor's export, real and simulated, against a clean copy made by other means."""

import csv
import datetime as dt

import openpyxl
import pytest

from tests.support.files import lists, passed_over, upload, workbook
from tests.support.runs import run

DAYS = [dt.date(2021, 2, 12), dt.date(2021, 2, 15)]
# For a text export: its delimiter, and the form of its dates.
TEXT_LAYOUTS = {
    "itraxx_europe_5y_markit_style.csv": (",", "%d/%b/%y"),
    "bloomberg_semicolon_decimal_comma.csv": (";", "%d.%m.%Y"),
    "fred_old_BAA10Y.csv": (",", "%Y-%m-%d"),
    "investing_com_cds_weekly.csv": (",", "%b %d, %Y"),
}
# For a workbook: the row of its names and the first row of its data, from 0.
SHEET_LAYOUTS = {"bloomberg_bdh_sovereign_cds.xlsx": (3, 6), "cdx_ig_3_5_7_10y.xlsx": (0, 1)}
SIMULATED = {
    "itraxx_europe_5y_markit_style.csv": "AsOf,Batch,Tenor,Series,ConvSpread\r\n"
    "15/Feb/21,EOD,5Y,34,\r\n12/Feb/21,EOD,5Y,34,51.5\r\n",
    "bloomberg_semicolon_decimal_comma.csv": "\ufeffDates;PX_LAST;PX_BID\n"
    "12.02.2021;51,125;50,5\n15.02.2021;52;51,375",
    "fred_old_BAA10Y.csv": "DATE,BAA10Y\n2021-02-12,2.10\n2021-02-15,.\n",
    "investing_com_cds_weekly.csv": '\ufeff"Date","Price","Change %"\n'
    '"Feb 14, 2021","51.50","-0.96%"\n"Feb 07, 2021","52.00","0.00%"',
    "bloomberg_bdh_sovereign_cds.xlsx": [
        ["Start", DAYS[0]],
        ["End"],
        [],
        [None, "ALPHA CDS 5Y Corp ", "BETA CDS 5Y Corp "],
        [None, "Last Price", "Last Price"],
        ["Dates", "PX_LAST", "PX_LAST"],
        [DAYS[0], "#N/A N/A", "#N/A N/A"],
        [DAYS[1], 51.125, "#N/A N/A"],
    ],
    "cdx_ig_3_5_7_10y.xlsx": [["Date", "3Y", "5Y"], [DAYS[1], None, 51.5], [DAYS[0], 30.25, 52]],
}


def clean_cell(cell):
    if isinstance(cell, dt.datetime):
        return str(cell.date())
    if cell in (None, "", ".", "#N/A N/A"):
        return None
    try:
        return float(str(cell).replace(",", ".").removesuffix("%"))
    except ValueError:
        return cell


def clean_copy(path):
    if path.name in TEXT_LAYOUTS:
        delimiter, form = TEXT_LAYOUTS[path.name]
        names, *rows = csv.reader(path.read_text("utf-8-sig").splitlines(), delimiter=delimiter)
        rows = [[dt.datetime.strptime(day, form), *cells] for day, *cells in rows]
    else:
        names_row, first = SHEET_LAYOUTS[path.name]
        sheet = list(openpyxl.load_workbook(path, data_only=True).active.values)
        names = [(name or "Dates").strip() for name in sheet[names_row]]
        rows = [row for row in sheet[first:] if row[0]]
    columns = zip(names, zip(*rows, strict=True), strict=True)
    return {name: list(map(clean_cell, cells)) for name, cells in columns}


def assert_reads_as_clean(path):
    table, description = upload(path.read_bytes())
    assert lists(table) == clean_copy(path)
    assert description.warnings == []
    if "bdh" in path.name:
        assert passed_over(description) == [(1, 2, "title"), (3, 3, "empty"), (5, 6, "header")]


@pytest.mark.parametrize("name", SIMULATED)
def test_a_simulated_export_is_read_as_its_clean_copy(name, tmp_path):
    content = SIMULATED[name]
    body = content.encode() if isinstance(content, str) else workbook({"Sheet1": content})
    (tmp_path / name).write_bytes(body)
    assert_reads_as_clean(tmp_path / name)


@pytest.mark.parametrize("name", SIMULATED)
def test_a_real_export_is_read_as_its_clean_copy(name, shared):
    assert_reads_as_clean(shared / "data" / "exports" / name)


def test_every_other_real_file_is_read_as_the_csv_module_reads_it(shared):
    paths = [path for path in shared.glob("data/*/*.csv") if path.parent.name != "exports"]
    assert len(paths) >= 12
    for path in paths:
        names, *rows = csv.reader(path.read_text("utf-8").splitlines())
        table, description = upload(path.read_bytes())
        assert (list(table.columns), description.warnings) == (names, [])
        shown = lists(table)
        for name, cells in zip(names, zip(*rows, strict=True), strict=True):
            column = table.columns[name]
            typed = float if column.kind == "number" else str.strip
            assert shown[name] == [typed(cell) if cell else None for cell in cells], path.name


def test_daily_equity_joined_to_quarterly_debt_fits_as_one_file_with_both(shared, tmp_path):
    folder = shared / "data" / "equity"
    with (folder / "jpm_2007_2008.csv").open() as both:
        rows = list(csv.reader(both))
    equity, debt = tmp_path / "equity.csv", tmp_path / "debt.csv"
    equity.write_text("".join(f"{day},{cap},{rate}\n" for day, cap, _, rate in rows))
    debt.write_text("".join(f"{day},{owed}\n" for day, _, owed, _ in rows if owed))

    def volatility(main, *joined, **spec):
        data = {"periods_per_year": 252, "join": [{"dataset_id": "debt"} | spec for _ in joined]}
        body = {"data": data, "debt_changes": "returns"}
        return run("structural.calibrate", body, main, joined)["parameters"]["volatility"]

    assert volatility(equity, debt) == volatility(folder / "jpm_2007_2008.csv")
    # The balance sheets keep the true quarter ends, some of which are no trading days.
    sheets = volatility(equity, folder / "us_financials_quarterly.csv", where={"firm": "JPM"})
    assert sheets == pytest.approx(0.0516015, rel=0.01)
