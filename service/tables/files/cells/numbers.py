"""Reads a column of written numbers, and decides which mark is the decimal one."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.schemas.common import Unit
from service.schemas.uploads import Decimal
from service.tables.core.columns import Column, is_missing_mark
from service.tables.core.table import quote
from service.tables.files.cells.grid import (
    EMPTY,
    Cells,
    as_floats,
    as_text,
    ends_in_digit,
    holds_any,
    mask,
    only,
)
from service.tables.files.cells.shapes import (
    CURRENCY,
    MINUS,
    SPACES,
    UNIT,
    WITH_COMMA,
    WITH_POINT,
    number_pattern,
)
from service.tables.files.findings import Findings

SAMPLE_CELLS = 40
MARKS: dict[str, Decimal] = {"point": ".", "comma": ",", ".": ".", ",": ","}
# Digits that a float would not give back, and that may be an id: 007, 12E345, or very many.
ID_LIKE = "^(?:0[0-9]+|[0-9]{16,}|[0-9]+[eE][0-9]+)$"


def decimal_marks(
    columns: Mapping[str, Cells], rows: np.ndarray, findings: Findings
) -> dict[str, Decimal]:
    """Each column's decimal mark: by its own cells, or else by the other columns', or we ask."""
    if given := findings.options.decimal:
        findings.detected["decimal"] = MARKS[given]
        return dict.fromkeys(columns, MARKS[given])
    shown = {header: _shown_mark(cells) for header, cells in columns.items()}
    seen = {mark for mark in shown.values() if mark}
    common = next(iter(seen)) if len(seen) == 1 else None
    findings.detected["decimal"] = common
    return {
        header: mark or common or _unshown_mark(header, columns[header], rows, findings)
        for header, mark in shown.items()
    }


def read_numbers(cells: Cells, decimal: Decimal) -> Column:
    """The numbers as written. A cell that is none, or not in the usual unit, is kept as text."""
    text = _not_exact(cells)
    values, unit = _plain_numbers(text, decimal), None
    if values is None:
        values, unit = _dressed_numbers(text, decimal)
    if cells.exact is not None:
        # Beside text such as 5%, a stored 0.05 may or may not be a percentage.
        values = np.where(np.isnan(cells.exact) | bool(unit), values, cells.exact)
    values = np.where(np.isfinite(values), values, np.nan)
    kept = np.isnan(values) & cells.filled()
    if not (values > np.floor(values)).any():
        kept |= mask(pc.match_substring_regex(cells.text, ID_LIKE))
    written = as_text(only(cells.text, kept, EMPTY)) if kept.any() else None
    return Column(values, written, unit or cells.unit)


def _not_exact(cells: Cells) -> pa.Array:
    return cells.text if cells.exact is None else only(cells.text, np.isnan(cells.exact), EMPTY)


def _shown_mark(cells: Cells) -> Decimal | None:
    """The mark of the cells that can be read in one way only, such as 0,5 and 1,234.5."""
    text = _not_exact(cells)
    if not holds_any(text, ".,"):
        return None
    sample = Cells(text).sample(SAMPLE_CELLS)
    if not holds_any(text, ",") and any(map(_needs_point, sample)):
        return "."
    points = sum(bool(WITH_POINT.match(cell)) for cell in sample)
    commas = sum(bool(WITH_COMMA.match(cell)) for cell in sample)
    if abs(points - commas) <= len(sample) // 2:
        marked = text.filter(pc.match_substring_regex(text, "[.,]"))
        points, commas = (
            pc.sum(pc.match_substring_regex(marked, pattern.pattern), min_count=0).as_py()
            for pattern in (WITH_POINT, WITH_COMMA)
        )
    return None if points == commas else "." if points > commas else ","


def _needs_point(cell: str) -> bool:
    return bool(WITH_POINT.match(cell)) and not WITH_COMMA.match(cell)


def _unshown_mark(header: str, cells: Cells, rows: np.ndarray, findings: Findings) -> Decimal:
    """1,234 is always in doubt. So is 1.234 where the delimiter leaves the comma free."""
    text = _not_exact(cells)
    marks = "[.,]" if findings.detected.get("delimiter") in (";", "\t") else ","
    doubtful = mask(pc.match_substring_regex(text, marks))
    if doubtful.any():
        readable = f"{WITH_POINT.pattern}|{WITH_COMMA.pattern}"
        doubtful = doubtful & mask(pc.match_substring_regex(text, readable))
    if not doubtful.any():
        return "."
    position = int(doubtful.argmax())
    raise findings.ask(
        "ambiguous_decimal",
        f"The column {quote(header)} holds {quote(text[position].as_py())} in row "
        f"{rows[position]}, and the data does not tell whether its mark is for decimals or for "
        "thousands.",
        "decimal=point or decimal=comma",
        "a JSON number",
    )


def _plain_numbers(text: pa.Array, decimal: Decimal) -> np.ndarray | None:
    """The quick way, for a column with nothing but bare numbers and missing marks."""
    bare = ends_in_digit(text)
    if not bare.all():
        others = text.filter(~bare).unique()
        if len(others) > SAMPLE_CELLS or not all(map(is_missing_mark, others.to_pylist())):
            return None
        text = only(text, bare, EMPTY)
    if holds_any(text, "." if decimal == "," else ","):
        return None
    if decimal == ",":
        text = pc.replace_substring(text, ",", ".")
    # A failing cast costs time for every cell that fails, so a few are tried first.
    with suppress(pa.ArrowInvalid):
        as_floats(text[:SAMPLE_CELLS])
        return as_floats(text)
    return None


def _dressed_numbers(text: pa.Array, decimal: Decimal) -> tuple[np.ndarray, Unit | None]:
    valid = mask(pc.match_substring_regex(text, number_pattern(decimal)))
    numbers = text.filter(valid)
    negative = _find(numbers, rf"^[^0-9]*(?:{MINUS}|\()|-$", "-−–(")
    percent, bp = _find(numbers, "%", "%"), _find(numbers, "[0-9.,][^0-9A-Za-z]*[bB][pP]", "bB")
    digits = pc.replace_substring(numbers, "," if decimal == "." else ".", "")
    digits = pc.utf8_trim(digits, f"+-−–()%$€£bps{SPACES}")
    if mask(pc.match_substring_regex(digits, "[^-+0-9.,eE]")).any():
        digits = pc.replace_substring_regex(digits, f"{CURRENCY}|{UNIT}|[^-+0-9.,eE]", "")
    read = as_floats(pc.replace_substring(pc.ascii_trim(digits, "+-"), ",", "."))
    read = np.where(negative, -read, read)
    units: dict[Unit | None, np.ndarray] = {"percent": percent, "bp": bp, None: ~percent & ~bp}
    unit = max(units, key=lambda unit: np.count_nonzero(units[unit] & (read != 0)))
    if not units[unit].any():
        unit = None
    values = np.full(len(text), np.nan)
    values[valid] = np.where(units[unit] | (read == 0), read, np.nan)
    return values, unit


def _find(text: pa.Array, pattern: str, needs_one_of: str) -> np.ndarray:
    if not holds_any(text, needs_one_of):
        return np.zeros(len(text), bool)
    return mask(pc.match_substring_regex(text, pattern))
