"""What a table means to a model: its roles settled, and its columns in the form that they need."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from service.schemas.data import Role, Selection
from service.schemas.notices import Notice
from service.tables.core.columns import Column
from service.tables.core.table import Table
from service.tables.meaning.account import account
from service.tables.meaning.matching import with_time
from service.tables.meaning.roles import passed_over, settle_roles
from service.tables.selection.unstacking import unstack


@dataclass(eq=False)
class Interpretation:
    """Worked out once for a table and a request's options, and then shared by every window."""

    table: Table
    roles: dict[str, Role]
    headers: dict[str, str]
    readings: dict[str, dict[str, Any]]
    # The columns of each role whose product stands for it.
    factors: dict[str, dict[str, str]]
    # Given when the role is read, or at once under "". With a mask, only if the window has a row.
    notices: dict[str, list[tuple[Notice, np.ndarray | None]]] = field(default_factory=dict)
    # The code and the detail with which reading a role is refused.
    refusals: dict[str, tuple[str, str]] = field(default_factory=dict)

    def tell(self, role: str, notice: Notice, rows: np.ndarray | None = None) -> None:
        self.notices.setdefault(role, []).append((notice, rows))

    def put(self, header: str, values: np.ndarray) -> None:
        """Gives a column other numbers. The table is then a new one, and remembers nothing."""
        column = self.table.columns.get(header)
        column = replace(column, values=values) if column else Column(values)
        self.table = Table({**self.table.columns, header: column}, self.table.rows)


def interpret(table: Table, data: Selection, roles: Sequence[Role]) -> Interpretation:
    """The roles' columns, in a table whose dates run down the rows."""
    table, notice = unstack(table, data, roles)
    equal_steps = data.periods_per_year is not None
    matches = settle_roles(table, roles, data.roles, equal_steps, data.units)
    by_name = with_time(roles)
    found = Interpretation(
        table,
        by_name,
        {name: m.headers[0] for name, m in matches.items() if m.headers and name in by_name},
        account(table, roles, matches),
        {name: match.factors for name, match in matches.items() if match.factors},
    )
    if notice:
        found.tell("", notice)
    for name, role in by_name.items():
        if name not in data.roles:
            is_read_later = role.kind == "number" and name in found.headers
            for doubt in passed_over(table, role, matches):
                found.tell(name if is_read_later else "", doubt)
    return found
