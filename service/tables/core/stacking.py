"""Puts tables one under the other, as an appended dataset is stored."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from service.tables.core.columns import BLANK, Column, ColumnKind, Text
from service.tables.core.table import Table


def assemble(parts: Iterable[tuple[Table, Sequence[int]]]) -> Table:
    """Each part's first rows take the places that it lists, and its other rows go at the end."""
    tables, replaced = zip(*parts, strict=True)
    if len(tables) == 1:
        return tables[0]
    whole = stack(tables)
    if not any(replaced):
        return whole
    order, length, start = np.empty(len(whole), int), 0, 0
    for table, places in zip(tables, replaced, strict=True):
        own = np.arange(start, start := start + len(table))
        order[list(places)] = own[: len(places)]
        order[length : (length := length + len(own) - len(places))] = own[len(places) :]
    return whole.take(order[:length])


def stack(tables: Sequence[Table]) -> Table:
    """Tables with the same headers. A column is of the kind of its first part with a value."""
    columns = {h: _stack([table.columns[h] for table in tables]) for h in tables[0].columns}
    return Table(columns, np.concatenate([table.rows for table in tables]))


def _stack(parts: Sequence[Column]) -> Column:
    first = next((part for part in parts if not part.blanks().all()), parts[0])
    parts = [_as_kind(part, first.kind) for part in parts]
    values = (
        None
        if first.values is None
        else np.concatenate([p.values for p in parts if p.values is not None])
    )
    known: dict[str, int] = {}
    codes = [
        np.full(len(part.blanks()), BLANK, np.int32)
        if part.written is None
        else part.written.spread(
            [known.setdefault(label, len(known)) for label in part.written.labels], np.int32(BLANK)
        )
        for part in parts
    ]
    written = Text(np.concatenate(codes), tuple(known)) if known or values is None else None
    return replace(first, values=values, written=written)


def _as_kind(column: Column, kind: ColumnKind) -> Column:
    """Cells that are not of the kind stay as they were written, and so count as unreadable."""
    if column.kind == kind:
        return column
    text = column.text()
    if kind == "text":
        return Column(None, text)
    values = column.numbers() if kind == "number" else column.dates()
    return Column(
        values, Text(np.where(np.isnan(values), text.codes, BLANK), text.labels).compact()
    )
