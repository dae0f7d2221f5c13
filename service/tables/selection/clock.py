"""Turns dates into years."""

import numpy as np

from service.tables.core.columns import DAY

DAYS_PER_YEAR = 365.25
WEEKDAYS_PER_YEAR = 261
DAYS_PER_MONTH = DAYS_PER_YEAR / 12
# A month's last trading day lies within this many days of a whole number of months from another's.
MONTH_SLACK_DAYS = 6
# Daily market data with no more than this share of stray weekend dates still counts weekdays.
STRAY_WEEKEND_SHARE = 0.02


def read_clock(
    moments: np.ndarray, periods_per_year: float | None, events: bool
) -> tuple[str, np.ndarray]:
    """The clock's name, and the years between each of the distinct sorted moments and the next."""
    if periods_per_year is not None:
        steps = np.full(max(len(moments) - 1, 0), 1 / periods_per_year)
        return f"steps/{periods_per_year:g}", steps
    if moments.dtype != DAY:
        return "time", np.diff(moments)
    days = np.diff(moments).astype(float)
    if not events and days.size:
        months = np.rint(days / DAYS_PER_MONTH)
        if months.min() >= 1 and np.abs(days - months * DAYS_PER_MONTH).max() <= MONTH_SLACK_DAYS:
            return "months/12", months / 12
        weekdays = np.maximum(np.busday_count(moments[:-1], moments[1:]), 1)
        weekends = len(moments) - np.count_nonzero(np.is_busday(moments))
        mostly_daily = 2 * np.count_nonzero(weekdays == 1) >= len(weekdays)
        if mostly_daily and weekends <= STRAY_WEEKEND_SHARE * len(moments):
            return "weekdays/261", weekdays / WEEKDAYS_PER_YEAR
    return "days/365.25", days / DAYS_PER_YEAR
