"""Fills the blanks of a series from its other values."""

from typing import Literal

import numpy as np

Fill = Literal["linear", "previous"]


def fill(moments: np.ndarray, values: np.ndarray, method: Fill) -> np.ndarray:
    """`values` with each NaN filled. `moments` are sorted dates or years.

    `linear` interpolates in calendar time, and `previous` carries the last value on. After the last
    value both hold it. Before the first, nothing is known and the NaNs stay.
    """
    known = ~np.isnan(values)
    if known.all() or not known.any():
        return values
    at = moments.astype(float)
    if method == "linear":
        return np.where(known, values, np.interp(at, at[known], values[known], left=np.nan))
    latest = np.searchsorted(at[known], at, side="right") - 1
    return np.where(known, values, np.append(values[known], np.nan)[latest])


def fill_by_name(
    names: np.ndarray, moments: np.ndarray, values: np.ndarray, method: Fill
) -> np.ndarray:
    """Fills each name's blanks from its own values. The rows may come in any order."""
    if not np.isnan(values).any():
        return values
    order = np.lexsort((moments, names))
    filled = np.empty_like(values)
    for rows in np.split(order, np.flatnonzero(np.diff(names[order])) + 1):
        filled[rows] = fill(moments[rows], values[rows], method)
    return filled
