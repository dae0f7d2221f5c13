"""The rolling or expanding windows of a batch.

Windows are laid on calendar months, or on twelfths of a year where the data has `time`. They count
from the first month of the whole table, so that every group's windows end together. A window of
samples runs from the last observation of its first month to the last of its final month; one of
events runs between those months' ends.
"""

import numpy as np

from service.schemas.campaigns import Window
from service.tables.core.columns import DAY
from service.tables.selection.timeline import YEARS_SLACK


def count_months(overall: np.ndarray) -> int:
    """How many months the sorted moments reach across."""
    return int(np.ptp(_months(overall[[0, -1]])))


def windows(
    moments: np.ndarray, overall: np.ndarray, window: Window, *, events: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The starts and ends for one group's sorted `moments`, among the whole table's `overall`."""
    months = _months(moments)
    first, last = _months(overall[[0, -1]])
    # A group with no more events is still observed, and one with no more samples is not.
    ends = np.arange(first, last + 1) if events else np.unique(months)
    aligned = (ends - window.months - first) % window.step_months == 0
    ends = ends[aligned & (ends - window.months >= months[0])]
    starts = np.full_like(ends, months[0]) if window.expanding else ends - window.months
    if events:
        return _month_ends(starts, moments), np.minimum(_month_ends(ends, moments), overall[-1])
    opening = months.searchsorted(starts, "right") - 1
    opening += months[opening] < starts
    return moments[opening], moments[months.searchsorted(ends, "right") - 1]


def _months(moments: np.ndarray) -> np.ndarray:
    if moments.dtype == DAY:
        return moments.astype("datetime64[M]").astype(np.int64)
    return np.ceil(12 * (moments - YEARS_SLACK)).astype(np.int64)


def _month_ends(months: np.ndarray, like: np.ndarray) -> np.ndarray:
    if like.dtype == DAY:
        return (months + 1).astype("datetime64[M]").astype(DAY) - np.timedelta64(1, "D")
    return months / 12
