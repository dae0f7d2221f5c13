"""Finds the table in a grid: which rows name the columns, which are data, and what the rest are."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.schemas.problems import ProblemError
from service.schemas.uploads import Reason
from service.tables.files.cells.grid import Grid, mask, spread
from service.tables.files.cells.shapes import shape
from service.tables.files.layout.header_search import find_header
from service.tables.files.layout.profile import Profile, RowFit

# The header is sought in this many rows, and by this many columns.
HEAD_ROWS = 200
HEAD_COLUMNS = 40
SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|summe|gesamt|average|avg|mean|median|min(imum)?|max(imum)?|count"
    r"|std|stdev|high(est)?|low(est)?|rows?|records?|source|notes?)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Layout:
    """Positions of a grid's rows. A row that is in none of these is empty."""

    header: list[int]
    body: np.ndarray
    others: dict[Reason, list[int]]
    # Of the others, those that are as full as a data row, or hold a value where it does.
    like_data: list[int]
    # The grid's column that holds the dates, if one does.
    date_column: int | None


def find_layout(grid: Grid, header_row: int | None) -> Layout:
    """The layout, with the header at the file's row `header_row` if that is given."""
    filled, counts = grid.count_filled()
    used = np.flatnonzero(filled)
    if not used.size:
        raise no_data()
    columns = np.flatnonzero(counts)[:HEAD_COLUMNS].tolist()
    above = used[grid.rows[used] < (header_row or 0)]
    rest = used[len(above) :]
    if header_row and not (rest.size and grid.rows[rest[0]] == header_row):
        raise ProblemError("invalid_request", f"header_row: row {header_row} of the file is empty.")
    head = grid.read(rest[:HEAD_ROWS], columns)
    later = grid.read(spread(rest[HEAD_ROWS:], HEAD_ROWS // 2), columns)
    profile, first, last = find_header(head, later, rest, header_row)
    titles, header, body = [*above, *rest[:first]], list(rest[first:last]), rest[last:]
    repeated = _repeats(grid, body, [*titles[-HEAD_ROWS:], *header], header, columns)
    body = body[~repeated]
    end = _footer_start(grid, body, columns, profile)
    notes = _notes(grid, body[:end], filled, columns, profile)
    others: dict[Reason, list[int]] = {
        "title": titles,
        "repeated_header": list(rest[last:][repeated]),
        "note": list(body[:end][notes]),
        "footer": list(body[end:]),
    }
    checked = [*titles[-HEAD_ROWS:], *others["footer"]]
    rows = zip(checked, grid.read(checked, columns), strict=True)
    like_data = [position for position, row in rows if _is_like_data(profile.fit(row), profile)]
    has_dates = profile.key is not None and profile.kinds[profile.key] == "date"
    date_column = columns[profile.key or 0] if has_dates else None
    return Layout(header, body[:end][~notes], others, like_data, date_column)


def no_data() -> ProblemError:
    """The refusal of a file that is empty, or has only headers."""
    return ProblemError("no_rows", "The file has no rows of data.")


def _is_like_data(fit: RowFit, profile: Profile) -> bool:
    return fit.matches > 0 or fit.filled >= profile.width


def _repeats(
    grid: Grid, body: np.ndarray, top: list[int], header: list[int], columns: list[int]
) -> np.ndarray:
    """Which rows of the body repeat a header or a title, as after a page break."""
    repeated = np.zeros(len(body), bool)
    if not header or not body.size:
        return repeated
    known = {tuple(cell.casefold() for cell in row) for row in grid.read(top, columns)}
    firsts: dict[int, list[str]] = {}
    for row in known:
        if any(shape(cell) == "text" for cell in row):
            index = next(index for index, cell in enumerate(row) if shape(cell) == "text")
            firsts.setdefault(columns[index], []).append(row[index])
    for column, cells in firsts.items():
        lowered = pc.utf8_lower(grid.columns[column].text)
        repeated |= mask(pc.is_in(lowered, pa.array(cells, pa.string())))[body]
    suspects = np.flatnonzero(repeated)
    for start in range(0, len(suspects), HEAD_ROWS):
        piece = suspects[start : start + HEAD_ROWS]
        rows = grid.read(body[piece], columns)
        repeated[piece] = [tuple(cell.casefold() for cell in row) in known for row in rows]
    return repeated


def _footer_start(grid: Grid, body: np.ndarray, columns: list[int], profile: Profile) -> int:
    """A last row that could be data with a mistyped date stays, to be refused by its number."""
    start = len(body)
    if profile.key is None:
        return start
    offset = max(len(body) - HEAD_ROWS, 0)
    rows = grid.read(body[offset:], columns)
    unbroken = True
    for index in reversed(range(offset, len(body))):
        row = rows[index - offset]
        fit = profile.fit(row)
        if fit.keyed:
            break
        is_words = _is_words(row, fit, profile)
        unbroken &= is_words
        after_gap = index > 0 and body[index] - body[index - 1] > 1
        if unbroken or (after_gap and is_words):
            start = index
    return start


def _is_words(row: list[str], fit: RowFit, profile: Profile) -> bool:
    first = next(filter(None, row), "")
    if SUMMARY.match(first):
        return True
    if profile.width == 1:
        return " " in first and shape(first) == "text"
    if fit.matches or not first:
        return False
    has_numbers = "number" in profile.kinds and fit.mismatches > 0
    return has_numbers or 2 * fit.filled <= profile.width


def _notes(
    grid: Grid, body: np.ndarray, filled: np.ndarray, columns: list[int], profile: Profile
) -> np.ndarray:
    """Which rows of the body are one cell of words in the first column: a comment or a heading."""
    notes = np.zeros(len(body), bool)
    if profile.key is not None and profile.width > 1:
        first = grid.columns[columns[0]]
        lone = np.flatnonzero((filled[body] == 1) & first.filled()[body])[: 100 * HEAD_ROWS]
        cells = first.text.take(body[lone]).to_pylist()
        notes[lone] = [shape(cell) == "text" and not cell[0].isdigit() for cell in cells]
    return notes
