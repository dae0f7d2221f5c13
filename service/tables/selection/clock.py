"""Turns dates into years."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from service.tables.core.columns import DAY

DAYS_PER_YEAR = 365.25
WEEKDAYS_PER_YEAR = 261
DAYS_PER_MONTH = DAYS_PER_YEAR / 12
# A month's last trading day lies within this many days of a whole number of months from another's.
MONTH_SLACK_DAYS = 6
# Daily market data with no more than this share of stray weekend dates still counts weekdays.
STRAY_WEEKEND_SHARE = 0.02
USUAL_WEEK = "Monday to Friday"
WEEKS = {
    USUAL_WEEK: np.busdaycalendar("1111100"),
    "Sunday to Thursday": np.busdaycalendar("1111001"),
    "Saturday to Wednesday": np.busdaycalendar("1110011"),
}
# Fewer dates than this may fit an unusual week by chance.
LEAST_DATES_OF_A_WEEK = 10
CALENDAR_CLOCK = "days/365.25"
_MOST_REMEMBERED_DATES = 2_000


class Clock(NamedTuple):
    """How dates became years."""

    name: str
    # The years from each moment to the next.
    steps: np.ndarray
    # Where the clock counts a market's days, the key of its week in `WEEKS`.
    week: str | None = None


def read_clock(moments: np.ndarray, periods_per_year: float | None, events: bool) -> Clock:
    """The clock of distinct sorted moments."""
    if moments.dtype != DAY or len(moments) > _MOST_REMEMBERED_DATES:
        return _read_clock(moments, periods_per_year, events)
    name, steps, week = _remembered(moments.tobytes(), periods_per_year, events)
    return Clock(name, steps.copy(), week)


@lru_cache(maxsize=512)
def _remembered(days: bytes, periods_per_year: float | None, events: bool) -> Clock:
    """Most groups of a batch share their dates."""
    return _read_clock(np.frombuffer(days, DAY), periods_per_year, events)


def _read_clock(moments: np.ndarray, periods_per_year: float | None, events: bool) -> Clock:
    if periods_per_year is not None:
        steps = np.full(max(len(moments) - 1, 0), 1 / periods_per_year)
        return Clock(f"steps/{periods_per_year:g}", steps)
    if moments.dtype != DAY:
        return Clock("time", np.diff(moments))
    days = np.diff(moments).astype(float)
    if not events and days.size:
        if days.min() > DAYS_PER_MONTH / 2:
            months = np.rint(days / DAYS_PER_MONTH)
            if np.abs(days - months * DAYS_PER_MONTH).max() <= MONTH_SLACK_DAYS:
                return Clock("months/12", months / 12)
        for week, open_days in WEEKS.items():
            closed = len(moments) - np.count_nonzero(np.is_busday(moments, busdaycal=open_days))
            if closed <= STRAY_WEEKEND_SHARE * len(moments):
                counts = np.busday_count(moments[:-1], moments[1:], busdaycal=open_days)
                weekdays = np.maximum(counts, 1)
                if 2 * np.count_nonzero(weekdays == 1) >= len(weekdays):
                    return Clock("weekdays/261", weekdays / WEEKDAYS_PER_YEAR, week)
            if len(moments) < LEAST_DATES_OF_A_WEEK:
                break
    return Clock(CALENDAR_CLOCK, days / DAYS_PER_YEAR)
