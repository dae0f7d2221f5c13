"""A result's tables as CSV, and the whole result as a workbook."""

import csv
import datetime as dt
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from service.schemas.problems import ProblemError
from service.schemas.results import TableColumns
from service.schemas.spelling import did_you_mean

# A spreadsheet that opens a CSV file runs a cell that starts with one of these as a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
DATE_COLUMNS = ("date", "start", "end", "origin", "previous_end", "as_of")
# The limits of the xlsx format.
_SHEET_ROWS = 1_048_576
_SHEET_COLUMNS = 16_384
_SHEET_NAME_LENGTH = 31
_CELL_LENGTH = 32_767
# Excel counts a 29 February 1900, and has no earlier year.
_FIRST_DATE = dt.date(1900, 3, 1)


def table_csv(job: dict[str, Any], name: str) -> bytes:
    """One table of the job's result, in UTF-8, with every digit of its numbers."""
    table, text = result_table(job, name), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(map(csv_cell, table))
    writer.writerows(zip(*(map(csv_cell, cells) for cells in table.values()), strict=True))
    return text.getvalue().encode()


def result_table(job: dict[str, Any], name: str) -> TableColumns:
    """A table of the job's result. A job with no result, or no such table, is refused."""
    tables = _result(job)["tables"]
    if name not in tables:
        raise ProblemError(
            "not_found",
            f"The result has no table {name[:100]!r}. It has: {', '.join(tables) or 'none'}."
            f"{did_you_mean(name, tables)}",
            status=404,
        )
    return tables[name]


def workbook(job: dict[str, Any]) -> bytes:
    """The job's whole result as xlsx: a sheet for each of its parts, then one for each table."""
    import xlsxwriter

    result = _result(job)
    about = {key: value for key, value in job.items() if key != "result"}
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        sheets = _Sheets(book)
        sheets.add_records("Warnings", result["warnings"])
        sheets.add_fields("Summary", result["summary"])
        sheets.add_records("Estimates", result["estimates"])
        sheets.add_fields("Fit", result["fit"] or {})
        sheets.add_fields("Parameters", result["parameters"] or {})
        sheets.add_fields("Provenance", about | result["provenance"])
        for name, table in result["tables"].items():
            sheets.add_table(name, table)
    return content.getvalue()


def _result(job: dict[str, Any]) -> dict[str, Any]:
    if job.get("result") is None:
        raise ProblemError(
            "no_result",
            f"The job's status is {job['status']}; only a job that succeeded has a result.",
            status=409,
        )
    return job["result"]


def csv_cell(value: Any) -> Any:
    """A value for a CSV file. Text that would run as a formula gets a leading apostrophe."""
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return str(value).lower() if isinstance(value, bool) else value


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Each scalar of a JSON value, under its dotted path."""
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from _leaves(item, f"{path}.{key}" if path else str(key))


def _as_date(value: Any) -> Any:
    with suppress(TypeError, ValueError):
        if (date := dt.date.fromisoformat(value)) >= _FIRST_DATE:
            return date
    return value


def _too_large(what: str) -> ProblemError:
    return ProblemError(
        "workbook_too_large", f"{what}, which xlsx cannot hold. Take the tables as CSV.", status=409
    )


class _Sheets:
    """Writes each cell by its type, so that no text becomes a formula, a link or a number."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._header = book.add_format({"bold": True, "bottom": 1})
        self._date = book.add_format({"num_format": "yyyy-mm-dd"})

    def add_fields(self, name: str, fields: dict[str, Any]) -> None:
        if fields:
            self._add(name, ["field", "value"], _leaves(fields), width=36)

    def add_records(self, name: str, records: list[dict[str, Any]]) -> None:
        if records:
            self._add(name, list(records[0]), (record.values() for record in records), width=24)

    def add_table(self, name: str, table: TableColumns) -> None:
        if len(table) > _SHEET_COLUMNS:
            raise _too_large(f"Table {name} has {len(table):,} columns")
        columns = (
            map(_as_date, cells) if header in DATE_COLUMNS else cells
            for header, cells in table.items()
        )
        self._add(name, list(table), zip(*columns, strict=True), width=14)

    def _add(
        self, name: str, headers: Sequence[str], rows: Iterable[Iterable[Any]], width: int
    ) -> None:
        """Adds a sheet, and further ones for the rows that it cannot hold."""
        sheet, row = self._start(name, headers, width), 0
        for cells in rows:
            if row == _SHEET_ROWS - 1:
                sheet, row = self._start(name, headers, width), 0
            row += 1
            for column, value in enumerate(cells):
                self._write(sheet, row, column, value)

    def _start(self, name: str, headers: Sequence[str], width: int) -> Any:
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        title, part = name[:_SHEET_NAME_LENGTH], 1
        while title.lower() in taken:
            part += 1
            title = f"{name[: _SHEET_NAME_LENGTH - 6]} ({part})"
        sheet = self._book.add_worksheet(title)
        sheet.freeze_panes(1, 0)
        for column, header in enumerate(headers):
            sheet.set_column(column, column, min(max(width, len(header) + 3), 60))
            self._write_text(sheet, 0, column, header, self._header)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, float | int):
            sheet.write_number(row, column, value)
        elif isinstance(value, str):
            self._write_text(sheet, row, column, value)
        elif value is not None:
            sheet.write_datetime(row, column, value, self._date)

    @staticmethod
    def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> None:
        if len(text) > _CELL_LENGTH:
            raise _too_large(f"A cell of sheet {sheet.name} has {len(text):,} characters")
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for its own XML; in pieces it is escaped as text.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
        else:
            sheet.write_string(row, column, text, *style)
