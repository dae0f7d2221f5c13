"""Reads a column as numbers, and refuses a cell that is none."""

import numpy as np

from service.schemas.problems import ProblemError
from service.tables.core.table import Table, describe_column, quote


def read_numbers(table: Table, header: str, role: str) -> np.ndarray:
    """A whole column's numbers, refused if any cell is unreadable."""
    column = table.columns[header]
    values = column.numbers()
    if (unreadable := column.unreadable(values)).any():
        position = int(unreadable.argmax())
        raise unreadable_number(table, header, role, position, table.place(position, header))
    return values


def unreadable_number(
    table: Table, header: str, role: str, position: int, place: str
) -> ProblemError:
    """The refusal of a cell that is no number."""
    return ProblemError(
        "unreadable_cell",
        f"{describe_column(role, header)} holds {quote(table.columns[header].cell(position))} in "
        f"{place}, which cannot be read as one of its numbers. Correct the cell, or empty it.",
    )
