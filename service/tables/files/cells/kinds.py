"""Decides what each column holds, and reads it as that."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from service.schemas.datasets import ReadOptions
from service.tables.core.columns import DAY, Column, ColumnKind, calendar_days, dates_from_numbers
from service.tables.core.table import fold, listing
from service.tables.files.cells.dates import read_dates
from service.tables.files.cells.grid import Cells, as_text, cells_of, column_letter
from service.tables.files.cells.numbers import decimal_marks, read_numbers
from service.tables.files.cells.shapes import commonest_kind, shape
from service.tables.files.findings import Findings
from service.tables.files.headers import distinct_names
from service.tables.meaning.wording import names_dates, names_names, words

SAMPLE_CELLS = 40
SECONDS_PER_DAY = 86_400


def typed_columns(
    names: list[str],
    sources: Mapping[int, Cells | Column],
    rows: np.ndarray,
    findings: Findings,
) -> dict[str, Column]:
    """The columns by distinct headers. `sources` are by place in the file, one for each name."""
    letters = [column_letter(place) for place in sources]
    filled_in = [name or f"column_{letter}" for name, letter in zip(names, letters, strict=True)]
    headers = distinct_names(filled_in, letters)
    if marked := [new for new, old in zip(headers, filled_in, strict=True) if new != old]:
        findings.warn(
            "duplicate_headers", f"Columns with equal names are called {listing(marked)}."
        )
    read = read_cells(dict(zip(headers, sources.values(), strict=True)), rows, findings)
    if not names[0]:
        column = read[headers[0]] = _unnamed_first(read[headers[0]])
        if column.kind == "date" and "date" not in map(fold, headers):
            return dict(zip(["date", *headers[1:]], read.values(), strict=True))
    return read


def read_inline(columns: Mapping[str, Sequence[Any]], rows: np.ndarray) -> dict[str, Column]:
    """Types a request's own columns, whose strings may be numbers or dates as a file has them."""
    cells = {header: cells_of(values) for header, values in columns.items()}
    return read_cells(cells, rows, Findings(ReadOptions(), inline=True))


def read_cells(
    sources: Mapping[str, Cells | Column], rows: np.ndarray, findings: Findings
) -> dict[str, Column]:
    """Types the columns that are still cells."""
    read = {header: source for header, source in sources.items() if isinstance(source, Column)}
    by_kind: dict[ColumnKind, dict[str, Cells]] = {"number": {}, "date": {}, "text": {}}
    for header, source in sources.items():
        if isinstance(source, Cells):
            by_kind[_kind(header, source)][header] = source
    read |= read_dates(by_kind["date"], rows, findings)
    for header, mark in decimal_marks(by_kind["number"], rows, findings).items():
        read[header] = read_numbers(by_kind["number"][header], mark)
    for header, cells in by_kind["text"].items():
        read[header] = Column(None, as_text(cells.text))
    return {header: _dates_if_meant(header, read[header]) for header in sources}


def _kind(header: str, cells: Cells) -> ColumnKind:
    shapes = [shape(cell) for cell in cells.sample(SAMPLE_CELLS)]
    if 2 * shapes.count("missing") > len(shapes):
        shapes = [shape(cell) for cell in Cells(cells.text.unique()).sample(SAMPLE_CELLS)]
    kind = commonest_kind(shapes)
    return "text" if kind == "number" and names_names(header) else kind


def _dates_if_meant(header: str, column: Column) -> Column:
    """Numbers are dates under a header that says so, and anywhere if all of them are `yyyymmdd`."""
    if column.kind != "number" or column.values is None:
        return column
    known = column.values[~np.isnan(column.values)]
    if not known.size:
        return column
    if names_dates(header) and words(header) != "time":
        days = max(
            (read(column.values) for read in (dates_from_numbers, _from_months, _from_epoch)),
            key=lambda days: np.count_nonzero(~np.isnat(days)),
        )
        if 2 * np.count_nonzero(~np.isnat(days)) > len(known):
            return _as_dates(column, days)
    packed = len(known) >= 5 and known.min() > 19e6 and known.max() < 21e6 and np.ptp(known) > 0
    if (packed or words(header) == "time") and not np.isnat(dates_from_numbers(known)).any():
        return _as_dates(column, dates_from_numbers(column.values))
    return column


def _as_dates(column: Column, days: np.ndarray) -> Column:
    """Keeps the text of the cells that gave no date, for the message that names them."""
    unread = np.isnat(days)
    if not unread.any():
        return Column(days)
    text = column.text()
    return Column(days, replace(text, codes=np.where(unread, text.codes, -1)).compact())


def _from_months(numbers: np.ndarray) -> np.ndarray:
    """Reads `yyyymm` as the month's last day."""
    real = (numbers >= 180_001) & (numbers <= 220_012) & (numbers == np.floor(numbers))
    whole = np.where(real, numbers, 0).astype(np.int64)
    months = calendar_days(whole // 100, whole % 100, np.ones_like(whole)).astype("datetime64[M]")
    return (months + np.timedelta64(1, "M")).astype(DAY) - np.timedelta64(1, "D")


def _from_epoch(numbers: np.ndarray) -> np.ndarray:
    """Reads seconds or, as pandas writes JSON, milliseconds since 1970."""
    size = np.nanmedian(np.minimum(np.abs(numbers), 1e15))
    seconds = numbers / (1000 if size > 1e10 else 1)
    real = (np.abs(seconds) < 5e9) & (size > 1e8)
    return np.where(real, np.floor(seconds / SECONDS_PER_DAY), np.nan).astype(DAY)


def _unnamed_first(column: Column) -> Column:
    """Whole numbers in a first column with no name are serial dates, or else the rows' labels."""
    values = column.values
    if column.kind != "number" or values is None or not (values == np.floor(values)).all():
        return column
    is_epoch = (values % SECONDS_PER_DAY == 0).all()
    days = _from_epoch(values) if is_epoch else dates_from_numbers(values)
    if not np.isnat(days).any() and len(values) > 1 and np.abs(np.diff(values)).max() > 1:
        return Column(days)
    return Column(None, column.text()) if len(np.unique(values)) == len(values) else column
