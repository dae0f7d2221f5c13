"""Gives the doubts about a window's columns. No row after the window is looked at."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from service.schemas.common import Unit
from service.schemas.data import Role, Selection
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, show
from service.tables.core.table import Table, describe_column, quote
from service.tables.meaning import doubts
from service.tables.meaning.units import PER_DECIMAL, Sizes
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.filling import fill_by_name
from service.tables.selection.interpretation import Interpretation
from service.tables.selection.timeline import Timeline

# Yearly accounts are this old just before the next come out.
OLDEST_YEARS = 1.5


@dataclass(frozen=True, eq=False)
class Scrutiny:
    """Checks each column once, when a model first reads it."""

    found: Interpretation
    data: Selection
    timeline: Timeline
    # The window's positions in the table, oldest first.
    window: np.ndarray
    checked: set[str] = field(default_factory=set)

    def notices(self, role: str) -> Iterator[Notice]:
        """What was noted of the role for the whole table."""
        if role in self.found.refusals:
            raise ProblemError(*self.found.refusals[role])
        for notice, rows in self.found.notices.get(role, ()):
            if rows is None or rows[self.window].any():
                yield notice

    def check(self, header: str, name: str, sizes: Sizes | None, unit: Unit) -> list[Notice]:
        """The doubts about a column that is read as the role `name`, in `unit`."""
        self.checked.add(header)
        assumed = sizes is not None and not sizes.stated and name not in self.data.units
        key = ("notable", header, name, unit)
        notable = self.found.table.cached(key, lambda: self._notable(header, name, unit, assumed))
        if notable is None or not np.count_nonzero(notable[self.window]):
            return []
        return [*self.notices(name), *self._doubts(header, name, unit, assumed)]

    def _notable(self, header: str, name: str, unit: Unit, assumed: bool) -> np.ndarray | None:
        """The rows of which a window must hold one to draw any doubt, or None if there are none."""
        found, role = self.found, self.found.roles[name]
        always = name in found.notices or name in found.refusals or self._has_codes(header, name)
        always |= role.quantity == "volatility" or (assumed and unit == "bp")
        notable = np.zeros(len(found.table), bool)
        if _is_carried(role):
            joined = found.table.columns[header].joined_rows
            always |= joined is not None and bool(np.bincount(joined)[1:].max(initial=0) > 1)
            always |= self._dates_beside(header) is not None
            if np.count_nonzero(np.isnan(found.table.columns[header].numbers())):
                notable |= self._ages(header) > OLDEST_YEARS
        if role.quantity == "rate":
            whole = replace(self, window=self.timeline.order)
            series = whole._series(header, name, PER_DECIMAL[unit])
            notable[series.rows] |= doubts.notable_rates(series)
        return notable | always if always or np.count_nonzero(notable) else None

    def _doubts(self, header: str, name: str, unit: Unit, assumed: bool) -> Iterator[Notice]:
        role, data = self.found.roles[name], self.data
        if _is_carried(role):
            yield from self._staleness(header, name)
        if name not in data.missing and self._has_codes(header, name):
            yield from doubts.code_doubts(self._series(header, name))
        if not role.quantity:
            return
        series = self._series(header, name, PER_DECIMAL[unit])
        if not series.values.size:
            return
        if role.quantity == "rate":
            yield from doubts.rate_doubts(series, assumed, name not in data.time_units)
        elif role.quantity == "spread" and assumed and unit == "bp":
            yield from doubts.spread_doubts(series)
        elif role.quantity == "volatility" and name not in data.time_units:
            traded = (r for r in self.found.headers if self.found.roles[r].traded)
            beside = next((self._series(self.found.headers[r], r) for r in traded), None)
            yield from doubts.volatility_doubts(series, beside)

    def _has_codes(self, header: str, name: str) -> bool:
        def compute() -> bool:
            values = self.found.table.columns[header].numbers()
            if self.found.roles[name].holds == "level" and (values == 0).any():
                return True
            suspects = values[(values < -60) | (values >= 9999)]
            return bool(suspects.size and np.isin(suspects, doubts.CODES).any())

        return self.found.table.cached(("coded", header, name), compute)

    def _series(self, header: str, name: str, per_decimal: float = 1.0) -> doubts.Series:
        table, rows = self.found.table, self.window
        values = table.cached(("numbers", header), table.columns[header].numbers)[rows]
        if np.count_nonzero(blank := np.isnan(values)):
            rows, values = rows[~blank], values[~blank]
        follows = np.ones(max(len(rows) - 1, 0), bool)
        if (names := self.found.headers.get("name")) and len(table.text(names).labels) > 1:
            codes = table.text(names).codes[rows]
            order = np.argsort(codes, kind="stable")
            rows, values, follows = rows[order], values[order], np.diff(codes[order]) == 0
        role, moments = self.found.roles[name], self.timeline.by_row[rows]
        return doubts.Series(role, header, rows, values / per_decimal, moments, follows)

    def _staleness(self, header: str, name: str) -> Iterator[Notice]:
        table, subject = self.found.table, describe_column(name, header)
        ages = self._ages(header)[self.window]
        if (age := ages.max()) > OLDEST_YEARS:
            moment = self.timeline.by_row[self.window[ages.argmax()]]
            message = (
                f"{subject} has no recent value: at {show(moment)} the last is {age:.1f} years "
                "old. Send later values, in the file or with data.join, or stop earlier with "
                "data.end."
            )
            yield Notice(code="old_values", message=message)
        joined = table.columns[header].joined_rows
        if joined is not None and len(self.window) > 1:
            rows = joined[self.window]
            twins = self.window[rows == rows[-1]]
            if rows[-1] and np.ptp(self.timeline.by_row[twins]).astype(float) > 0:
                message = (
                    f"{subject} was joined with no date, so one value holds on every date. If the "
                    "joined dataset has dates, name them in data.join.on."
                )
                yield Notice(code="undated_values", message=message)
        if dates := self._dates_beside(header):
            message = (
                f"The column {quote(header)} seems to have its own dates, in {quote(dates)}, but "
                f"each value was taken at its row's {quote(self.timeline.header or '')}. Upload "
                "those two columns as a dataset of their own, and add it with data.join."
            )
            yield Notice(code="own_dates", message=message)

    def _ages(self, header: str) -> np.ndarray:
        table, names = self.found.table, self.found.headers.get("name")
        return table.cached(("ages", header), lambda: _ages(table, header, names, self.timeline))

    def _dates_beside(self, header: str) -> str | None:
        table = self.found.table
        return table.cached(("beside", header), lambda: _own_dates(table, header, self.timeline))


def _is_carried(role: Role) -> bool:
    """Whether the role's blanks are filled from its earlier values."""
    return (role.holds == "money" and not role.traded) or role.quantity == "rate"


def _ages(table: Table, header: str, names: str | None, line: Timeline) -> np.ndarray:
    """Each row's years since its name's last value."""
    blank, moments = np.isnan(table.columns[header].numbers()), line.by_row
    codes = table.text(names).codes if names else np.zeros(len(table), np.int32)
    years = moments.astype(float) / (DAYS_PER_YEAR if moments.dtype == DAY else 1)
    known = fill_by_name(codes, moments, np.where(blank, np.nan, years), "previous")
    return np.nan_to_num(years - known)


def _own_dates(table: Table, header: str, line: Timeline) -> str | None:
    """The dates of a second table that was pasted beside the first, and keeps its own pace."""
    moments = line.by_row
    dated = [h for h, c in table.columns.items() if c.kind == "date" and h != line.header]
    if not dated:
        return None
    filled = ~table.columns[header].blanks()
    count = np.count_nonzero(filled)
    if moments.dtype != DAY or count < 2 or not filled[:count].all():
        return None
    for other in dated:
        if np.array_equal(~(column := table.columns[other]).blanks(), filled):
            own, ours = column.dates()[:count], moments[:count]
            steps = np.diff(own).astype(int)
            drift = np.ptp(own - ours).astype(int)
            if ((steps > 0).all() or (steps < 0).all()) and 2 * drift > np.abs(steps).sum():
                return other
    return None
