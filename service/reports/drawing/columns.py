"""A result's table as the arrays that a chart draws."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.schemas.charts import Series
from service.schemas.results import TableColumns

Values = NDArray[np.float64]
Index = NDArray[np.intp]
_COMPANIONS = ("_lower", "_upper", "_error")
# Beyond this, the arithmetic of an axis may overflow.
_LARGEST = 1e150


class OffTheScaleError(Exception):
    """A column is too large or too small to draw. The message takes the chart's place."""


class NothingToDrawError(Exception):
    """The table lacks a column that the chart needs, or holds no value in it."""


@dataclass(frozen=True)
class Rows:
    """Some rows of a table, or all of them."""

    table: TableColumns
    index: Index | None = None

    def has(self, column: str) -> bool:
        return column in self.table

    def cells(self, column: str) -> list[Any]:
        if not self.table.get(column):
            raise NothingToDrawError
        cells = self.table[column]
        return cells if self.index is None else [cells[row] for row in self.index.tolist()]

    def numbers(self, column: str) -> Values:
        """A column of numbers, with NaN for a blank."""
        values = np.array(self.cells(column), dtype=float)
        if (np.abs(values) > _LARGEST).any():
            raise OffTheScaleError(f"Column {column} holds values too large to draw.")
        return values

    def filled(self, column: str) -> Values:
        """A column of numbers, of which at least one is not blank."""
        values = self.numbers(column)
        if np.isnan(values).all():
            raise NothingToDrawError
        return values

    def is_text(self, column: str) -> bool:
        return any(isinstance(cell, str) for cell in self.cells(column))

    def band(self, column: str) -> tuple[Values, Values] | None:
        """The lower and upper ends of a column's interval, if the table gives any."""
        if not (self.has(f"{column}_lower") and self.has(f"{column}_upper")):
            return None
        lower, upper = self.numbers(f"{column}_lower"), self.numbers(f"{column}_upper")
        return (lower, upper) if (upper > lower).any() else None

    def nearest(self, column: str, wanted: float) -> tuple["Rows", float]:
        """The rows whose column is nearest to `wanted`, and what it holds there."""
        values = self.filled(column)
        found = float(values[np.nanargmin(np.abs(values - wanted))])
        return self.holding(column, found), found

    def holding(self, column: str, wanted: float | str) -> "Rows":
        """The rows whose column holds just this."""
        kept = np.flatnonzero([cell == wanted for cell in self.cells(column)])
        if not kept.size:
            raise NothingToDrawError
        return Rows(self.table, kept if self.index is None else self.index[kept])

    def groups(self, column: str) -> dict[Any, Index]:
        """The positions of each of a column's values, in order of first appearance."""
        positions: dict[Any, list[int]] = {}
        for position, cell in enumerate(self.cells(column)):
            positions.setdefault(cell, []).append(position)
        return {cell: np.array(found) for cell, found in positions.items()}

    def matching(self, declared: Iterable[Series]) -> list[Series]:
        """The series that hold a value, with each `*` replaced by what it matches."""
        found = []
        for series in declared:
            pattern = re.compile("(.+)".join(map(re.escape, series.column.split("*"))), re.DOTALL)
            for column in self.table:
                match = pattern.fullmatch(column)
                if not match or all(cell is None for cell in self.cells(column)):
                    continue
                if not match.groups():
                    found.append(series)
                elif not match[1].endswith(_COMPANIONS):
                    label = series.label.replace("*", match[1])
                    found.append(replace(series, column=column, label=label))
        if not found:
            raise NothingToDrawError
        return found
