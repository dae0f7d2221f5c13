"""Applies `data.join` and `data.where`, and splits a table into a batch's groups."""

from collections.abc import Sequence

import numpy as np

from service.schemas.data import Data, Join, Where
from service.schemas.problems import ProblemError
from service.schemas.spelling import did_you_mean
from service.tables.core.columns import BLANK, show
from service.tables.core.table import ADDED_ROW, Table, fold, listing, quote
from service.tables.selection.joining import join


def narrow(table: Table, data: Data, joined: Sequence[Table] = ()) -> Table:
    """The table with the columns of `joined`, one table for each item of `data.join`, and only the
    rows that `data.where` keeps. With neither, it is the same object."""
    where = data.where
    for spec, other in zip(data.join, joined, strict=True):
        other = _where(other, spec.where, "data.join.where")
        try:
            table = join(table, other, spec, data.roles)
        except ProblemError:
            if not _conditions_on(other, where):
                raise
            table, where = _join_narrowed(table, other, spec, data, where)
    return _where(table, where, "data.where")


def grouped(table: Table, header: str) -> tuple[Table, list[tuple[str, int, int]]]:
    """The table with each label's rows together, and each label with their first and their stop.

    A group's rows keep the file's order. If they stand together already, the table is the same.
    """
    header = table.header(header, "group_by")
    text = table.text(header)
    codes = text.codes
    if len(codes) and codes[0] != BLANK and not np.count_nonzero(codes[1:] < codes[:-1]):
        bounds = codes.searchsorted(np.arange(len(text.labels) + 1, dtype=np.int32))
    else:
        # NumPy sorts 16-bit keys by radix, in linear time.
        keys = (codes + 1).astype(np.uint16 if len(text.labels) < 2**16 else np.int32)
        order, counts = np.argsort(keys, kind="stable"), np.bincount(keys, minlength=1)
        blank, *members = np.split(order, counts.cumsum()[:-1])
        if (own := blank[table.rows[blank] != ADDED_ROW]).size:
            raise ProblemError(
                "missing_value",
                f"The column {quote(header)} of group_by is blank in "
                f"{table.place(own[0], header)}. Fill it in, or choose the groups with data.where.",
            )
        if blank.size and members:
            # Any group may need the joined values that lie between the table's own rows.
            order = np.concatenate([part for rows in members for part in (rows, blank)])
        table, bounds = table.take(order), np.append(0, (counts[1:] + blank.size).cumsum())
    return table, list(zip(text.labels, bounds[:-1].tolist(), bounds[1:].tolist(), strict=True))


def _join_narrowed(
    table: Table, other: Table, spec: Join, data: Data, where: Where
) -> tuple[Table, Where]:
    """Joins after `where` has narrowed both tables. Gives the conditions that are left, too."""
    ours, theirs = _conditions_on(table, where), _conditions_on(other, where)
    table, other = _where(table, ours, "data.where"), _where(other, theirs, "data.where")
    both = [other.header(wanted, "data.where") for wanted in theirs if wanted in ours]
    if spec.columns is None and not spec.on:
        # A column that both have, such as a currency, has one value now and need not come twice.
        spare = [header for header in both if len(other.text(header).labels) == 1]
        other = Table({h: c for h, c in other.columns.items() if h not in spare}, other.rows)
    rest = {wanted: values for wanted, values in where.items() if wanted not in theirs | ours}
    return join(table, other, spec, data.roles), rest


def _conditions_on(table: Table, where: Where) -> Where:
    headers = set(map(fold, table.columns))
    return {wanted: values for wanted, values in where.items() if fold(wanted) in headers}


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
    """A value matches in any letter case. 7 and `007` match each other, unless both are there.

    A row that a join added between the table's own stays, unless its cell tells another name.
    """
    text, is_dated = table.text(header), table.columns[header].kind == "date"
    codes = {fold(label): code for code, label in enumerate(text.labels)} | {"": BLANK}
    unpadded = {label.lstrip("0"): code for label, code in codes.items() if label.isdigit()}
    chosen = np.zeros(len(text.labels) + 1, bool)
    for value in values:
        label = value if isinstance(value, str) else show(value)
        code = codes.get(fold(label), unpadded.get(label.lstrip("0")) if label else None)
        if code is None and is_dated and label.isdigit():
            # A join turns a column of years into their last days.
            code = codes.get(f"{label}-12-31")
        if code is None:
            raise ProblemError(
                "no_rows",
                f"{field} asks for {quote(label)} in the column {quote(header)}, and no row "
                f"has it. The column holds {listing(text.labels)}."
                f"{did_you_mean(label, text.labels)}",
            )
        chosen[code] = True
    return chosen[text.codes] | (((text.codes == BLANK) | is_dated) & (table.rows == ADDED_ROW))
