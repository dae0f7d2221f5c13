"""Applies `data.join` and `data.where`, and splits a table into a batch's groups."""

from collections.abc import Iterator, Sequence

import numpy as np

from service.schemas.data import Data, Where
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, show
from service.tables.core.table import ADDED_ROW, Table, fold, listing, quote
from service.tables.selection.joining import join


def narrow(table: Table, data: Data, joined: Sequence[Table] = ()) -> Table:
    """The table with the columns of `joined`, one table for each item of `data.join`, and only the
    rows that `data.where` keeps. With neither, it is the same object."""
    for spec, other in zip(data.join, joined, strict=True):
        table = join(table, _where(other, spec.where, "data.join.where"), spec, data.roles)
    return _where(table, data.where, "data.where")


def groups(table: Table, header: str) -> Iterator[tuple[str, Table]]:
    """Each label of a column with its rows, in the file's order. A blank is refused at the call."""
    header = table.header(header, "group_by")
    text = table.text(header)
    blank, *members = np.split(
        np.argsort(text.codes, kind="stable"), np.cumsum(np.bincount(text.codes + 1))[:-1]
    )
    if (own := blank[table.rows[blank] != ADDED_ROW]).size:
        raise ProblemError(
            "missing_value",
            f"The column {quote(header)} of group_by is blank in {table.place(own[0], header)}. "
            "Fill it in, or choose the groups with data.where.",
        )
    # Any group may need the joined values that lie between the table's own rows.
    pairs = zip(text.labels, members, strict=True)
    return ((label, table.take(np.append(rows, blank))) for label, rows in pairs)


def _where(table: Table, where: Where, field: str) -> Table:
    if not where:
        return table
    kept = np.ones(len(table), bool)
    for wanted, values in where.items():
        header = table.header(wanted, field)
        kept &= _matches(table, header, values if isinstance(values, list) else [values], field)
    if not kept[table.rows != ADDED_ROW].any():
        raise ProblemError("no_rows", f"No row meets every condition of {field}.")
    return table.take(np.flatnonzero(kept))


def _matches(table: Table, header: str, values: Sequence[str | float], field: str) -> np.ndarray:
    """A value matches in any letter case. The number 7 matches `007`, unless a cell is `7`."""
    text = table.text(header)
    codes = {fold(label): code for code, label in enumerate(text.labels)} | {"": BLANK}
    unpadded = {label.lstrip("0"): code for label, code in codes.items() if label.isdigit()}
    chosen = np.zeros(len(text.labels) + 1, bool)
    for value in values:
        label = value if isinstance(value, str) else show(value)
        code = codes.get(fold(label), None if isinstance(value, str) else unpadded.get(label))
        if code is None:
            raise ProblemError(
                "no_rows",
                f"{field} asks for {quote(label)} in the column {quote(header)}, and no row "
                f"has it. The column holds {listing(text.labels)}.",
            )
        chosen[code] = True
    return chosen[text.codes] | ((text.codes == BLANK) & (table.rows == ADDED_ROW))
