"""Reads the plain columns of a wide table all at once, as `numbers` would read each of them."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.tables.core.columns import Column, Text, is_missing_mark
from service.tables.files.cells.grid import (
    EMPTY,
    MANY_COLUMNS,
    Cells,
    as_floats,
    holds_any,
    mask,
    only,
    spread,
)
from service.tables.files.cells.numbers import MARKS
from service.tables.files.cells.shapes import WITH_COMMA, WITH_POINT
from service.tables.files.findings import Findings
from service.tables.meaning.wording import names_names

# Dates and names come first, and have marks of their own.
_LEADING_COLUMNS = 10
_SAMPLE_CELLS = 2000
_MOST_MISSING_MARKS = 1000
# No group mark, and nothing that could be an id, such as 007.
_PLAIN = "^-?(?:0|[1-9][0-9]{{0,14}})(?:[{}][0-9]{{1,40}})?(?:[eE][-+][0-9]{{1,2}})?$"


def read_plain_block(columns: Mapping[str, Cells], findings: Findings) -> dict[str, Column]:
    """The columns that hold only bare numbers and blanks. None, unless the columns are many."""
    headers = [header for header in list(columns)[_LEADING_COLUMNS:] if not names_names(header)]
    if len(headers) < MANY_COLUMNS:
        return {}
    block = pa.concat_arrays([columns[header].text for header in headers])
    mark = "," if holds_any(block, ",") and not holds_any(block, ".") else "."
    if MARKS.get(findings.options.decimal or mark) != mark:
        return {}
    shape = (len(headers), -1)
    plain = mask(pc.match_substring_regex(block, _PLAIN.format(mark)))
    others = Cells(block).filled() & ~plain
    labels = block.filter(others).unique()[:_MOST_MISSING_MARKS].to_pylist()
    labels = list(filter(is_missing_mark, labels))
    codes = pc.index_in(block, pa.array(labels, pa.string())).fill_null(-1).to_numpy()
    readable = ~(others & (codes < 0)).reshape(shape).any(axis=1) & plain.reshape(shape).any(axis=1)
    numbers = only(block, plain, EMPTY)
    if holds_any(numbers, mark):
        # One column that shows the mark is read apart, and so tells it to the others.
        witness = _witness(numbers, np.repeat(readable, len(block) // len(headers)) & plain)
        if witness is not None:
            readable[witness * len(headers) // len(block)] = False
        elif mark == "," or findings.detected.get("delimiter") in (";", "\t"):
            return {}
    values = as_floats(pc.replace_substring(numbers, ",", ".") if mark == "," else numbers)
    values, codes = values.reshape(shape), codes.reshape(shape)
    marked = (codes >= 0).any(axis=1)
    return {
        headers[place]: Column(
            values[place],
            Text.of([labels[c] if c >= 0 else "" for c in codes[place]]) if marked[place] else None,
            columns[headers[place]].unit,
        )
        for place in np.flatnonzero(readable).tolist()
    }


def _witness(numbers: pa.Array, among: np.ndarray) -> int | None:
    """The position of a cell that can be read with one decimal mark only."""
    positions = spread(np.flatnonzero(among), _SAMPLE_CELLS)
    for position, cell in zip(positions, numbers.take(positions).to_pylist(), strict=True):
        if bool(WITH_POINT.match(cell)) != bool(WITH_COMMA.match(cell)):
            return int(position)
    return None
