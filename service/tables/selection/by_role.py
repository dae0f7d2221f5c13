"""What a model's `prepare` is built from: roles found, rows in time order, and the window.

A single series:

    sample = select(table, request.data, ROLES)       # the rows from `start` to `end`
    sample.require_one_series()
    sample.require_dates(10, "A calibration")
    equity = sample.numbers("equity")                  # NaN for a blank
    sample.require("equity", equity > 0, "be positive")
    debt = sample.filled("debt", "linear")             # filled before the cut
    rate = sample.numbers("rate") if sample.has("rate") else request.rate    # a decimal
    three_years = sample.column(table.header("3Y", "maturities"), "spread")  # any other column
    return MyInputs(equity=equity, steps=sample.steps, time_column=sample.time_column(),
                    warnings=sample.warnings, settings=sample.settings)

`sample.keep(mask)` leaves rows out, and its clock then steps over the gaps; say so with
`sample.warn`. `sample.whole()` has the rows outside the window too. What is costly and the same for
every window of a batch can be kept with `table.cached(key, compute)`. List `NAME` among the roles
even for a single series, so that one firm's blanks are never filled from another's.

A panel, on the dates `sample.grid` with `sample.steps` between them (see `panels`):

    names, values = panel(sample, "value")             # long or wide; [date, name], NaN holes
    layout = long_panel(sample)                        # long, with several roles
    equity = layout.matrix(sample.numbers("equity"))

Events, whose window may hold no row, and whose clock counts days/365.25:

    history = select(table, request.data, ROLES, events=True).whole()
    ratings, names = history.text("rating"), history.names()     # codes and labels
    until = history.timeline.moment(request.until, "until")      # as `history.moments` are

A `Role` declares what its column can hold. The column is converted and checked by that, and reading
it adds any doubt to `sample.warnings`. `sample.table` is the table after those conversions.

Rows of one date keep the file's order, or its reverse where the file runs newest first.
"""

from collections.abc import Sequence

import numpy as np

from service.schemas.data import Role, Selection
from service.schemas.problems import ProblemError
from service.tables.core.table import ADDED_ROW, Table
from service.tables.selection.conversions import convert
from service.tables.selection.interpretation import Interpretation, interpret
from service.tables.selection.odd_dates import date_doubts, without_closed_days
from service.tables.selection.sample import Sample
from service.tables.selection.scrutiny import Scrutiny
from service.tables.selection.timeline import YEARS_SLACK, calendar, no_time, row_moments, timeline
from service.tables.selection.unstacking import dates_across

_TIME_ROLES = ("date", "time")


def select(table: Table, data: Selection, roles: Sequence[Role], *, events: bool = False) -> Sample:
    """The rows from `data.start` to `data.end`. The roles `date` and `time` are always sought."""
    found = _interpreted(table, data, roles)
    table, headers = found.table, found.headers
    if not all(data.roles.values()):
        data = data.model_copy(update={"roles": {r: h for r, h in data.roles.items() if h}})
    if events:
        _check_events(table, data, "date" in headers or "time" in headers)
    line = timeline(table, headers, data.periods_per_year)
    positions = line.order[line.window(data.start, data.end)]
    if not positions.size and not events:
        raise line.empty_window()
    warnings = list(date_doubts(table, line, data, positions))
    if not events and line.role == "date" and data.periods_per_year is None:
        positions = without_closed_days(found, line, positions, warnings)
    scrutiny = Scrutiny(found, data, line, positions)
    warnings += scrutiny.notices("")
    return Sample(table, data, found.roles, headers, line, events, positions, scrutiny, warnings)


def moments(table: Table, selection: Selection) -> np.ndarray:
    """The sorted distinct dates, or years, from `start` to `end`."""
    found = _time_roles(table, selection)
    line = calendar(found.table, found.headers, selection.periods_per_year)
    return line.moments[line.window(selection.start, selection.end)]


def names_and_moments(
    table: Table, data: Selection, roles: Sequence[Role]
) -> tuple[Sequence[str], np.ndarray]:
    """The names that have a row from `start` to `end`, and the `moments`. No row is sorted."""
    found = _interpreted(table, data, roles)
    table, headers = found.table, found.headers
    line = calendar(table, headers, data.periods_per_year)
    inside = line.moments[line.window(data.start, data.end)]
    if not inside.size:
        raise line.empty_window()
    if "name" not in headers:
        return (), inside
    names, kept = table.text(headers["name"]), table.rows != ADDED_ROW
    if len(inside) < len(line.by_row):
        by_row = row_moments(table, headers, data.periods_per_year)
        kept &= (by_row >= inside[0]) & (by_row <= inside[-1])
    return (names if kept.all() else names.take(kept).compact()).labels, inside


def time_cells(table: Table, selection: Selection) -> np.ndarray | None:
    """The cells that alone decide the `moments` of any part of the table, if there are such."""
    try:
        found = _time_roles(table, selection)
    except ProblemError:
        return None
    for role, kind in (("date", "date"), ("time", "number")):
        column = table.columns.get(found.headers.get(role, ""))
        if column and column.kind == kind and not found.evidence:
            return column.values
    return None


def known_at(table: Table, selection: Selection, end: np.datetime64 | float) -> Table:
    """The table without what is dated after `end`, joined values included."""
    key = ("across", *selection.roles, selection.periods_per_year)
    if (across := table.cached(key, lambda: dates_across(table, selection))) is not None:
        later = {header for header, day in across.items() if day > np.asarray(end)}
        return Table({h: c for h, c in table.columns.items() if h not in later}, table.rows)
    bound = end if isinstance(end, np.datetime64) else end + YEARS_SLACK
    found = _time_roles(table, selection)
    by_row = timeline(found.table, found.headers, selection.periods_per_year).by_row
    return table.take(np.flatnonzero(by_row <= bound))


def _time_roles(table: Table, selection: Selection) -> Interpretation:
    """The time that the table has whatever the model."""
    only_time = Selection.model_construct(
        roles={role: h for role, h in selection.roles.items() if role in _TIME_ROLES},
        time_units={role: u for role, u in selection.time_units.items() if role in _TIME_ROLES},
        periods_per_year=selection.periods_per_year,
    )
    return _interpreted(table, only_time, ())


def _interpreted(table: Table, data: Selection, roles: Sequence[Role]) -> Interpretation:
    options = (data.roles, data.units, data.time_units, data.scales, data.missing)
    key, wanted = ("meanings", str(options), data.periods_per_year), tuple(roles)
    # A list, since roles are quick to compare and slow to hash.
    known: list[tuple[tuple[Role, ...], Interpretation]] = table.cached(key, list)
    for own, found in known:
        if own == wanted:
            return found
    # A table of its own, since one that its memory referred to would not be freed at once.
    found = interpret(Table(table.columns, table.rows), data, roles)
    convert(found, data)
    known.append((wanted, found))
    return found


def _check_events(table: Table, data: Selection, has_time: bool) -> None:
    if not has_time:
        raise no_time(table)
    if data.periods_per_year is not None:
        raise ProblemError(
            "invalid_request",
            "data.periods_per_year does not apply to events, which count days/365.25. Remove it.",
        )
