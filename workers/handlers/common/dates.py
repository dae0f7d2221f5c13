"""The date that a result describes."""

from collections.abc import Mapping

import numpy as np


def last_date(time_column: Mapping[str, np.ndarray]) -> str | None:
    """The `as_of` of data whose time column this is. None if it has times and no dates."""
    dates = time_column.get("date")
    return None if dates is None else dates.item(-1).isoformat()[:10]
