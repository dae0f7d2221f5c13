"""Says why a date comes twice: which column tells the rows apart."""

from collections.abc import Mapping

import numpy as np

from service.tables.core.table import Table, listing, quote
from service.tables.meaning.names import name_columns


def advice_on_repeat(
    table: Table, window: np.ndarray, pair: np.ndarray, headers: Mapping[str, str]
) -> str:
    """What to do about the two rows at `pair`. `headers` has the column of each role."""
    others = [h for h in table.columns if h not in headers.values() or h == headers.get("series")]
    others.sort(key=lambda header: table.columns[header].kind != "text")
    names = [*filter(None, [headers.get("name")]), *name_columns(table)]
    for header in (*names, *others[:200]):
        text = table.text(header)
        labels = text.take(window).compact().labels
        # A column of numbers is a key, as a tenor is, only if its values come again and again.
        is_key = table.columns[header].kind == "text" or 2 * len(labels) <= len(window)
        if text[pair[0]] != text[pair[1]] and (is_key or header in names):
            return (
                f"The column {quote(header)} holds {listing(labels)}: choose one with "
                f"data.where.{header}, or fit each in a batch with group_by."
            )
    return "Remove one of them, or choose among the rows with data.where."
