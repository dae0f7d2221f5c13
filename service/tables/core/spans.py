"""A run of a table's rows, which is made a table of its own only if that is needed."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from service.tables.core.columns import BLANK, is_constant
from service.tables.core.table import Table


@dataclass(eq=False)
class Span:
    whole: Table
    first: int
    stop: int
    # What readers have worked out of these rows.
    memory: dict[Hashable, Hashable] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table) -> "Span":
        return cls(table, 0, len(table), table.cached("span", dict))

    def __len__(self) -> int:
        return self.stop - self.first

    @cached_property
    def table(self) -> Table:
        is_whole = len(self) == len(self.whole)
        return self.whole if is_whole else self.whole.part(self.first, self.stop)

    def cut(self, cells: np.ndarray) -> np.ndarray:
        """These rows of an array that has all the table's."""
        return cells[self.first : self.stop]

    def is_all_values(self, header: str) -> bool:
        """Whether the column's numbers or dates tell all that is written in these rows."""
        column = self.whole.columns[header]
        if column.values is None:
            return False
        written = column.written
        return written is None or not np.count_nonzero(self.cut(written.codes) != BLANK)

    def has_one_value(self, header: str) -> bool:
        """Whether all the column's cells in these rows are written alike."""
        column = self.whole.columns[header]
        parts = column.values, None if column.written is None else column.written.codes
        return all(is_constant(self.cut(cells)) for cells in parts if cells is not None)
