"""The columns of a table that has no time, read by role."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from service.schemas.common import Unit
from service.schemas.data import Data, Role
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, Text
from service.tables.core.table import Table, fold, listing
from service.tables.meaning.roles import candidates, describe_column, find_roles
from service.tables.meaning.units import PER_DECIMAL, measure, settle_unit

_MATURITY_DATES = ("maturity_date", "matures")
_NO_TIME = {"date": None, "time": None}


@dataclass(frozen=True)
class Cells:
    """A role that has no column reads as blank."""

    table: Table
    data: Data
    roles: Mapping[str, Role]
    headers: Mapping[str, str]
    warnings: list[Notice] = field(default_factory=list)
    units: dict[str, Unit] = field(default_factory=dict)

    @classmethod
    def of(cls, table: Table, data: Data, roles: Sequence[Role]) -> Self:
        if (data.start, data.end, data.periods_per_year) != (None, None, None):
            raise ProblemError(
                "invalid_request",
                "A book has no clock: remove data.start, data.end and data.periods_per_year, and "
                "choose its rows with data.where.",
            )
        measured = [role.name for role in roles if role.quantity]
        if unknown := [name for name in data.units if name not in measured]:
            raise ProblemError(
                "unknown_role",
                f"data.units names {listing(unknown)}, but only {listing(measured)} take a unit.",
            )
        fits = candidates(table, roles, _NO_TIME)
        if fits.get("maturity") == []:
            roles = [
                replace(r, synonyms=_MATURITY_DATES) if r.name == "maturity" else r for r in roles
            ]
        # The ids are only repeated, so a doubt about them is no reason to refuse a book.
        unused = {"position": None} if len(fits.get("position", ())) > 1 else {}
        headers = find_roles(table, roles, {**_NO_TIME, **unused, **data.roles})
        return cls(table, data, {role.name: role for role in roles}, headers)

    def text(self, role: str) -> Text:
        if role not in self.headers:
            return Text(np.full(len(self.table), BLANK, np.int32), ())
        return self.table.text(self.headers[role])

    def blanks(self, role: str) -> np.ndarray:
        if self.roles[role].kind == "text":
            return self.text(role).codes == BLANK
        return self.table.columns[self.headers[role]].blanks()

    def choice(self, role: str, meanings: Mapping[str, int], default: int, rule: str) -> np.ndarray:
        """What each cell's word means, in any letter case."""
        text = self.text(role)
        values = text.spread([meanings.get(fold(label), BLANK) for label in text.labels], default)
        self.require(role, values != BLANK, rule)
        return values

    def numbers(self, role: str, low: float, high: float) -> np.ndarray:
        """The role's values, with NaN for a blank. A rate, a share or a spread is a decimal."""
        if role not in self.headers:
            return np.full(len(self.table), np.nan)
        column = self.table.columns[self.headers[role]]
        values = column.numbers()
        self.require(role, ~column.unreadable(values), "be a number")
        rule = f"lie between {low:g} and {high:g}"
        if self.roles[role].quantity:
            self.units[role] = self._unit(role, values)
            values = values / PER_DECIMAL[self.units[role]]
            rule += f" as a decimal (data.units.{role} can be percent or bp)"
        self.require(role, ~((values < low) | (values > high)), rule)
        return values

    def require(self, role: str, good: np.ndarray, rule: str) -> None:
        """Refuses the first row that is not `good`; `rule` ends `exposure must ...`."""
        if good.all():
            return
        position, header = int(good.argmin()), self.headers[role]
        cell = self.table.columns[header].cell(position)
        others = np.count_nonzero(~good) - 1
        raise ProblemError(
            "invalid_value" if cell else "missing_value",
            f"{describe_column(role, header)} must {rule}, but is {cell[:60] or 'blank'} "
            f"in {self.table.place(position, header)}"
            f"{f' and fails in {others:,} more' if others else ''}.",
        )

    def _unit(self, role: str, values: np.ndarray) -> Unit:
        sizes, given = measure(self.table, self.headers[role]), self.data.units.get(role)
        if role in ("recovery", "lgd"):
            if not (given or sizes.stated):
                return "decimal"
            if sizes.stated == "percent" and not given and 0 < sizes.largest <= 1:
                raise ProblemError(
                    "ambiguous_unit",
                    f"{describe_column(role, sizes.header)} says percent, but never passes "
                    f"{sizes.largest:g}. Set data.units.{role} to decimal or percent.",
                )
        unit, doubt = settle_unit(self.roles[role], sizes, given, values)
        self.warnings.extend([doubt] if doubt else [])
        return unit
