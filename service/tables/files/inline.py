"""Makes a table of columns that come as lists or arrays, and not in a file."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, Column, Text
from service.tables.core.table import Table, quote
from service.tables.files.cells.shapes import commonest_kind, shape

SAMPLE_LABELS = 20
ISO_DATE = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
ISO_DATES = re.compile(f"{ISO_DATE.pattern}(?:,{ISO_DATE.pattern})*+")


def from_columns(columns: Mapping[str, Any]) -> Table:
    """The table of inline JSON lists, or of a handler's arrays of numbers, dates or text."""
    lengths = {header: len(cells) for header, cells in columns.items()}
    longest = max(lengths, key=lengths.__getitem__, default="")
    if not lengths.get(longest):
        raise ProblemError("no_rows", "data.columns holds no rows.")
    for header, length in lengths.items():
        if length != lengths[longest]:
            raise ProblemError(
                "ragged_columns",
                f"In data.columns, {quote(longest)} has {lengths[longest]} values and "
                f"{quote(header)} has {length}. Make them equal, with null for a blank.",
            )
    rows = np.arange(1, lengths[longest] + 1, dtype=np.int32)
    typed = {header: _plain_column(cells) for header, cells in columns.items()}
    if written := {header: columns[header] for header in typed if typed[header] is None}:
        # Arrow is slow to import, and most requests and all simulations do without it.
        from service.tables.files.cells.kinds import read_inline

        typed |= read_inline(written, rows)
    return Table({header: column for header, column in typed.items() if column}, rows)


def _plain_column(cells: Any) -> Column | None:
    """Numbers, ISO dates or words. None if the cells are to be read as a file's would be."""
    if isinstance(cells, np.ndarray):
        if cells.dtype.kind == "M":
            return Column(cells.astype(DAY))
        if cells.dtype.kind in "fiub":
            return Column(np.ma.filled(cells.astype(float), np.nan))
        cells = cells.tolist()
    # Dates without a blank are the commonest text, and can be read all at once.
    with suppress(TypeError, ValueError):
        if ISO_DATE.fullmatch(cells[0]) and ISO_DATES.fullmatch(",".join(cells)):
            return Column(np.array(cells, DAY))
    kinds = set(map(type, cells)) - {type(None)}
    strings = [issubclass(kind, str) for kind in kinds]
    if not any(strings):
        return Column(np.array(cells, float))
    if not all(strings):
        return None
    text = Text.of([cell and cell.strip() for cell in cells])
    if all(map(ISO_DATE.fullmatch, text.labels)) and text.labels:
        with suppress(ValueError):
            return Column(text.spread(np.array(text.labels, DAY), np.datetime64("NaT", "D")))
    sample = text.labels[:: len(text.labels) // SAMPLE_LABELS + 1]
    return Column(None, text) if commonest_kind(map(shape, sample)) == "text" else None
