"""Puts a table's rows in time order, and finds those between `start` and `end`."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from service.schemas.data import Moment
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, show
from service.tables.core.table import ADDED_ROW, Table, describe_column, listing, quote
from service.tables.meaning.periods import read_days

# Years that are sums of steps miss a round bound by this much, and still count as on it.
YEARS_SLACK = 1e-9
MAX_YEARS = 1e9
CALENDAR = np.array([dt.date.min, dt.date.max], DAY)
# A last date from here on, and this long after the one before, means "until further notice".
FIRST_OPEN_END = np.datetime64("2099-01-01")
PLACEHOLDER_GAP = np.timedelta64(50 * 365, "D")


@dataclass(frozen=True, eq=False)
class Timeline:
    """When each row of a table is."""

    role: Literal["date", "time"]
    # None where the table has no time, and its rows are steps in the order that they come.
    header: str | None
    # Each row's date or years, in the table's order.
    by_row: np.ndarray
    # The positions of the user's own rows, oldest first, and their moments.
    order: np.ndarray
    moments: np.ndarray
    # The positions of the rows dated such as 9999-12-31, which are not in `order`.
    open_ended: np.ndarray

    def moment(self, value: Moment, field: str) -> np.datetime64 | float:
        """A request's date or number of years, refused unless the data has the same kind."""
        if isinstance(value, dt.date) != (self.role == "date"):
            needed = "a date such as 2008-12-31" if self.role == "date" else "a number of years"
            raise ProblemError(
                "invalid_window", f"{field} is {value}, but with this data it must be {needed}."
            )
        return np.datetime64(value, "D") if isinstance(value, dt.date) else value

    def window(self, start: Moment | None, end: Moment | None) -> slice:
        """The part of `order` from `start` to `end`, inclusive."""
        slack = np.timedelta64(0, "D") if self.role == "date" else YEARS_SLACK
        first, last = 0, len(self.moments)
        if start is not None:
            first = int(
                self.moments.searchsorted(np.subtract(self.moment(start, "data.start"), slack))
            )
        if end is not None:
            last = int(
                self.moments.searchsorted(np.add(self.moment(end, "data.end"), slack), "right")
            )
        if start is not None and end is not None and start > end:  # type: ignore[operator]
            raise ProblemError("invalid_window", f"data.start, {start}, is after data.end, {end}.")
        return slice(first, last)

    def empty_window(self) -> ProblemError:
        """The refusal of a window that holds no row."""
        return ProblemError(
            "no_rows",
            f"No row lies between data.start and data.end. The data runs from "
            f"{show(self.moments[0])} to {show(self.moments[-1])}.",
        )


def timeline(table: Table, headers: Mapping[str, str], periods_per_year: float | None) -> Timeline:
    """The timeline of the role `date` or `time`, or else of equal steps."""
    role: Literal["date", "time"] = "date" if "date" in headers else "time"
    header = headers.get(role)
    if header is None and periods_per_year is None and len(table) > 1:
        raise no_time(
            table, "or set data.periods_per_year if the rows are equal steps, oldest first"
        )
    key = ("timeline", role, header, periods_per_year if header is None else None)
    return table.cached(key, lambda: _build(table, role, header, periods_per_year or 1))


def no_time(table: Table, otherwise: str = "which this data needs") -> ProblemError:
    """The refusal of a table whose rows cannot be placed in time."""
    return ProblemError(
        "missing_column",
        f"No column of dates or times was found among {listing(table.columns)}. "
        f"Name one with data.roles.date or data.roles.time, {otherwise}.",
    )


def _build(
    table: Table, role: Literal["date", "time"], header: str | None, periods_per_year: float
) -> Timeline:
    if header is None:
        by_row = np.arange(len(table)) / periods_per_year
    else:
        by_row = _read(table, role, header)
    own = np.flatnonzero(table.rows != ADDED_ROW)
    if not own.size:
        raise ProblemError("no_rows", "The data has no rows of its own, only joined ones.")
    order = own[_oldest_first(by_row[own])]
    moments, end = by_row[order], len(order)
    if role == "date" and moments[-1] >= FIRST_OPEN_END:
        far = (np.diff(moments) > PLACEHOLDER_GAP) & (moments[1:] >= FIRST_OPEN_END)
        end = int(far.argmax()) + 1 if far.any() else end
    return Timeline(role, header, by_row, order[:end], moments[:end], order[end:])


def _read(table: Table, role: str, header: str) -> np.ndarray:
    column = table.columns[header]
    moments = read_days(table, header) if role == "date" else column.numbers()
    low, high = CALENDAR if role == "date" else (-MAX_YEARS, MAX_YEARS)
    bad = ~((moments >= low) & (moments <= high))
    if not bad.any():
        return moments
    position = int(bad.argmax())
    subject, place = describe_column(role, header), table.place(position, header)
    if not (cell := column.cell(position)):
        raise ProblemError("missing_value", f"{subject} is blank in {place}. Every row needs one.")
    advice = "a date. Write it as 2008-12-31" if role == "date" else "a number of years"
    if role == "date" and column.kind == "number":
        advice += f", or set data.roles.time to {quote(header)} if it counts years"
    raise ProblemError(
        "unreadable_cell", f"{subject} holds {quote(cell)} in {place}, which is not {advice}."
    )


def _oldest_first(moments: np.ndarray) -> np.ndarray:
    """Rows of one date keep the file's order, or its reverse if the file runs newest first."""
    keys = moments
    if moments.dtype == DAY:
        keys = moments.view(np.int64) - moments.view(np.int64).min()
        # NumPy sorts 16-bit keys by radix, in linear time.
        keys = keys.astype(np.uint16) if keys.max() < 2**16 else keys
    falls = np.count_nonzero(keys[1:] < keys[:-1])
    if falls > 2 * np.count_nonzero(keys[1:] > keys[:-1]):
        return len(keys) - 1 - np.argsort(keys[::-1], kind="stable")
    return np.argsort(keys, kind="stable")
