"""Rows of a table in time order, read by role. `by_role` shows how a model uses them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from service.schemas.common import Unit
from service.schemas.data import Role, Selection
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, Index, Text, show
from service.tables.core.table import Table, describe_column, listing, quote
from service.tables.meaning.names import name_doubts
from service.tables.meaning.roles import missing_role
from service.tables.meaning.units import PER_DECIMAL, settle_unit, sizes_of
from service.tables.selection.cells import unreadable_number
from service.tables.selection.clock import USUAL_WEEK, Clock, read_clock
from service.tables.selection.filling import Fill, fill_by_name
from service.tables.selection.repeats import advice_on_repeat
from service.tables.selection.scrutiny import Scrutiny
from service.tables.selection.timeline import Timeline

# A wide table could give the same doubt for thousands of columns.
MAX_DOUBTS_OF_A_KIND = 5


@dataclass(frozen=True, eq=False)
class Sample:
    """Rows, oldest first. Every array has one entry per row, and is the caller's to change."""

    table: Table
    data: Selection
    roles: Mapping[str, Role]
    # The header of each role that was found.
    headers: Mapping[str, str]
    timeline: Timeline
    events: bool
    # The rows' positions in `table`.
    positions: np.ndarray
    scrutiny: Scrutiny
    # Shared with the samples made from this one, and added to as columns are read.
    warnings: list[Notice] = field(default_factory=list)
    units: dict[str, Unit] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.positions)

    def has(self, role: str) -> bool:
        """Whether a column was found for the role."""
        return role in self.headers

    def header(self, role: str) -> str:
        """The role's header. A role with no column is refused."""
        if role not in self.headers:
            raise missing_role(self.table, self.roles[role])
        return self.headers[role]

    def keep(self, rows: Index) -> "Sample":
        """The rows under a mask or slice. Whoever leaves rows out tells the user so."""
        return replace(self, positions=self.positions[rows])

    def whole(self) -> "Sample":
        """Every row, those before `start` and after `end` too."""
        return replace(self, positions=self.timeline.order)

    @cached_property
    def moments(self) -> np.ndarray:
        """Each row's date, or its time in years."""
        return self.timeline.by_row[self.positions]

    @cached_property
    def grid(self) -> np.ndarray:
        """The distinct moments."""
        return self.moments[self._starts]

    @property
    def grid_index(self) -> np.ndarray:
        """Each row's place in `grid`."""
        return np.cumsum(self._starts) - 1

    @property
    def steps(self) -> np.ndarray:
        """The years, by the clock, from each moment of `grid` to the next."""
        return self._clock.steps

    @property
    def years(self) -> np.ndarray:
        """Each row's years since the first, by the clock."""
        years = np.zeros(len(self.steps) + 1)
        np.add.accumulate(self.steps, out=years[1:])
        return years if len(years) == len(self) else years[self.grid_index]

    def time_column(self) -> dict[str, np.ndarray]:
        """The first column of a result's table: `grid`, under `date` or `time`."""
        return {self.timeline.role: self.grid}

    def numbers(self, role: str) -> np.ndarray:
        """The role's values, with NaN for a blank. A rate, volatility or spread is a decimal."""
        return self.column(self.header(role), role)

    def column(self, header: str, role: str) -> np.ndarray:
        """The numbers under any header, with a unit settled as for `role`."""
        return self._in_decimals(self._read(header, role, self.positions), header, role)

    def filled(self, role: str, method: Fill) -> np.ndarray:
        """As `numbers`, with blanks filled from the whole table, name by name (see `fill`)."""
        header, names = self.header(role), self.headers.get("name")

        def compute() -> np.ndarray:
            values = self._read(header, role, slice(None))
            codes = self.table.text(names).codes if names else np.zeros(len(values), np.int32)
            return fill_by_name(codes, self.timeline.by_row, values, method)

        key = ("filled", header, names, self.timeline, method)
        return self._in_decimals(self.table.cached(key, compute), header, role)

    def text(self, role: str) -> Text:
        """The role's cells as codes into the labels that these rows use, in the file's order."""
        return self.table.text(self.header(role)).take(self.positions).compact()

    def place(self, index: int, role: str) -> str:
        """Where the user finds the role's cell in the row at `index`: `row 12 (2008-03-31)`."""
        return self._place(self.positions[index], self.headers.get(role, role))

    def require(self, role: str, good: np.ndarray, rule: str) -> None:
        """Refuses the first row that is not `good`; `rule` ends `equity must ...`.

        A comparison with NaN is false, so `values > 0` refuses a blank too.
        """
        if np.count_nonzero(good) == good.size:
            return
        index, header = int(good.argmin()), self.headers.get(role, role)
        cell = self.table.columns[header].cell(self.positions[index])
        others = len(good) - np.count_nonzero(good) - 1
        blank = f" If it stands for a blank, list it in data.missing.{role}."
        is_code = role in self.roles and (cell == "0" or cell.startswith("-99"))
        raise ProblemError(
            "invalid_value" if cell else "missing_value",
            f"{describe_column(role, header)} must {rule}, but is {cell[:60] or 'blank'} in "
            f"{self.place(index, role)}{f' and fails in {others:,} more' if others else ''}. "
            "Correct the data, or leave it out with data.start, data.end or data.where."
            f"{blank if is_code else ''}",
        )

    def require_dates(self, count: int, purpose: str = "This") -> None:
        """Refuses fewer than `count` distinct moments."""
        if len(self.grid) < count:
            raise ProblemError(
                "too_few_rows",
                f"{purpose} needs at least {count} {self.timeline.role}s, and the selected data "
                f"has {len(self.grid)}. Send more rows, or widen data.start and data.end.",
            )

    def require_one_series(self) -> None:
        """Refuses a date that comes twice, and points to `where` if several names are the cause."""
        if len(self.grid) == len(self):
            return self._warn_of_names()
        second = int(self._starts.argmin())
        pair = self.positions[second - 1 : second + 1]
        raise self.duplicate(
            pair, "", advice_on_repeat(self.table, self.positions, pair, self.headers)
        )

    def names(self) -> Text:
        """The role `name`, refused where it is blank."""
        names = self.text("name")
        self.require("name", names.codes != BLANK, "be given")
        key = ("name doubts", self.header("name"), "name" in self.data.roles)
        for doubt in self.table.cached(key, lambda: name_doubts(self.table, *key[1:])):
            self.warn(doubt.code, doubt.message)
        return names

    def duplicate(self, pair: np.ndarray, whose: str, advice: str) -> ProblemError:
        """The refusal of two positions of the table that share a moment."""
        first, second = sorted(self.table.rows[pair])
        return ProblemError(
            "duplicate_dates",
            f"The {self.timeline.role} {show(self.timeline.by_row[pair[0]])} comes twice{whose}, "
            f"in rows {first} and {second}. {advice}",
        )

    def warn(self, code: str, message: str) -> None:
        """Adds a warning, once."""
        if (notice := Notice(code=code, message=message)) not in self.warnings:
            self.warnings.append(notice)

    @property
    def settings(self) -> dict[str, Any]:
        """The roles, units and clock that were applied. Take it after the last column is read."""
        readings = self.scrutiny.found.readings
        for role, unit in self.data.units.items():
            if role in readings:
                given = {"unit": unit, "unit_reason": "data.units gives it."}
                readings = readings | {role: readings[role] | given}
        return {
            "roles": dict(self.headers),
            "units": dict(self.units),
            "clock": self._clock.name,
            "readings": list(readings.values()),
        }

    @cached_property
    def _starts(self) -> np.ndarray:
        starts = np.ones(len(self), bool)
        starts[1:] = self.moments[1:] != self.moments[:-1]
        return starts

    @cached_property
    def _clock(self) -> Clock:
        clock = read_clock(self.grid, self.data.periods_per_year, self.events)
        if clock.week not in (None, USUAL_WEEK):
            self.warn(
                "market_week",
                f"The dates of {quote(self.timeline.header or '')} run from {clock.week}, and the "
                "clock counts those days. If they are local midnights stamped in UTC, each is a "
                "day early: upload the file with time_zone set.",
            )
        return clock

    def _place(self, position: int, header: str) -> str:
        place = self.table.place(position, header)
        if self.timeline.header is None:
            return place
        return f"{place} ({show(self.timeline.by_row[position])})"

    def _read(self, header: str, role: str, needed: Index) -> np.ndarray:
        """The table's whole column, refused if one of the `needed` cells is unreadable."""
        column = self.table.columns[header]
        if column.kind == "number" and column.written is None:
            return column.numbers()
        values = self.table.cached(("numbers", header), column.numbers)
        unreadable = self.table.cached(("unreadable", header), lambda: column.unreadable(values))
        if unreadable[needed].any():
            position = np.arange(len(values))[needed][unreadable[needed].argmax()]
            place = self._place(position, header)
            raise unreadable_number(self.table, header, role, position, place)
        return values

    def _in_decimals(self, whole: np.ndarray, header: str, role: str) -> np.ndarray:
        values = whole[self.positions]
        unit: Unit = "decimal"
        sizes = None
        if self.roles[role].quantity:
            sizes = sizes_of(self.table, header)
            unit, doubt = settle_unit(self.roles[role], sizes, self.data.units.get(role), values)
            if doubt:
                self.warn(doubt.code, doubt.message)
            self.units[role if header == self.headers.get(role) else header] = unit
        if header not in self.scrutiny.checked:
            for doubt in self.scrutiny.check(header, role, sizes, unit):
                if sum(given.code == doubt.code for given in self.warnings) < MAX_DOUBTS_OF_A_KIND:
                    self.warn(doubt.code, doubt.message)
        return values if unit == "decimal" else values / PER_DECIMAL[unit]

    def _warn_of_names(self) -> None:
        header = self.headers.get("name")
        if header and len(self.table.text(header).labels) > 1:
            labels = self.text("name").labels
            if len(labels) > 1:
                self.warn(
                    "several_names",
                    f"The column {quote(header)} holds {listing(labels)}, and their rows were "
                    f"taken as one series. To fit one of them, set data.where.{header}.",
                )
