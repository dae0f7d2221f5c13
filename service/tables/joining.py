"""Adds another table's columns by name and date, as quarterly debt is added to daily equity.

A joined value lands on the row of its own date, and other rows are blank for a model to fill. A
value whose date has no row, such as a quarter end on a Sunday, gets a row numbered `ADDED_ROW`:
filling sees it, and no model takes it for an observation.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from service.schemas.data import NAME, Join
from service.schemas.problems import ProblemError
from service.tables.columns import BLANK, Column, Text
from service.tables.roles import candidates
from service.tables.table import ADDED_ROW, Table, fold, listing, quote

NO_MATCH = -1


def join(table: Table, other: Table, spec: Join, roles: Mapping[str, str]) -> Table:
    """`table` with the columns of `other`. `roles` is the request's `data.roles`."""
    keys, time = _keys(table, other, spec, roles)
    added = _added_headers(table, other, spec, keys)
    names = {ours: theirs for ours, theirs in keys.items() if ours != time}
    our_names, their_names = _key_codes(table, other, names)
    ours, theirs = _key_codes(table, other, keys)
    _require_distinct(other, theirs, keys)
    name_rows = _first_match(their_names, our_names)
    if (name_rows == NO_MATCH).all():
        raise ProblemError(
            "join_failed",
            f"The joined dataset shares no value of {listing(names)} with the main data. "
            "Name the keys with data.join.on.",
        )
    between = np.flatnonzero((name_rows != NO_MATCH) & (_first_match(theirs, ours) == NO_MATCH))
    # An added row repeats its name's text, so that `where` and `group_by` keep it with that name.
    copied = np.append(np.arange(len(table)), name_rows[between])
    blank = np.append(np.arange(len(table)), np.full(len(between), NO_MATCH))
    columns = {
        header: _take(column, copied if header in names or column.kind == "text" else blank)
        for header, column in table.columns.items()
    }
    if time is not None:
        moments = _moments(table, time), _moments(other, keys[time])[between]
        columns[time] = Column(np.concatenate(moments))
    matches = np.append(_first_match(ours, theirs), between)
    for header in added:
        source = replace(other.columns[header], joined_rows=other.rows)
        columns[header] = _take(source, matches)
    return Table(columns, np.append(table.rows, np.full(len(between), ADDED_ROW, np.int32)))


def _keys(
    table: Table, other: Table, spec: Join, roles: Mapping[str, str]
) -> tuple[dict[str, str], str | None]:
    """Our header to theirs for each key, and which of ours is the time, if any is."""
    chosen = {
        role: table.header(header, f"data.roles.{role}")
        for role, header in roles.items()
        if role in ("name", "date", "time") and fold(header) in map(fold, table.columns)
    }
    ours, theirs = candidates(table, [NAME], chosen), candidates(other, [NAME], {})
    keys = {
        table.header(mine, "data.join.on"): other.header(header, "data.join.on")
        for mine, header in spec.on.items()
    }
    for role in () if spec.on else ("name", "date", "time"):
        same = [header for header in other.columns if fold(header) in map(fold, ours[role])]
        fits = same or theirs[role]
        if ours[role] and len(fits) == len(ours[role]) == 1:
            keys[ours[role][0]] = fits[0]
        elif fits and (ours[role] or role != "name"):
            keys = {}
            break
    if not keys:
        raise ProblemError(
            "join_failed",
            f"It is not clear how to join the columns {listing(other.columns)} to "
            f"{listing(table.columns)}. Name the keys with data.join.on.",
        )
    time = next((header for header in (*ours["date"], *ours["time"]) if header in keys), None)
    if time and (table.columns[time].kind == "date") != (other.columns[keys[time]].kind == "date"):
        raise ProblemError(
            "join_failed",
            f"The keys {quote(time)} and {quote(keys[time])} must both hold dates, or both years.",
        )
    return keys, time


def _added_headers(table: Table, other: Table, spec: Join, keys: Mapping[str, str]) -> list[str]:
    headers = [header for header in other.columns if header not in keys.values()]
    if spec.columns is not None:
        headers = [other.header(header, "data.join.columns") for header in spec.columns]
    present = set(map(fold, table.columns))
    if clashes := [header for header in headers if fold(header) in present]:
        raise ProblemError(
            "join_failed",
            f"Both the main data and the joined dataset have {listing(clashes)}. "
            "Choose the columns to add with data.join.columns, or rename one.",
        )
    return headers


def _key_codes(
    table: Table, other: Table, keys: Mapping[str, str]
) -> tuple[np.ndarray, np.ndarray]:
    """For each row of each table a number that is equal where all the keys are."""
    codes = np.zeros(len(table) + len(other), np.int64)
    for ours, theirs in keys.items():
        left, right = _key_text(table, ours), _key_text(other, theirs)
        shared = Text.of([fold(label) for label in (*left.labels, *right.labels)]).codes
        both = np.append(shared[left.codes], shared[len(left.labels) + right.codes])
        codes = np.unique(codes * (len(shared) + 1) + both + 1, return_inverse=True)[1]
    return codes[: len(table)], codes[len(table) :]


def _key_text(table: Table, header: str) -> Text:
    column = table.columns[header]
    blanks = column.blanks() if column.kind == "date" else table.text(header).codes == BLANK
    if blanks.any():
        position = int(blanks.argmax())
        raise ProblemError(
            "join_failed",
            f"The key {quote(header)} is blank or unreadable in {table.place(position, header)}.",
        )
    return table.text(header)


def _moments(table: Table, header: str) -> np.ndarray:
    column = table.columns[header]
    return column.dates() if column.kind == "date" else column.numbers()


def _require_distinct(other: Table, codes: np.ndarray, keys: Mapping[str, str]) -> None:
    first = _first_match(codes, codes)
    if (repeated := np.flatnonzero(first != np.arange(len(codes)))).size:
        raise ProblemError(
            "join_failed",
            f"Rows {other.rows[first[repeated[0]]]} and {other.rows[repeated[0]]} of the joined "
            f"dataset have the same {listing(keys.values())}. Remove one, or give both tables a "
            "column that tells them apart and name it in data.join.on.",
        )


def _first_match(wanted: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """For each wanted code, the first position in `codes` that has it."""
    positions = np.full(max(wanted.max(), codes.max()) + 1, NO_MATCH)
    distinct, first = np.unique(codes, return_index=True)
    positions[distinct] = first
    return positions[wanted]


def _take(column: Column, positions: np.ndarray) -> Column:
    """The cells at `positions`, blank where there is no match."""
    taken, missing = column.take(positions), positions == NO_MATCH
    if taken.values is not None:
        taken.values[missing] = None
    if taken.written is not None:
        taken.written.codes[missing] = BLANK
    if taken.joined_rows is not None:
        taken.joined_rows[missing] = ADDED_ROW
    return taken
