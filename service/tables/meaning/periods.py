"""Reads numbers as dates: years, with a month or a quarter beside them, and counts of days."""

import numpy as np

from service.schemas.uploads import DayZero
from service.tables.core.columns import DAY, calendar_days, dates_from_numbers
from service.tables.core.table import Table
from service.tables.meaning.evidence import about_cells
from service.tables.meaning.wording import key

YEAR_HEADERS = ("year", "fyear", "fiscalyear", "fy", "yr", "jahr", "année", "año", "年份", "年度")
# The months in each part of a year.
_PARTS = {"month": 1, "mon": 1, "quarter": 3, "qtr": 3, "fqtr": 3}
DAY_ZEROS: dict[DayZero, np.datetime64] = {
    "excel": np.datetime64("1899-12-30"),
    "stata": np.datetime64("1960-01-01"),
    "unix": np.datetime64("1970-01-01"),
    "matlab": np.datetime64("0000-01-01") - np.timedelta64(1, "D"),
}
_USUAL_DAYS = np.array(["1927-01-01", "2050-01-01"], DAY)
_LEAST_DAYS = 10
_ONE_DAY = np.timedelta64(1, "D")


@about_cells
def holds_years(table: Table, header: str) -> bool:
    """Whether a column's numbers are all years of the calendar."""
    column = table.columns[header]
    years = column.numbers()[~column.blanks()]
    return bool(years.size and ((years >= 1800) & (years <= 2200) & (years % 1 == 0)).all())


def is_part_of_date(header: str) -> bool:
    """Whether a header is that of a year, a quarter, a month or a day."""
    return key(header) in (*YEAR_HEADERS, *_PARTS, "day")


def read_days(table: Table, header: str) -> np.ndarray:
    """A column as dates. A year, or its month or quarter in another column, is its last day."""
    column = table.columns[header]
    if column.kind == "date":
        return column.dates()
    if not holds_years(table, header):
        zero = likeliest_zero(column.numbers())
        return column.dates() if zero in (None, "excel") else count_days(column.numbers(), zero)
    beside = {key(other): other for other in table.columns if table.columns[other].kind == "number"}

    def whole(name: str) -> np.ndarray:
        return np.nan_to_num(table.columns[name].numbers()).clip(0, 9999).astype(np.int64)

    years = whole(header)
    months = next((whole(beside[part]) * n for part, n in _PARTS.items() if part in beside), None)
    if months is not None and "day" in beside:
        return calendar_days(years, months, whole(beside["day"]))
    months = np.full_like(years, 12) if months is None else months
    return month_ends(calendar_days(years, months, np.ones_like(years)))


def month_ends(days: np.ndarray) -> np.ndarray:
    """The last day of each date's month."""
    return (days.astype("datetime64[M]") + np.timedelta64(1, "M")).astype(DAY) - _ONE_DAY


def count_days(numbers: np.ndarray, zero: DayZero) -> np.ndarray:
    """The dates that lie so many days after a program's day 0."""
    counts = np.where(np.abs(numbers) < 3e6, np.floor(numbers), np.nan)
    return DAY_ZEROS[zero] + counts.astype("timedelta64[D]")


def likeliest_zero(numbers: np.ndarray) -> DayZero | None:
    """The program whose count puts the days on weekdays, or at the turns of months. Excel is first.

    The counts differ by 2, 5 and 6 days of the week, so a market's dates fit only one of them.
    """
    distinct = np.unique(numbers[~np.isnan(numbers)])
    if len(distinct) < _LEAST_DAYS or np.median(distinct) > 1e6:
        return None
    for zero in DAY_ZEROS:
        days = dates_from_numbers(distinct) if zero == "excel" else count_days(distinct, zero)
        if zero != "excel" and not (days[0] >= _USUAL_DAYS[0] and days[-1] < _USUAL_DAYS[1]):
            continue
        # Small numbers count rows or years, and one day of the week fits any count.
        if np.isnat(days).any() or distinct[-1] < 3000:
            continue
        weekdays = len(np.unique(days.view(np.int64) % 7))
        on_weekdays = np.is_busday(days).mean() >= 0.98 and (weekdays >= 5 or zero == "excel")
        if on_weekdays or any((month_ends(d) == d).all() for d in (days, days - _ONE_DAY)):
            return zero
    return None
