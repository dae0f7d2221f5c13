"""Decides what each column holds, and reads it as that."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from service.schemas.uploads import ReadOptions
from service.tables.core.columns import Column, ColumnKind
from service.tables.core.table import fold, listing
from service.tables.files.cells.blocks import read_plain_block
from service.tables.files.cells.dates import read_dates
from service.tables.files.cells.grid import Cells, as_text, cells_of, column_letter
from service.tables.files.cells.numbers import decimal_marks, read_numbers
from service.tables.files.cells.numeric_dates import dates_if_meant, unnamed_first
from service.tables.files.cells.shapes import commonest_kind, shape
from service.tables.files.findings import Findings
from service.tables.files.headers import distinct_names
from service.tables.meaning.wording import names_names

SAMPLE_CELLS = 40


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
        column = read[headers[0]] = unnamed_first(read[headers[0]])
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
    cells_left = {header: cells for header, cells in sources.items() if isinstance(cells, Cells)}
    read |= read_plain_block(cells_left, findings)
    for header, source in cells_left.items():
        if header not in read:
            by_kind[_kind(header, source)][header] = source
    read |= read_dates(by_kind["date"], rows, findings)
    for header, mark in decimal_marks(by_kind["number"], rows, findings).items():
        read[header] = read_numbers(by_kind["number"][header], mark)
    for header, cells in by_kind["text"].items():
        read[header] = Column(None, as_text(cells.text))
    return {header: dates_if_meant(header, read[header], findings) for header in sources}


def _kind(header: str, cells: Cells) -> ColumnKind:
    shapes = [shape(cell) for cell in cells.sample(SAMPLE_CELLS)]
    if 2 * shapes.count("missing") > len(shapes):
        shapes = [shape(cell) for cell in Cells(cells.text.unique()).sample(SAMPLE_CELLS)]
    kind = commonest_kind(shapes)
    return "text" if kind == "number" and names_names(header) else kind
