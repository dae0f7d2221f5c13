"""Typed columns by header: what a file, inline JSON or a simulation becomes."""

import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from service.schemas.problems import ProblemError
from service.tables.columns import BLANK, DAY, Column, Index, Text
from service.tables.shapes import commonest_kind, shape

T = TypeVar("T")

# The row number of a row that a join added to hold a value dated between the table's own rows.
ADDED_ROW = 0
MAX_LISTED = 20
MAX_QUOTED = 60
SAMPLE_LABELS = 20
ISO_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. It never changes, so what is worked out from it can be kept."""

    columns: Mapping[str, Column]
    # Each row's number in the user's file, or its place in inline lists, counted from 1.
    rows: np.ndarray
    _memory: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, rows: Index) -> "Table":
        """The rows at these positions, or under this mask or slice."""
        columns = {header: column.take(rows) for header, column in self.columns.items()}
        return Table(columns, self.rows[rows])

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The value of `compute`, worked out once for this table."""
        if key not in self._memory:
            self._memory[key] = compute()
        return self._memory[key]

    def header(self, wanted: str, asked_by: str) -> str:
        """The header that the request's field `asked_by` names, in any letter case."""
        if wanted in self.columns:
            return wanted
        alike = [header for header in self.columns if fold(header) == fold(wanted)]
        if len(alike) != 1:
            raise ProblemError(
                "missing_column",
                f"{asked_by} names the column {quote(wanted)}, which the data does not have. "
                f"Its columns are {listing(self.columns)}.",
            )
        return alike[0]

    def text(self, header: str) -> Text:
        """A column as text. Labels that differ only in case or spaces take the first spelling."""
        return self.cached(("text", header), lambda: _one_spelling(self.columns[header].text()))

    def place(self, position: int, header: str) -> str:
        """Where the user finds a cell: `row 12`."""
        joined = self.columns[header].joined_rows
        if joined is not None and joined[position] != ADDED_ROW:
            return f"row {joined[position]} of the joined dataset"
        return f"row {self.rows[position]}"


def fold(text: str) -> str:
    """Text without its letter case and stray spaces."""
    return " ".join(text.casefold().split())


def _one_spelling(text: Text) -> Text:
    text = text.compact()
    if len(set(map(fold, text.labels))) == len(text.labels):
        return text
    first: dict[str, str] = {}
    merged = Text.of([first.setdefault(fold(label), label) for label in text.labels])
    return Text(text.spread(merged.codes, np.int32(BLANK)), merged.labels)


def quote(text: str) -> str:
    """A user's text for a message, cut short if it is long."""
    return repr(text if len(text) <= MAX_QUOTED else text[:MAX_QUOTED] + "…")


def listing(texts: Iterable[str], write: Callable[[str], str] = quote) -> str:
    """Headers, labels or names for a message, cut short if they are many."""
    items = list(texts)
    shown = ", ".join(map(write, items[:MAX_LISTED])) or "none"
    return shown if len(items) <= MAX_LISTED else f"{shown} and {len(items) - MAX_LISTED:,} more"


def from_columns(columns: Mapping[str, Any]) -> Table:
    """The table of inline JSON lists, or of a handler's arrays of numbers, dates or text."""
    lengths = {header: len(cells) for header, cells in columns.items()}
    longest = max(lengths, key=lengths.__getitem__, default="")
    if not lengths.get(longest):
        raise ProblemError("no_rows", "data.columns holds no rows.")
    for header, length in lengths.items():
        if length != lengths[longest]:
            raise ProblemError(
                "ragged_columns",
                f"In data.columns, {quote(longest)} has {lengths[longest]} values and "
                f"{quote(header)} has {length}. Make them equal, with null for a blank.",
            )
    rows = np.arange(1, lengths[longest] + 1, dtype=np.int32)
    typed = {header: _plain_column(cells) for header, cells in columns.items()}
    if written := {header: columns[header] for header in typed if typed[header] is None}:
        # Arrow is slow to import, and most requests and all simulations do without it.
        from service.tables.files.kinds import read_inline

        typed |= read_inline(written, rows)
    return Table({header: column for header, column in typed.items() if column}, rows)


def _plain_column(cells: Any) -> Column | None:
    """Numbers, ISO dates or words. None if the cells are to be read as a file's would be."""
    if isinstance(cells, np.ndarray):
        if cells.dtype.kind == "M":
            return Column(cells.astype(DAY))
        if cells.dtype.kind in "fiub":
            return Column(np.ma.filled(cells.astype(float), np.nan))
        cells = cells.tolist()
    kinds = set(map(type, cells)) - {type(None)}
    strings = [issubclass(kind, str) for kind in kinds]
    if not any(strings):
        return Column(np.array(cells, float))
    if not all(strings):
        return None
    text = Text.of([cell and cell.strip() for cell in cells])
    if all(map(ISO_DATE.fullmatch, text.labels)) and text.labels:
        with suppress(ValueError):
            return Column(text.spread(np.array(text.labels, DAY), np.datetime64("NaT", "D")))
    sample = text.labels[:: len(text.labels) // SAMPLE_LABELS + 1]
    return Column(None, text) if commonest_kind(map(shape, sample)) == "text" else None
