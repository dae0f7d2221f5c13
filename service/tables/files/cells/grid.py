"""A file's cells as text, before anything is known of headers or types."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from service.schemas.common import Unit
from service.tables.core.columns import Text, show

PADDING = " \t\r\n\u00a0\u202f\u2009\u3000\u200b\ufeff"
# Python's own objects are converted in pieces, so that other threads get their turn.
PIECE_CELLS = 2**16
# From this many columns on, a call to Arrow for each costs more than the work on its cells.
MANY_COLUMNS = 100
EMPTY, NULL = pa.scalar("", pa.string()), pa.scalar(None, pa.string())


@dataclass(frozen=True, eq=False, slots=True)
class Cells:
    """One column of a grid."""

    # Trimmed strings, empty where a cell is, and never null.
    text: pa.Array
    # Where the format stores numbers as such, those, with NaN for the other cells.
    exact: np.ndarray | None = None
    unit: Unit | None = None

    def take(self, positions: np.ndarray) -> "Cells":
        """The cells at increasing positions."""
        first = positions.item(0)
        if positions.item(-1) - first + 1 == len(positions):
            text = self.text.slice(first, len(positions))
        else:
            text = self.text.take(positions)
        return Cells(text, None if self.exact is None else self.exact[positions], self.unit)

    def filled(self) -> np.ndarray:
        """Where a cell is not empty."""
        ends = _bytes(self.text)[1]
        return ends[1:] > ends[:-1]

    def sample(self, size: int) -> list[str]:
        """Up to `size` cells that are not empty, evenly spread."""
        return self.text.take(spread(np.flatnonzero(self.filled()), size)).to_pylist()


@dataclass(frozen=True, eq=False)
class Grid:
    """Every row of a sheet or a text file."""

    columns: list[Cells]
    # Each row's number in the file.
    rows: np.ndarray
    # For a text file, how many cells each row was written with.
    widths: np.ndarray | None = None
    # How many empty columns of a sheet lie to the left of these.
    left: int = 0

    def read(
        self, positions: Sequence[int] | np.ndarray, columns: Sequence[int]
    ) -> list[list[str]]:
        """A few rows of some columns."""
        if len(columns) > MANY_COLUMNS:
            texts = [self.columns[column].text for column in columns]
            return [[text[row].as_py() for text in texts] for row in map(int, positions)]
        index = pa.array(positions, pa.int64())
        cells = [self.columns[column].text.take(index).to_pylist() for column in columns]
        return [list(row) for row in zip(*cells, strict=True)]

    def count_filled(self) -> tuple[np.ndarray, np.ndarray]:
        """How many cells are not empty in each row, and in each column."""
        if len(self.columns) > MANY_COLUMNS:
            block = Cells(pa.concat_arrays([cells.text for cells in self.columns]))
            filled = block.filled().reshape(len(self.columns), -1)
        else:
            filled = np.array([cells.filled() for cells in self.columns])
        return filled.sum(axis=0, dtype=np.int32), np.count_nonzero(filled, axis=1)


def spread(positions: np.ndarray, size: int) -> np.ndarray:
    """Up to `size` of the positions, evenly spread."""
    return positions[:: -(-len(positions) // size) or 1]


def trimmed(text: pa.Array | pa.ChunkedArray) -> pa.Array:
    """Strings without the spaces around them, and empty for null."""
    text = pc.utf8_trim(text.fill_null("") if text.null_count else text, PADDING)
    return text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text


def holds_any(text: pa.Array, characters: str) -> bool:
    """Whether any cell has the last byte of one of the characters. Far quicker than a search."""
    data, ends = _bytes(text)
    used = data[ends[0] : ends[-1]]
    return any((used == character.encode()[-1]).any() for character in characters)


def ends_in_digit(text: pa.Array) -> np.ndarray:
    """Where a cell's last character is a digit."""
    data, ends = _bytes(text)
    last = data[ends[1:] - 1] if data.size else 0
    return (np.diff(ends) > 0) & (last >= ord("0")) & (last <= ord("9"))


def only(text: pa.Array, kept: np.ndarray, otherwise: pa.Scalar = NULL) -> pa.Array:
    """The cells that are kept, with null or another filler in place of the rest."""
    return text if kept.all() else pc.if_else(pa.array(kept), text, otherwise)


def mask(flags: pa.Array) -> np.ndarray:
    """Arrow's booleans as NumPy's."""
    return flags.to_numpy(zero_copy_only=False)


def cells_of(values: Sequence[Any]) -> Cells:
    """The column of a workbook's or JSON's own strings, numbers and nulls."""
    texts, exact = [], np.empty(len(values))
    for start in range(0, len(values), PIECE_CELLS):
        piece = values[start : start + PIECE_CELLS]
        texts.append(pa.array([_written(value) for value in piece], pa.string()))
        exact[start : start + PIECE_CELLS] = [_exact(value) for value in piece]
    return Cells(trimmed(pa.chunked_array(texts, pa.string())), exact)


def as_text(strings: pa.Array) -> Text:
    """Codes and labels, with an empty string as a blank."""
    encoded = only(strings, Cells(strings).filled()).dictionary_encode()
    return Text(encoded.indices.fill_null(-1).to_numpy(), tuple(to_list(encoded.dictionary)))


def as_floats(strings: pa.Array) -> np.ndarray:
    """Bare numbers, with NaN for an empty string. Anything else raises `ArrowInvalid`."""
    return only(strings, Cells(strings).filled()).cast(pa.float64()).to_numpy(zero_copy_only=False)


def to_list(strings: pa.Array) -> list[str]:
    """Python's strings, made in pieces."""
    starts = range(0, len(strings), PIECE_CELLS)
    return [cell for start in starts for cell in strings.slice(start, PIECE_CELLS).to_pylist()]


def column_letter(index: int) -> str:
    """A spreadsheet's name for a column counted from 0."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _bytes(text: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """The bytes behind an array of strings, and the offsets between its cells."""
    _, offsets, data = text.buffers()
    ends = np.frombuffer(offsets, np.int32, len(text) + 1, 4 * text.offset)
    return np.frombuffer(data or b"", np.uint8), ends


def _written(value: Any) -> str:
    if value is None:
        return ""
    return show(value) if isinstance(value, float) else str(value)


def _exact(value: Any) -> float:
    # A longer whole number is an id, whose digits a float would lose.
    is_number = isinstance(value, float) or (type(value) is int and abs(value) < 10**15)
    return value if is_number else np.nan
