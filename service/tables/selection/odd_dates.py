"""Dates that are no observations: placeholders, counts that are not years, and closed days."""

from collections.abc import Iterator

import numpy as np

from service.schemas.data import Selection
from service.schemas.notices import Notice
from service.tables.core.columns import show
from service.tables.core.table import Table, quote
from service.tables.meaning.periods import likeliest_zero
from service.tables.selection.clock import CALENDAR_CLOCK, WEEKS, read_clock
from service.tables.selection.interpretation import Interpretation
from service.tables.selection.timeline import PLACEHOLDER_GAP, Timeline

# Programs write a missing date as their first day, which is no later than this.
_LAST_DAY_ZERO = np.datetime64("1904-01-01")
# Whole numbers that span more than this are unlikely to be years.
_LONGEST_WHOLE_YEARS = 100


def date_doubts(
    table: Table, line: Timeline, data: Selection, window: np.ndarray
) -> Iterator[Notice]:
    """The warnings about a window's own dates or times."""
    if line.header is None or not window.size or table.cached(line, lambda: _is_plain(table, line)):
        return
    column, first, last = quote(line.header), line.by_row[window[0]], line.by_row[window[-1]]
    if line.role == "time":
        is_long = last - first > _LONGEST_WHOLE_YEARS and not 1500 < first < last < 2200
        is_open = "time" not in data.time_units and data.periods_per_year is None
        if is_long and is_open and not (line.by_row[window] % 1).any():
            message = (
                f"The column {column} was read as years, and its whole numbers span "
                f"{last - first:,.0f} of them. If they count days or months, set "
                "data.time_units.time to day or month; if not, to year."
            )
            yield Notice(code="time_not_years", message=message)
        return
    if line.open_ended.size and data.end is None:
        message = (
            f"The column {column} is {show(line.by_row[line.open_ended[0]])} in "
            f"{table.place(line.open_ended[0], line.header)}, which stands for no date. Such rows "
            f"were left out: {len(line.open_ended):,}. Correct them, or set data.end."
        )
        yield Notice(code="placeholder_dates", message=message)
    if first <= _LAST_DAY_ZERO and np.diff(line.by_row[window]).max(initial=0) > PLACEHOLDER_GAP:
        message = (
            f"The column {column} is {first} in {table.place(window[0], line.header)}, long before "
            "its other dates, and was read so. If that stands for no date, set data.start."
        )
        yield Notice(code="placeholder_dates", message=message)
    if (counts := table.columns[line.header]).kind == "number":
        zero = table.cached(("zero", line.header), lambda: likeliest_zero(counts.numbers()))
        if zero not in (None, "excel"):
            message = (
                f"The column {column} was read as days counted as {zero} does, so that it starts "
                f"on {first}. To be sure, write the dates as 2008-12-31."
            )
            yield Notice(code="days_counted", message=message)


def without_closed_days(
    found: Interpretation, line: Timeline, window: np.ndarray, warnings: list[Notice]
) -> np.ndarray:
    """The window without the blank rows of days on which the market is closed."""
    blank = found.table.cached(("unobserved", line), lambda: _unobserved(found, line))
    if blank is None or not (blank := blank[window]).any():
        return window
    days = line.by_row[window]
    clock = read_clock(np.unique(days[~blank]), None, False)
    if (
        clock.name == CALENDAR_CLOCK
        or read_clock(np.unique(days), None, False).name != CALENDAR_CLOCK
    ):
        return window
    if clock.week:
        blank &= ~np.is_busday(days, busdaycal=WEEKS[clock.week])
    if blank.any():
        message = (
            f"Rows with no value on days when the market is closed were left out, and are not on "
            f"the clock: {np.count_nonzero(blank):,}, from {days[blank][0]}."
        )
        warnings.append(Notice(code="blank_rows", message=message))
    return window[~blank]


def _is_plain(table: Table, line: Timeline) -> bool:
    """Whether no window of the table can draw a doubt about its dates."""
    is_dated = table.columns[line.header or ""].kind == "date"
    return is_dated and not line.open_ended.size and line.moments[0] > _LAST_DAY_ZERO


def _unobserved(found: Interpretation, line: Timeline) -> np.ndarray | None:
    """The rows with no traded value, or None if none of them is on a weekend."""
    columns = found.table.columns
    traded = [role.name for role in found.roles.values() if role.traded]
    headers = [found.headers[name] for name in traded if name in found.headers]
    if traded and not headers:
        headers = [header for header, column in columns.items() if column.kind == "number"]
    if not headers:
        return None
    blank = np.ones(len(found.table), bool)
    for header in headers:
        values = columns[header].numbers()
        blank &= np.isnan(values) & ~columns[header].unreadable(values)
        if not blank.any():
            return None
    own = line.order[blank[line.order]]
    return None if np.is_busday(line.by_row[own]).all() else blank
