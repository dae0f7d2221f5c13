"""The groups of a batch or a backtest, which are runs of rows in one table."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

from service.schemas.campaigns import DividedRequest
from service.store.pieces import PlannedFit
from service.tables.core.table import ADDED_ROW, Table
from service.tables.selection.by_role import time_cells
from service.tables.selection.by_value import grouped


@dataclass
class Group:
    """Its table is cut only if it is asked for, since most groups are planned without it."""

    whole: Table
    # The fields of each of its fits that say whose it is.
    place: PlannedFit
    # The same for groups with the same moments, or None if only the table can tell.
    calendar: Hashable | None = None

    @cached_property
    def table(self) -> Table:
        return self.whole.part(*self.place["rows"]) if "rows" in self.place else self.whole


def divide(request: DividedRequest, table: Table) -> tuple[Table, Iterator[Group]]:
    """The table with each group's rows together, and the groups."""
    if request.group_by is None:
        return table, iter([Group(table, {"group": None})])
    table, runs = grouped(table, request.group_by)
    cells, added = time_cells(table, request.data), table.rows == ADDED_ROW

    def group(label: str, first: int, stop: int) -> Group:
        calendar = None
        if cells is not None:
            calendar = cells[first:stop].tobytes(), added[first:stop].tobytes()
        return Group(table, {"group": label, "rows": (first, stop)}, calendar)

    return table, (group(*run) for run in runs)
