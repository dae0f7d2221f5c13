"""Steps of months and years from a moment, which is a date or a number of years."""

import datetime as dt
import math
from functools import lru_cache
from typing import Any

import numpy as np

from service.schemas.data import Moment
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.timeline import MAX_YEARS, YEARS_SLACK

# A month's last trading day lies at most this long before its end.
_LONG_WEEKEND = np.timedelta64(3, "D")
# So that a horizon of 0.083 years is a month.
_MONTH_SLACK = 0.01
# The groups of a job ask about the same few moments, and dates are slow to work with.
_remembered = lru_cache(maxsize=4096, typed=True)


def as_moment(value: Moment, like: np.ndarray, field: str) -> Any:
    """A request's date or number of years, refused unless the moments `like` are of its kind."""
    dated = like.dtype == DAY
    if isinstance(value, dt.date) and dated:
        return np.datetime64(value, "D")
    if isinstance(value, dt.date) or dated or abs(value) > MAX_YEARS:
        needed = "a date such as 2008-12-31" if dated else "a number of years"
        raise ProblemError(
            "invalid_window", f"{field} has {value}, but with this data it must be {needed}."
        )
    return value


def cell(moment: Any) -> str | float:
    """A moment as a plan and a table hold it."""
    return str(moment) if isinstance(moment, np.datetime64) else float(moment)


@_remembered
def from_cell(value: Any) -> Any:
    return np.datetime64(value, "D") if isinstance(value, str) else value


@_remembered
def month_end(moment: Any) -> Any:
    if isinstance(moment, np.datetime64):
        return (moment.astype("datetime64[M]") + 1).astype(DAY) - 1
    return math.ceil(12 * (moment - YEARS_SLACK)) / 12


@_remembered
def add_months(moment: Any, months: int) -> Any:
    """The same day of another month. A month's last trading day leads to a month's end."""
    if not isinstance(moment, np.datetime64):
        return moment + months / 12
    month = moment.astype("datetime64[M]")
    first = (month + months).astype(DAY)
    if month_end(moment) - moment <= _LONG_WEEKEND:
        return month_end(first)
    return min(first + (moment - month.astype(DAY)), month_end(first))


def add_years(moment: Any, years: float) -> Any:
    """By the calendar if that is a whole number of months, and else by days."""
    months = round(12 * years)
    if months and abs(12 * years - months) < _MONTH_SLACK:
        return add_months(moment, months)
    if isinstance(moment, np.datetime64):
        return moment + max(round(years * DAYS_PER_YEAR), 1)
    return moment + years


def up_to(moments: Any, moment: Any) -> Any:
    """Whether the moments come no later than `moment`."""
    return moments <= (moment if isinstance(moment, np.datetime64) else moment + YEARS_SLACK)


def last_by(moments: np.ndarray, moment: Any) -> Any:
    """The last of the sorted moments up to `moment`, or else the first."""
    bound = moment if moments.dtype == DAY else moment + YEARS_SLACK
    return moments[max(moments.searchsorted(bound, "right") - 1, 0)]
