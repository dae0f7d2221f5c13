"""A dataset's table as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from service.reports.exports import csv_cell
from service.tables.core.columns import Column
from service.tables.core.table import Table

_CELLS_AT_ONCE = 100_000
_SUFFIXES = {"percent": "%", "bp": " bp"}


def dataset_csv(table: Table) -> Iterator[bytes]:
    """The file in pieces, in UTF-8, with ISO dates and every digit of the numbers."""
    yield _lines([map(csv_cell, table.columns)])
    step = _CELLS_AT_ONCE // len(table.columns) + 1
    for start in range(0, len(table), step):
        part = table.take(slice(start, start + step))
        yield _lines(zip(*map(_cells, part.columns.values()), strict=True))


def _cells(column: Column) -> list[str]:
    if column.written is not None:
        column = Column(column.values, column.written.compact(), column.unit)
    text, suffix = column.text(), _SUFFIXES.get(column.unit or "", "")
    cells = text.spread(np.array(text.labels, object), np.array("", object)).tolist()
    pairs = zip(cells, column.blanks() | (column.kind == "text"), strict=True)
    return [csv_cell(cell) if is_text else cell + suffix for cell, is_text in pairs]


def _lines(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
