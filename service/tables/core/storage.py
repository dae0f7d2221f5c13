"""A table as bytes. Equal tables give equal bytes, and nothing is pickled.

Format 1 is the mark `LCTB`; the format version and the length of a JSON outline, each a
little-endian uint32; the outline; and then raw little-endian arrays, each padded to 8 bytes. The
arrays are the row numbers, and for each column those of its values, codes and joined rows that the
outline says it has.
"""

import struct
from collections.abc import Callable, Sequence

import numpy as np
import orjson

from service.schemas.problems import ProblemError
from service.tables.core.columns import Column, Text
from service.tables.core.table import Table

FORMAT_VERSION = 1
MARK = b"LCTB"
PREFIX = struct.Struct("<4sII")
VALUE_TYPES = {"number": "<f8", "date": "<M8[D]"}
INTEGER = "<i4"

# Gives these spans of a stored table's bytes.
ReadSpans = Callable[[Sequence[slice]], Sequence[bytes | memoryview]]


def encode(table: Table) -> bytes:
    """The stored form of a table."""
    arrays = [np.ascontiguousarray(table.rows, INTEGER)]
    outlines = []
    for header, column in table.columns.items():
        written = None if column.written is None else column.written.compact()
        if column.values is not None:
            arrays.append(np.ascontiguousarray(column.values, VALUE_TYPES[column.kind]))
        if written is not None:
            arrays.append(np.ascontiguousarray(written.codes, INTEGER))
        if column.joined_rows is not None:
            arrays.append(np.ascontiguousarray(column.joined_rows, INTEGER))
        outlines.append(
            {
                "header": header,
                "kind": column.kind,
                "unit": column.unit,
                "labels": None if written is None else written.labels,
                "joined": column.joined_rows is not None,
            }
        )
    outline = orjson.dumps({"rows": len(table), "columns": outlines})
    outline += b" " * (-(PREFIX.size + len(outline)) % 8)
    parts: list[bytes | memoryview] = [PREFIX.pack(MARK, FORMAT_VERSION, len(outline)), outline]
    for array in arrays:
        # A view saves a copy of a long array, and costs more than a copy of a short one.
        content = array.view(np.uint8).data if array.size > 1000 else array.tobytes()
        parts += [content, bytes(-array.nbytes % 8)]
    return b"".join(parts)


def decode(stored: bytes) -> Table:
    """The table that `encode` stored. Its arrays are views of `stored`."""
    table = StoredTable(spans_of(stored))
    return table.rows(0, table.length)


def spans_of(stored: bytes) -> ReadSpans:
    whole = memoryview(stored)
    return lambda spans: [whole[span] for span in spans]


class StoredTable:
    """Reads some rows of a stored table, from the bytes that hold them and no others."""

    def __init__(self, read: ReadSpans) -> None:
        mark, version, length = PREFIX.unpack(*read([slice(0, PREFIX.size)]))
        if mark != MARK or version != FORMAT_VERSION:
            raise ProblemError(
                "newer_format",
                f"The data is stored in format {version}, and this release reads format "
                f"{FORMAT_VERSION}. Ask the operator to upgrade the service.",
                status=409,
            )
        self._read, self._start = read, PREFIX.size + length
        outline = orjson.loads(*read([slice(PREFIX.size, self._start)]))
        self.length: int = outline["rows"]
        self._columns = outline["columns"]
        self._types = [INTEGER]
        for entry in self._columns:
            self._types += [VALUE_TYPES[entry["kind"]]] if entry["kind"] != "text" else []
            self._types += [INTEGER] * ((entry["labels"] is not None) + entry["joined"])

    @property
    def width(self) -> int:
        return len(self._columns)

    def rows(self, first: int, stop: int) -> Table:
        spans, offset = [], self._start
        for size in (4 if dtype == INTEGER else 8 for dtype in self._types):
            spans.append(slice(offset + first * size, offset + stop * size))
            offset += self.length * size + -self.length * size % 8
        arrays = map(np.frombuffer, self._read(spans), self._types)
        rows, columns = next(arrays), {}
        for entry in self._columns:
            kind, labels = entry["kind"], entry["labels"]
            columns[entry["header"]] = Column(
                values=None if kind == "text" else next(arrays),
                written=None if labels is None else Text(next(arrays), tuple(labels)),
                unit=entry["unit"],
                joined_rows=next(arrays) if entry["joined"] else None,
            )
        return Table(columns, rows)
