"""Reads a column of written numbers, and decides which mark is the decimal one."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.schemas.common import Unit
from service.schemas.datasets import Decimal
from service.tables.columns import Column
from service.tables.files.findings import Findings
from service.tables.files.grid import Cells, as_text, mask
from service.tables.shapes import CURRENCY, MINUS, UNIT, WITH_COMMA, WITH_POINT, number_pattern
from service.tables.table import quote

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
    kept = (np.isnan(values) & cells.filled()) | mask(pc.match_substring_regex(cells.text, ID_LIKE))
    written = as_text(pc.if_else(kept, cells.text, "")) if kept.any() else None
    return Column(values, written, unit or cells.unit)


def _not_exact(cells: Cells) -> pa.Array:
    return cells.text if cells.exact is None else pc.if_else(np.isnan(cells.exact), cells.text, "")


def _shown_mark(cells: Cells) -> Decimal | None:
    """The mark of the cells that can be read in one way only, such as 0,5 and 1,234.5."""
    text = _not_exact(cells)
    sample = Cells(text).sample(SAMPLE_CELLS)
    points = sum(bool(WITH_POINT.match(cell)) for cell in sample)
    commas = sum(bool(WITH_COMMA.match(cell)) for cell in sample)
    if abs(points - commas) <= len(sample) // 2:
        marked = text.filter(pc.match_substring_regex(text, "[.,]"))
        points, commas = (
            pc.sum(pc.match_substring_regex(marked, pattern.pattern), min_count=0).as_py()
            for pattern in (WITH_POINT, WITH_COMMA)
        )
    return None if points == commas else "." if points > commas else ","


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
    """The quick way, for a column with nothing but bare numbers and empty cells."""
    if decimal == ",":
        if pc.any(pc.match_substring(text, ".")).as_py():
            return None
        text = pc.replace_substring(text, ",", ".")
    # A failing cast costs time for every cell that fails, so a few are tried first.
    with suppress(pa.ArrowInvalid):
        _cast(text[:SAMPLE_CELLS])
        return _cast(text)
    return None


def _dressed_numbers(text: pa.Array, decimal: Decimal) -> tuple[np.ndarray, Unit | None]:
    valid = mask(pc.match_substring_regex(text, number_pattern(decimal)))
    numbers = text.filter(valid)
    negative = _has(numbers, rf"^[^0-9]*(?:{MINUS}|\()|-$")
    percent, bp = _has(numbers, "%"), _has(numbers, "[bB][pP]")
    digits = pc.replace_substring(numbers, "," if decimal == "." else ".", "")
    if _has(digits, "[^-+0-9.,eE]|-$").any():
        digits = pc.replace_substring_regex(digits, f"{CURRENCY}|{UNIT}|[^-+0-9.,eE]", "")
    read = _cast(pc.replace_substring(pc.ascii_trim(digits, "+-"), ",", "."))
    read = np.where(negative, -read, read)
    units: dict[Unit | None, np.ndarray] = {"percent": percent, "bp": bp, None: ~percent & ~bp}
    unit = max(units, key=lambda unit: np.count_nonzero(units[unit] & (read != 0)))
    if not units[unit].any():
        unit = None
    values = np.full(len(text), np.nan)
    values[valid] = np.where(units[unit] | (read == 0), read, np.nan)
    return values, unit


def _has(text: pa.Array, pattern: str) -> np.ndarray:
    return mask(pc.match_substring_regex(text, pattern))


def _cast(text: pa.Array) -> np.ndarray:
    numbers = pc.if_else(pc.equal(text, ""), None, text).cast(pa.float64())
    return numbers.to_numpy(zero_copy_only=False)
