import csv
import datetime as dt
import io

import openpyxl
import pytest

from service.reports import exports, table_csv, workbook
from service.schemas.problems import ProblemError
from tests.support.jobs import job_of, result_of

FORMULAS = ["=1+1", "+1", "-A1", "@SUM(A1)", "\t=1", " =1"]
TEXTS = ["007", "NA", 'a,"b"\nc', "Société 银行", "<r>&</r>", "{=A1}", "mailto:a", "2008-01-03"]


def job_with(**tables):
    return job_of("structural.calibrate", result_of(tables=tables))


def read_csv(job, name):
    return list(csv.reader(io.StringIO(table_csv(job, name).decode(), newline="")))


def read_workbook(job):
    return openpyxl.load_workbook(io.BytesIO(workbook(job)))


def test_csv_keeps_every_digit_and_blank():
    values = [0.1 + 0.2, -1e-300, 12345678.901234567]
    job = job_with(path={"x": values, "ok": [True, False, None]})
    header, *rows = read_csv(job, "path")
    assert header == ["x", "ok"]
    assert [float(row[0]) for row in rows] == values
    assert [row[1] for row in rows] == ["true", "false", ""]


def test_csv_disarms_formulas_and_leaves_other_text_alone():
    rows = read_csv(job_with(firms={"=name": FORMULAS + TEXTS}), "firms")
    assert [row[0] for row in rows] == ["'=name", *("'" + text for text in FORMULAS), *TEXTS]


def test_an_unknown_table_is_refused_with_the_known_ones():
    with pytest.raises(ProblemError, match="It has: path, loss") as refusal:
        table_csv(job_with(path={}, loss={}), "paths")
    assert refusal.value.problem.status == 404


@pytest.mark.parametrize("export", [workbook, lambda job: table_csv(job, "path")])
def test_a_job_without_a_result_has_no_downloads(export):
    with pytest.raises(ProblemError, match="running") as refusal:
        export(job_of("structural.calibrate", None, status="running"))
    assert refusal.value.problem.status == 409


def test_workbook_holds_every_part_of_the_result():
    result = result_of(
        parameters={"switching": [[-1.0, 1.0], [2.0, -2.0]]},
        estimates=[{"name": "q12", "value": 1.0, "std_error": None, "at_bound": True}],
        fit={"method": "mle"},
        summary={"default_probability": 0.01},
        warnings=[{"code": "at_bound", "message": "q12 is on a bound."}],
        tables={"path": {"date": ["2008-01-03", "1851-03-15"], "x": [1.5, None]}},
    )
    sheets = {
        sheet.title: list(sheet.values) for sheet in read_workbook(job_of("a.calibrate", result))
    }
    assert sheets["Warnings"][1] == ("at_bound", "q12 is on a bound.")
    assert sheets["Summary"][1] == ("default_probability", 0.01)
    assert sheets["Estimates"][1] == ("q12", 1, None, True)
    assert sheets["Fit"][1] == ("method", "mle")
    assert ("switching.1.0", 2) in sheets["Parameters"]
    assert {("kind", "a.calibrate"), ("seed", 1)} <= set(sheets["Provenance"])
    assert sheets["path"] == [("date", "x"), (dt.datetime(2008, 1, 3), 1.5), ("1851-03-15", None)]


def test_workbook_keeps_text_as_text():
    cells = read_workbook(job_with(firms={"=name": FORMULAS + TEXTS}))["firms"]["A"]
    assert [cell.value for cell in cells] == ["=name", *FORMULAS, *TEXTS]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_a_table_longer_than_a_sheet_goes_on_in_the_next(monkeypatch):
    monkeypatch.setattr(exports, "_SHEET_ROWS", 3)
    book = read_workbook(job_with(path={"x": [1, 2, 3, 4, 5]}))
    parts = [[row[0] for row in book[name].values] for name in ("path", "path (2)", "path (3)")]
    assert parts == [["x", 1, 2], ["x", 3, 4], ["x", 5]]


def test_text_too_long_for_a_cell_is_refused_not_cut():
    with pytest.raises(ProblemError, match="40,000 characters"):
        workbook(job_with(firms={"name": ["x" * 40_000]}))
