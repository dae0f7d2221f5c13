"""Typed columns by header: what a file, inline JSON or a simulation becomes."""

import unicodedata
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import numpy as np

from service.schemas.problems import ProblemError
from service.schemas.spelling import did_you_mean
from service.tables.core.columns import BLANK, Column, Index, Text

T = TypeVar("T")

# The row number of a row that a join added to hold a value dated between the table's own rows.
ADDED_ROW = 0
MAX_LISTED = 20
MAX_QUOTED = 60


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

    def part(self, first: int, stop: int) -> "Table":
        """A run of the rows, whose columns keep no label of the others."""
        rows = slice(first, stop)
        return Table({h: column.part(rows) for h, column in self.columns.items()}, self.rows[rows])

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The value of `compute`, worked out once for this table."""
        if (value := self._memory.get(key, self)) is self:
            value = self._memory[key] = compute()
        return cast(T, value)

    def header(self, wanted: str, asked_by: str) -> str:
        """The header that the request's field `asked_by` names, in any letter case."""
        if wanted in self.columns:
            return wanted
        alike = [header for header in self.columns if fold(header) == fold(wanted)]
        if len(alike) != 1:
            raise ProblemError(
                "missing_column",
                f"{asked_by} names the column {quote(wanted)}, which the data does not have. "
                f"Its columns are {listing(self.columns)}.{did_you_mean(wanted, self.columns)}",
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
    """Text without its letter case and stray spaces, and with its accents written in one way."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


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


def describe_column(role: str, header: str) -> str:
    """How a message names a role's column: `equity (column 'market_cap')`."""
    return f"The column {quote(header)}" if role == header else f"{role} (column {quote(header)})"
