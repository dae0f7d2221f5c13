"""One column of a table: numbers, dates or text, each readable as the others where that is safe."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from service.schemas.common import Unit

ColumnKind = Literal["number", "date", "text"]
Index = np.ndarray | slice

DAY = np.dtype("datetime64[D]")
BLANK = -1
# What exports write for a missing number or date, in lower case. In a text column they are text.
MISSING_MARKS = frozenset(
    {"", ".", "..", "-", "--", "–", "—", "na", "n/a", "n.a.", "nan", "nat", "nd", "none", "null"}
    | {"#na", "<na>", "#nv", "$-", "$ -"}
)
# Excel's `#N/A`, which Bloomberg follows with a reason.
MISSING_PREFIX = "#n/a"


@dataclass(frozen=True, eq=False)
class Text:
    """Text cells as codes into distinct labels, with `BLANK` for an empty cell."""

    codes: np.ndarray
    labels: tuple[str, ...]

    @classmethod
    def of(cls, cells: Sequence[str | None]) -> Self:
        """Labels are in order of first appearance."""
        known: dict[str, int] = {}
        codes = [known.setdefault(cell, len(known)) if cell else BLANK for cell in cells]
        return cls(np.array(codes, np.int32), tuple(known))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, position: int) -> str:
        code = self.codes[position]
        return "" if code == BLANK else self.labels[code]

    def take(self, index: Index) -> "Text":
        """Some of the cells. The labels stay as they are, used or not."""
        return Text(self.codes[index], self.labels)

    def part(self, rows: slice) -> "Text":
        """A run of the cells, with only the labels that they use, which is often one."""
        codes = self.codes[rows]
        if len(codes) and (code := codes.item(0)) != BLANK and is_constant(codes):
            return Text(np.zeros(len(codes), np.int32), (self.labels[code],))
        return self.take(rows).compact()

    def compact(self) -> "Text":
        """The same cells with only the labels in use, in the order that they had."""
        used = np.flatnonzero(np.bincount(self.codes + 1, minlength=1)[1:])
        if len(used) == len(self.labels):
            return self
        renumbered = np.full(len(self.labels) + 1, BLANK, np.int32)
        renumbered[used] = np.arange(len(used))
        return Text(renumbered[self.codes], tuple(self.labels[code] for code in used))

    def spread(self, by_label: Sequence[object] | np.ndarray, blank: object) -> np.ndarray:
        """For each cell, its label's entry in `by_label`, or `blank`."""
        return np.append(np.asarray(by_label, np.asarray(blank).dtype), [blank])[self.codes]


@dataclass(frozen=True, eq=False, slots=True)
class Column:
    """Typed cells. Nothing may write to its arrays."""

    # Floats with NaN, or days with NaT, where a cell is blank or unreadable. None for text.
    values: np.ndarray | None
    # Cells as written. Beside `values`, only those that a value does not tell: `007`, `NA`, `1O`.
    written: Text | None = None
    # The unit that the cells, or a header row below the first, state. Values are as written.
    unit: Unit | None = None
    # For a column that a join added, each cell's row number in its own file.
    joined_rows: np.ndarray | None = None

    @property
    def kind(self) -> ColumnKind:
        if self.values is None:
            return "text"
        return "date" if self.values.dtype == DAY else "number"

    def take(self, index: Index) -> "Column":
        """Some of the cells."""
        return Column(
            None if self.values is None else self.values[index],
            None if self.written is None else self.written.take(index),
            self.unit,
            None if self.joined_rows is None else self.joined_rows[index],
        )

    def part(self, rows: slice) -> "Column":
        """A run of the cells, with only the labels that they use."""
        return Column(
            None if self.values is None else self.values[rows],
            None if self.written is None else self.written.part(rows),
            self.unit,
            None if self.joined_rows is None else self.joined_rows[rows],
        )

    def take_or_blank(self, positions: np.ndarray) -> "Column":
        """The cells at `positions`, and a blank where one is negative."""
        taken, missing = self.take(positions), positions < 0
        if taken.values is not None:
            taken.values[missing] = None
        if taken.written is not None:
            taken.written.codes[missing] = BLANK
        if taken.joined_rows is not None:
            taken.joined_rows[missing] = 0
        return taken

    def blanks(self) -> np.ndarray:
        """Where a cell has no value."""
        return self.text().codes == BLANK if self.values is None else np.isnan(self.values)

    def text(self) -> Text:
        """The cells as text, so that a column of ids such as 1001 serves as names."""
        if self.values is None:
            assert self.written is not None
            return self.written
        distinct, first, codes = np.unique(self.values, return_index=True, return_inverse=True)
        names = ["" if np.isnan(value) else show(value) for value in distinct]
        if self.written is not None:
            codes = np.where(self.written.codes == BLANK, codes, self.written.codes + len(names))
            names += self.written.labels
        order = np.append(np.argsort(first), np.arange(len(first), len(names)))
        merged = Text.of([names[position] for position in order])
        return Text(merged.codes[np.argsort(order)][codes], merged.labels).compact()

    def numbers(self) -> np.ndarray:
        """The cells as floats, with NaN where one is blank or is no number."""
        if self.values is None:
            text = self.text()
            return text.spread([_plain_number(label) for label in text.labels], math.nan)
        return self.values if self.kind == "number" else np.full(len(self.values), math.nan)

    def dates(self) -> np.ndarray:
        """The cells as days, with NaT where one is blank or is no date."""
        if self.values is not None and self.kind == "date":
            return self.values
        return dates_from_numbers(self.numbers())

    def unreadable(self, values: np.ndarray) -> np.ndarray:
        """Where a cell holds something, though `values`, one of its readings, has nothing."""
        held = np.zeros(len(values), bool) if self.values is None else ~np.isnan(self.values)
        if self.written is not None:
            marks = [not is_missing_mark(label) for label in self.written.labels]
            held |= self.written.spread(marks, False)
        return held & np.isnan(values)

    def cell(self, position: int) -> str:
        """One cell as a message quotes it."""
        return self.take(slice(position, position + 1)).text()[0]


def is_missing_mark(cell: str) -> bool:
    """Whether a cell among numbers or dates says that there is none."""
    return cell.lower() in MISSING_MARKS or cell.lower().startswith(MISSING_PREFIX)


def show(value: float | np.datetime64) -> str:
    """A number or a date as a person writes it: 1001, not 1001.0."""
    return str(value) if isinstance(value, np.datetime64) else repr(float(value)).removesuffix(".0")


def calendar_days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Dates from their parts, with NaT where the calendar has no such day."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype(DAY) + (day - 1).astype("timedelta64[D]")
    real = (year >= 1) & (month >= 1) & (month <= 12) & (days.astype(months.dtype) == months)
    return np.where(real, days, np.datetime64("NaT", "D"))


def dates_from_numbers(numbers: np.ndarray) -> np.ndarray:
    """Reads `yyyymmdd`, and Excel's serial days from 1927 to 2119. Anything else is NaT."""
    packed = (numbers >= 16_000_101) & (numbers <= 22_001_231) & (numbers == np.floor(numbers))
    serial = (numbers >= 10_000) & (numbers < 80_000)
    whole = np.where(packed | serial, numbers, 0).astype(np.int64)
    if packed.sum() < serial.sum():
        days = np.datetime64("1899-12-30") + whole.astype("timedelta64[D]")
        return np.where(serial, days, np.datetime64("NaT", "D"))
    whole *= packed
    return calendar_days(whole // 10_000, whole // 100 % 100, whole % 100)


def is_constant(cells: np.ndarray) -> bool:
    content = cells.tobytes()
    return content[cells.itemsize :] == content[: -cells.itemsize]


def _plain_number(label: str) -> float:
    try:
        number = float(label)
    except ValueError:
        return math.nan
    return number if math.isfinite(number) and "_" not in label else math.nan
