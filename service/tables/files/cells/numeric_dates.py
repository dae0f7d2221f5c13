"""Finds the dates that a file writes as numbers."""

from dataclasses import replace

import numpy as np

from service.tables.core.columns import DAY, Column, calendar_days, dates_from_numbers
from service.tables.core.table import quote
from service.tables.files.findings import Findings
from service.tables.meaning.periods import DAY_ZEROS, count_days, likeliest_zero, month_ends
from service.tables.meaning.wording import names_dates, words

SECONDS_PER_DAY = 86_400
# Stata's count of any day up to 2030 is an earlier day than this in Excel's.
_LAST_DOUBTFUL_DAY = np.datetime64("1970-01-01")


def dates_if_meant(header: str, column: Column, findings: Findings) -> Column:
    """Numbers are dates under a header that says so, and anywhere if all of them are `yyyymmdd`."""
    if column.kind != "number" or column.values is None:
        return column
    if not names_dates(header) and column.values[0] <= 19e6:
        return column
    known = column.values[~np.isnan(column.values)]
    if not known.size:
        return column
    if names_dates(header) and words(header) != "time":
        if (counted := _counted_days(header, column.values, findings)) is not None:
            return _as_dates(column, counted)
        days = max(
            (read(column.values) for read in (dates_from_numbers, _from_months, _from_epoch)),
            key=lambda days: np.count_nonzero(~np.isnat(days)),
        )
        if 2 * np.count_nonzero(~np.isnat(days)) > len(known):
            return _as_dates(column, days)
    packed = len(known) >= 5 and known.min() > 19e6 and known.max() < 21e6 and np.ptp(known) > 0
    if (packed or words(header) == "time") and not np.isnat(dates_from_numbers(known)).any():
        return _as_dates(column, dates_from_numbers(column.values))
    return column


def _counted_days(header: str, numbers: np.ndarray, findings: Findings) -> np.ndarray | None:
    """The dates, where the numbers count days otherwise than Excel does."""
    middle, given = np.nanmedian(numbers), findings.options.day_zero
    if not abs(middle) < 1e6:
        return None
    if given:
        return count_days(numbers, given)
    zero, advice = likeliest_zero(numbers), f"day_zero set to one of {', '.join(DAY_ZEROS)}"
    if zero not in (None, "excel"):
        days = count_days(numbers, zero)
        findings.warn(
            "days_counted",
            f"The column {quote(header)} counts days from {DAY_ZEROS[zero]} ({zero}), since only "
            f"that puts them on a market's days. It starts on {np.nanmin(days)}. If that is "
            f"wrong, upload the file with {advice}.",
        )
        return days
    if zero is None and (day := dates_from_numbers(np.array([middle]))[0]) < _LAST_DOUBTFUL_DAY:
        findings.warn(
            "day_numbers",
            f"The column {quote(header)} was read as Excel counts days, so that {middle:.0f} is "
            f"{day}. Stata, SAS and R count from other days. Upload the file with {advice}.",
        )
    return None


def _as_dates(column: Column, days: np.ndarray) -> Column:
    """Keeps the text of the cells that gave no date, for the message that names them."""
    unread = np.isnat(days)
    if not unread.any():
        return Column(days)
    text = column.text()
    return Column(days, replace(text, codes=np.where(unread, text.codes, -1)).compact())


def _from_months(numbers: np.ndarray) -> np.ndarray:
    """Reads `yyyymm` as the month's last day."""
    real = (numbers >= 180_001) & (numbers <= 220_012) & (numbers == np.floor(numbers))
    whole = np.where(real, numbers, 0).astype(np.int64)
    return month_ends(calendar_days(whole // 100, whole % 100, np.ones_like(whole)))


def _from_epoch(numbers: np.ndarray) -> np.ndarray:
    """Reads seconds or, as pandas writes JSON, milliseconds since 1970."""
    size = np.nanmedian(np.minimum(np.abs(numbers), 1e15))
    seconds = numbers / (1000 if size > 1e10 else 1)
    real = (np.abs(seconds) < 5e9) & (size > 1e8)
    return np.where(real, np.floor(seconds / SECONDS_PER_DAY), np.nan).astype(DAY)


def unnamed_first(column: Column) -> Column:
    """Whole numbers in a first column with no name are serial dates, or else the rows' labels."""
    values = column.values
    if column.kind != "number" or values is None or not (values == np.floor(values)).all():
        return column
    is_epoch = (values % SECONDS_PER_DAY == 0).all()
    days = _from_epoch(values) if is_epoch else dates_from_numbers(values)
    if not np.isnat(days).any() and len(values) > 1 and np.abs(np.diff(values)).max() > 1:
        return Column(days)
    return Column(None, column.text()) if len(np.unique(values)) == len(values) else column
