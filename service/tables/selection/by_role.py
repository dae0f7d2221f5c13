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

Rows of one date keep the file's order, or its reverse where the file runs newest first.
"""

from collections.abc import Sequence

import numpy as np

from service.schemas.data import Role, Selection
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, listing
from service.tables.meaning.roles import find_roles
from service.tables.selection.sample import Sample
from service.tables.selection.timeline import no_time, timeline


def select(table: Table, data: Selection, roles: Sequence[Role], *, events: bool = False) -> Sample:
    """The rows from `data.start` to `data.end`. The roles `date` and `time` are always sought."""
    given, equal_steps = data.roles, data.periods_per_year is not None
    key = ("roles", equal_steps, *roles, *given.items())
    headers = table.cached(key, lambda: find_roles(table, roles, given, equal_steps))
    if not all(given.values()):
        data = data.model_copy(update={"roles": {r: h for r, h in given.items() if h}})
    _check_units(data, roles)
    if events:
        _check_events(table, data, "date" in headers or "time" in headers)
    line = timeline(table, headers, data.periods_per_year)
    positions = line.order[line.window(data.start, data.end)]
    if not positions.size and not events:
        raise line.empty_window()
    by_name = {role.name: role for role in roles}
    return Sample(table, data, by_name, headers, line, events, positions)


def moments(table: Table, selection: Selection) -> np.ndarray:
    """The sorted distinct dates, or years, from `start` to `end`."""
    given = {role: header for role, header in selection.roles.items() if role in ("date", "time")}
    headers = find_roles(table, (), given, selection.periods_per_year is not None)
    line = timeline(table, headers, selection.periods_per_year)
    return np.unique(line.moments[line.window(selection.start, selection.end)])


def _check_units(data: Selection, roles: Sequence[Role]) -> None:
    if not data.units:
        return
    measured = [role.name for role in roles if role.quantity]
    if unknown := [name for name in data.units if name not in measured]:
        raise ProblemError(
            "unknown_role",
            f"data.units names {listing(unknown)}, but only rates, volatilities and spreads take "
            f"a unit. The roles that do here: {listing(measured)}.",
        )


def _check_events(table: Table, data: Selection, has_time: bool) -> None:
    if not has_time:
        raise no_time(table)
    if data.periods_per_year is not None:
        raise ProblemError(
            "invalid_request",
            "data.periods_per_year does not apply to events, which count days/365.25. Remove it.",
        )
