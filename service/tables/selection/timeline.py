"""Puts a table's rows in time order, and finds those between `start` and `end`."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from service.schemas.data import Moment
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, Index, show
from service.tables.core.table import ADDED_ROW, Table, describe_column, listing, quote
from service.tables.meaning.periods import read_days

# Years that are sums of steps miss a round bound by this much, and still count as on it.
YEARS_SLACK = 1e-9
MAX_YEARS = 1e9
CALENDAR = np.array([dt.date.min, dt.date.max], DAY)
_CALENDAR_DAYS = CALENDAR.view(np.int64).tolist()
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
        first, last = 0, len(self.moments)
        if start is not None:
            first = self._search(self.moment(start, "data.start"), "left")
        if end is not None:
            last = self._search(self.moment(end, "data.end"), "right")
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

    def _search(self, moment: np.datetime64 | float, side: Literal["left", "right"]) -> int:
        if not isinstance(moment, np.datetime64):
            moment += YEARS_SLACK if side == "right" else -YEARS_SLACK
        return int(self.moments.searchsorted(moment, side))


def timeline(table: Table, headers: Mapping[str, str], periods_per_year: float | None) -> Timeline:
    """The timeline of the role `date` or `time`, or else of equal steps."""
    role, header = _role(headers)

    def build() -> Timeline:
        by_row = row_moments(table, headers, periods_per_year)
        own = _own_rows(table).nonzero()[0]
        return _in_order(role, header, by_row, own[_oldest_first(by_row[own])])

    return table.cached(("timeline", role, header, None if header else periods_per_year), build)


def calendar(table: Table, headers: Mapping[str, str], periods_per_year: float | None) -> Timeline:
    """The timeline of the distinct moments alone, for which the rows need no sorting."""
    role, header = _role(headers)

    def build() -> Timeline:
        by_row, own = row_moments(table, headers, periods_per_year), _own_rows(table)
        distinct = _distinct(by_row if own.all() else by_row[own])
        return _in_order(role, header, distinct, np.arange(len(distinct)))

    return table.cached(("calendar", role, header, None if header else periods_per_year), build)


def row_moments(
    table: Table, headers: Mapping[str, str], periods_per_year: float | None
) -> np.ndarray:
    """Each row's date or years, in the table's order."""
    role, header = _role(headers)
    if header is not None:
        return _read(table, role, header)
    if periods_per_year is None and len(table) > 1:
        raise no_time(
            table, "or set data.periods_per_year if the rows are equal steps, oldest first"
        )
    return np.arange(len(table)) / (periods_per_year or 1)


def no_time(table: Table, otherwise: str = "which this data needs") -> ProblemError:
    """The refusal of a table whose rows cannot be placed in time."""
    return ProblemError(
        "missing_column",
        f"No column of dates or times was found among {listing(table.columns)}. "
        f"Name one with data.roles.date or data.roles.time, {otherwise}.",
    )


def _role(headers: Mapping[str, str]) -> tuple[Literal["date", "time"], str | None]:
    return ("date", headers["date"]) if "date" in headers else ("time", headers.get("time"))


def _own_rows(table: Table) -> np.ndarray:
    if not np.count_nonzero(own := table.rows != ADDED_ROW):
        raise ProblemError("no_rows", "The data has no rows of its own, only joined ones.")
    return own


def _distinct(moments: np.ndarray) -> np.ndarray:
    if moments.dtype != DAY:
        return np.unique(moments)
    days = moments.view(np.int64)
    first = days.min()
    seen = np.zeros(days.max() - first + 1, bool)
    seen[days - first] = True
    return (seen.nonzero()[0] + first).view(DAY)


def _in_order(
    role: Literal["date", "time"], header: str | None, by_row: np.ndarray, order: np.ndarray
) -> Timeline:
    moments, end = by_row[order], len(order)
    if role == "date" and moments[-1] >= FIRST_OPEN_END:
        far = (np.diff(moments) > PLACEHOLDER_GAP) & (moments[1:] >= FIRST_OPEN_END)
        end = int(far.argmax()) + 1 if far.any() else end
    return Timeline(role, header, by_row, order[:end], moments[:end], order[end:])


def _read(table: Table, role: str, header: str) -> np.ndarray:
    column = table.columns[header]
    moments = read_days(table, header) if role == "date" else column.numbers()
    # Days compare quicker as integers, of which NaT is the least.
    numbers = moments.view(np.int64) if role == "date" else moments
    low, high = _CALENDAR_DAYS if role == "date" else (-MAX_YEARS, MAX_YEARS)
    good = (numbers >= low) & (numbers <= high)
    if np.count_nonzero(good) == len(good):
        return moments
    position = int(good.argmin())
    subject, place = describe_column(role, header), table.place(position, header)
    if not (cell := column.cell(position)):
        raise ProblemError("missing_value", f"{subject} is blank in {place}. Every row needs one.")
    advice = "a date. Write it as 2008-12-31" if role == "date" else "a number of years"
    if role == "date" and column.kind == "number":
        advice += f", or set data.roles.time to {quote(header)} if it counts years"
    raise ProblemError(
        "unreadable_cell", f"{subject} holds {quote(cell)} in {place}, which is not {advice}."
    )


def _oldest_first(moments: np.ndarray) -> Index:
    """Rows of one date keep the file's order, or its reverse if the file runs newest first."""
    keys = moments.view(np.int64) if moments.dtype == DAY else moments
    if not (falls := np.count_nonzero(keys[1:] < keys[:-1])):
        return slice(None)
    if moments.dtype == DAY:
        keys = keys - keys.min()
        # NumPy sorts 16-bit keys by radix, in linear time.
        keys = keys.astype(np.uint16) if keys.max() < 2**16 else keys
    if falls > 2 * np.count_nonzero(keys[1:] > keys[:-1]):
        return len(keys) - 1 - np.argsort(keys[::-1], kind="stable")
    return np.argsort(keys, kind="stable")
