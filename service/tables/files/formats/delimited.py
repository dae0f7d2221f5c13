"""Splits CSV and its kin into cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.tables.files.cells.grid import MANY_COLUMNS, Cells, Grid, holds_any, mask, trimmed
from service.tables.files.cells.shapes import shape
from service.tables.files.findings import SPARE_ROWS, Findings, check_size, unreadable_file
from service.tables.files.formats.unpacking import PIECE_BYTES

# In the order that settles a tie: a comma is the likeliest to be part of a cell.
DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ","}
DECLARATION = re.compile(rb'"?sep=([,;|\t])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
SAMPLE_ROWS = 200
SAMPLE_CELLS = 20
BLOCK_BYTES = 8 * 2**20


def read_delimited(text: bytes, settings: Settings, findings: Findings) -> Grid:
    """Every row of the text, whatever its number of cells."""
    declared = DECLARATION.match(text)
    start = declared.end() if declared else 0
    head = text[start : start + PIECE_BYTES].decode(errors="ignore")
    given = findings.options.delimiter or (declared and declared[1].decode())
    delimiter = DELIMITERS.get(given, given) if given else _detect(head)
    findings.detected["delimiter"] = delimiter
    width = _usual_width(_first_rows(head, delimiter or ";"))
    check_size(_count_lines(text), width, settings, SPARE_ROWS)
    columns, widths = _split(text, start, delimiter or ";", width, settings)
    grid = Grid(columns, np.arange(len(widths), dtype=np.int32) + 1 + bool(declared), widths)
    if b'"' in text:
        _require_closed_quotes(grid, delimiter or ";", width)
    return grid


def _first_rows(head: str, delimiter: str) -> list[list[str]]:
    rows: list[list[str]] = []
    reader = csv.reader(io.StringIO(head, newline=None), delimiter=delimiter)
    try:
        rows.extend(islice(filter(None, reader), SAMPLE_ROWS))
    except csv.Error:
        return rows
    return rows


def _usual_width(rows: list[list[str]]) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width] * min(width, 3), width), default=1)


def _detect(head: str) -> str | None:
    """The delimiter that cuts the most rows alike, into the most numbers and dates; or none."""
    scores = {}
    for delimiter in DELIMITERS.values():
        rows = _first_rows(head, delimiter)
        width = _usual_width(rows)
        if width > 1 and not (delimiter == "," and _is_one_column_with_commas(rows)):
            alike = sum(1 + _typed_share(row) for row in rows if len(row) == width)
            scores[delimiter] = alike * min(width, 4) ** 0.5
    return max(scores, key=scores.__getitem__, default=None)


def _is_one_column_with_commas(rows: list[list[str]]) -> bool:
    numbers = [shape(",".join(row).strip()) in ("number", "missing") for row in rows]
    first = numbers.index(True) if True in numbers else 0
    return first > 0 and len(rows[first - 1]) == 1 and all(numbers[first:])


def _typed_share(row: list[str]) -> float:
    cells = [cell.strip() for cell in row[:SAMPLE_CELLS]]
    typed = sum(len(cell) for cell in cells if shape(cell) != "text")
    return typed / (sum(map(len, cells)) or 1)


def _count_lines(text: bytes) -> int:
    ending = b"\n" if b"\n" in text else b"\r"
    starts = range(0, len(text), PIECE_BYTES)
    return sum(text.count(ending, start, start + PIECE_BYTES) for start in starts)


def _split(
    text: bytes, start: int, delimiter: str, width: int, settings: Settings
) -> tuple[list[Cells], np.ndarray]:
    """Arrow takes the rows of the usual width. The few others are split here, and put back."""
    odd: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(text)[start:]),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=BLOCK_BYTES),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid as error:
        raise unreadable_file(
            "The text cannot be split into rows: it has none, a quote is left open, or a row is "
            f"longer than {BLOCK_BYTES:,} bytes."
        ) from error
    odd_rows = [_split_row(line, delimiter, position) for position, line in odd.items()]
    widths = np.full(len(table) + len(odd), width, np.int32)
    widths[list(odd)] = list(map(len, odd_rows))
    check_size(len(widths), int(widths.max(initial=width)), settings, SPARE_ROWS)
    if width > MANY_COLUMNS and not odd:
        return _all_at_once(table.combine_chunks().to_batches()[0].columns), widths
    columns = table.columns
    del table
    if odd:
        columns = _put_back(columns, list(odd), odd_rows)
    if width > MANY_COLUMNS:
        return _all_at_once([column.combine_chunks() for column in columns]), widths
    columns.reverse()
    return [Cells(_unquoted(trimmed(columns.pop()))) for _ in range(len(columns))], widths


def _all_at_once(columns: list[pa.Array]) -> list[Cells]:
    height, block = len(columns[0]), pa.concat_arrays(columns)
    columns.clear()
    block = _unquoted(trimmed(block))
    return [Cells(block.slice(start, height)) for start in range(0, len(block), height)]


def _split_row(line: str, delimiter: str, position: int) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise _open_quote(position + 1) from error


def _put_back(
    columns: list[pa.ChunkedArray], positions: list[int], rows: list[list[str]]
) -> list[pa.ChunkedArray]:
    usual = len(columns[0])
    is_odd = np.zeros(usual + len(rows), bool)
    is_odd[positions] = True
    order = pa.array(np.where(is_odd, usual + np.cumsum(is_odd), np.cumsum(~is_odd)) - 1)
    merged = []
    for index in range(max(len(columns), *map(len, rows))):
        chunks = columns[index].chunks if index < len(columns) else [pa.nulls(usual, pa.string())]
        cells = pa.array([row[index] if index < len(row) else "" for row in rows], pa.string())
        merged.append(pa.chunked_array([*chunks, cells]).take(order))
    return merged


def _unquoted(text: pa.Array) -> pa.Array:
    """Takes off the quotes that a space after the delimiter hid, and those of Excel's `="007"`."""
    if not holds_any(text, '"'):
        return text
    return trimmed(pc.replace_substring_regex(text, '^=?"([^"]*)"$', r"\1"))


def _require_closed_quotes(grid: Grid, delimiter: str, width: int) -> None:
    """A stray quote makes one cell of all the rows up to the next, and they would be lost."""
    for column in grid.columns:
        if not holds_any(column.text, "\r\n"):
            continue
        broken = np.flatnonzero(mask(pc.match_substring_regex(column.text, "[\r\n]")))
        cuts = pc.count_substring(column.text.take(broken), delimiter).to_numpy()
        for position in broken[cuts >= width - 1][:SAMPLE_ROWS]:
            later = re.split(f"[\r\n{delimiter}]", column.text[position].as_py(), maxsplit=50)[1:]
            if any(shape(cell.strip(' "')) in ("number", "date") for cell in later):
                raise _open_quote(grid.rows[position])


def _open_quote(row: int) -> ProblemError:
    return unreadable_file(
        f"Row {row} opens a quote that it does not close, so the rows after it run into one cell. "
        "Close the quote, or remove it."
    )
