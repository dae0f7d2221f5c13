"""Writes a request as JSON, with the values that a notebook holds."""

import datetime as dt
import decimal
import json
from collections.abc import Mapping
from typing import Any


def to_json(body: Any) -> bytes:
    """NaN and infinity go as they are, so that the service's refusal names their field."""
    return json.dumps(body, default=_plain, separators=(",", ":")).encode()


def with_blanks(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Columns that may be arrays or series, as lists with None for each NaN and NaT."""
    lists = {name: _plain(c) if hasattr(c, "dtype") else c for name, c in columns.items()}
    return {
        name: [None if (cell != cell) is True else cell for cell in cells]
        if isinstance(cells, list)
        else cells
        for name, cells in lists.items()
    }


def _plain(value: Any) -> Any:
    if isinstance(value, dt.datetime):
        local = value.replace(tzinfo=None)
        return (local.date() if local.time() == dt.time() else local).isoformat()
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, decimal.Decimal):
        return float(value)
    if isinstance(value, set | frozenset | range):
        return sorted(value)
    if hasattr(value, "end_time"):
        return value.end_time.date()
    if getattr(getattr(value, "dtype", None), "kind", None) == "M":
        return value.astype("datetime64[s]").tolist()
    for method in ("tolist", "to_list"):
        if hasattr(value, method):
            return getattr(value, method)()
    raise TypeError(f"A request cannot hold a {type(value).__name__}.")
