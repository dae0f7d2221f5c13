"""What a table means to a model: its roles settled, and its columns in the form that they need."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from service.schemas.data import Role, Selection
from service.schemas.notices import Notice
from service.tables.core.columns import Column
from service.tables.core.table import Table
from service.tables.meaning.account import account
from service.tables.meaning.evidence import Answer, answers_alike, noting
from service.tables.meaning.matching import with_time
from service.tables.meaning.roles import passed_over, settle_roles
from service.tables.selection.unstacking import unstack

# Bounds on what is remembered of earlier tables: their width, and how many alike in their headers.
_MOST_COLUMNS = 200
_MOST_PRECEDENTS = 8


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
    # All that the roles owe to the cells.
    evidence: Sequence[Answer] = ()

    def applied_to(self, table: Table) -> "Interpretation":
        """A copy for a table with the same headers and the same `evidence`, before conversions."""
        readings = {name: dict(reading) for name, reading in self.readings.items()}
        notices = {name: list(own) for name, own in self.notices.items()}
        return Interpretation(
            table,
            self.roles,
            dict(self.headers),
            readings,
            self.factors,
            notices,
            {},
            self.evidence,
        )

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
    found = _by_precedent(table, data, tuple(roles))
    if notice:
        found.notices.setdefault("", []).insert(0, (notice, None))
    return found


def _by_precedent(table: Table, data: Selection, roles: tuple[Role, ...]) -> Interpretation:
    """Settles the roles, unless that was done for a table which differs in nothing that counts."""
    precedents = []
    if len(table.columns) <= _MOST_COLUMNS:
        shape = tuple((header, column.kind) for header, column in table.columns.items())
        options = *data.roles.items(), *data.units, data.periods_per_year is None
        precedents = _precedents((shape, options, len(roles)))
    for own, earlier in precedents:
        if own == roles and answers_alike(table, earlier.evidence):
            return earlier.applied_to(table)
    with noting() as evidence:
        found = _settle(table, data, roles)
    found.evidence = evidence
    precedent = roles, found.applied_to(Table({}, np.empty(0)))
    precedents[:] = [precedent, *precedents[: _MOST_PRECEDENTS - 1]]
    return found


@lru_cache(maxsize=64)
def _precedents(kind: Hashable) -> list[tuple[tuple[Role, ...], Interpretation]]:
    """The roles that were sought in tables of this kind, and what was found, without the cells."""
    return []


def _settle(table: Table, data: Selection, roles: Sequence[Role]) -> Interpretation:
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
    for name, role in by_name.items():
        if name not in data.roles:
            is_read_later = role.kind == "number" and name in found.headers
            for doubt in passed_over(table, role, matches):
                found.tell(name if is_read_later else "", doubt)
    return found
