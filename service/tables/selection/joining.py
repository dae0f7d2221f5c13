"""Adds another table's columns by name and date, as quarterly debt is added to daily equity.

A joined value lands on the row of its own date, and other rows are blank for a model to fill. A
value whose date has no row, such as a quarter end on a Sunday, gets a row numbered `ADDED_ROW`:
filling sees it, and no model takes it for an observation.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from service.schemas.data import Join
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, Column, Text
from service.tables.core.table import ADDED_ROW, Table, listing, quote
from service.tables.meaning.names import name_columns
from service.tables.selection.join_keys import (
    added_headers,
    find_keys,
    key_labels,
    key_moments,
    own_headers,
    time_key,
)

NO_MATCH = -1
MAX_PAIRS = 20_000_000


def join(table: Table, other: Table, spec: Join, roles: Mapping[str, str | None]) -> Table:
    """`table` with the columns of `other`. `roles` is the request's `data.roles`."""
    own = own_headers(table, roles)
    keys = find_keys(table, other, spec, own)
    time = time_key(keys, own)
    added = added_headers(table, other, spec, keys)
    names = {mine: header for mine, header in keys.items() if mine != time}
    ours, theirs = our_names, their_names = _key_codes(table, other, names)
    if time is not None:
        our_moments, their_moments = key_moments(
            table, other, time, keys[time], time in own["date"]
        )
        _require_given(table, time, np.isnan(our_moments))
        _require_given(other, keys[time], np.isnan(their_moments))
        moments = np.unique(np.append(our_moments, their_moments), return_inverse=True)[1]
        codes = _combined([np.append(our_names, their_names), moments])
        ours, theirs = codes[: len(table)], codes[len(table) :]
    _require_distinct(other, theirs, keys)
    if time is not None and not names:
        _require_one_name(other, their_moments)
    if not np.isin(our_names, their_names).any():
        raise ProblemError(
            "join_failed",
            f"The joined dataset shares no value of {listing(names)} with the main data. "
            "Name the keys with data.join.on.",
        )
    matches = _first_match(ours, theirs)
    if time is not None:
        series = _combined([our_names, *(table.text(header).codes for header in own["name"])])
        firsts, between = _between(series, our_names, their_names, matches)
        moments = np.append(our_moments, their_moments[between])
        if between.size or table.columns[time].kind == "date" or time in own["time"]:
            table = _with_rows(table, series, firsts, time, moments)
        matches = np.append(matches, between)
        our_names = np.append(our_names, our_names[firsts])
    by_name, leaders = _first_match(our_names, their_names), _first_match(their_names, their_names)
    joined = {}
    for header in added:
        column = replace(other.columns[header], joined_rows=other.rows)
        # Text that never changes for a name, such as its sector, holds on every date.
        is_fixed = column.kind == "text" and _is_fixed(other, header, leaders)
        joined[header] = column.take_or_blank(by_name if is_fixed else matches)
    return Table({**table.columns, **joined}, table.rows)


def _between(
    series: np.ndarray, our_names: np.ndarray, their_names: np.ndarray, matches: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The joined rows that belong to one of our series but fall on none of its dates.

    Each comes with the first row of that series. A rate by date alone belongs to every series.
    """
    firsts = np.unique(series, return_index=True)[1]
    order = np.argsort(their_names, kind="stable")
    low, high = (their_names[order].searchsorted(our_names[firsts], s) for s in ("left", "right"))
    counts = high - low
    if counts.sum() > MAX_PAIRS:
        raise ProblemError(
            "join_failed",
            f"The join would give its {len(firsts):,} names {counts.sum():,} rows, and the limit "
            f"is {MAX_PAIRS:,}. Join on the name too, or send fewer rows.",
        )
    owner = np.repeat(np.arange(len(firsts)), counts)
    rows = order[np.arange(len(owner)) + (high - np.cumsum(counts))[owner]]
    placed = (series * len(order) + matches)[matches != NO_MATCH]
    unplaced = ~np.isin(owner * len(order) + rows, placed)
    return firsts[owner[unplaced]], rows[unplaced]


def _with_rows(
    table: Table, series: np.ndarray, firsts: np.ndarray, time: str, moments: np.ndarray
) -> Table:
    """Adds a row for each of `firsts`, blank but for what never changes in that row's series."""
    own, leaders = np.arange(len(table)), _first_match(series, series)
    columns = {}
    for header, column in table.columns.items():
        copied = firsts if _is_fixed(table, header, leaders) else np.full_like(firsts, NO_MATCH)
        columns[header] = column.take_or_blank(np.append(own, copied))
    columns[time] = Column(moments)
    return Table(columns, np.append(table.rows, np.full(len(firsts), ADDED_ROW, np.int32)))


def _is_fixed(table: Table, header: str, leaders: np.ndarray) -> bool:
    """Whether each row's cell equals that of its leader, the first row of its name."""
    is_plain = table.columns[header].written is None
    cells = _values(table, header) if is_plain else table.text(header).codes
    return np.array_equal(cells, cells[leaders])


def _key_codes(
    table: Table, other: Table, keys: Mapping[str, str]
) -> tuple[np.ndarray, np.ndarray]:
    """For each row of each table a number that is equal where all the keys are."""
    parts = [np.zeros(len(table) + len(other), int)]
    for ours, theirs in keys.items():
        left, right = table.text(ours).codes, other.text(theirs).codes
        _require_given(table, ours, left == BLANK)
        _require_given(other, theirs, right == BLANK)
        our_labels, their_labels = key_labels(table, other, ours, theirs)
        shared = Text.of([*our_labels, *their_labels]).codes
        parts.append(np.append(shared[left], shared[len(our_labels) + right]))
    codes = _combined(parts)
    return codes[: len(table)], codes[len(table) :]


def _combined(parts: list[np.ndarray]) -> np.ndarray:
    """Numbers the distinct combinations of several columns of codes, from 0."""
    codes = np.zeros(len(parts[0]), np.int64)
    for part in parts:
        codes = np.unique(codes * 2**32 + part, return_inverse=True)[1]
    return codes


def _require_given(table: Table, header: str, blanks: np.ndarray) -> None:
    if blanks.any():
        position = int(blanks.argmax())
        raise ProblemError(
            "join_failed",
            f"The key {quote(header)} is blank or unreadable in {table.place(position, header)}.",
        )


def _require_one_name(other: Table, moments: np.ndarray) -> None:
    """Joined by date alone, the values of several names would take turns in one series."""
    for header in name_columns(other):
        text = other.text(header)
        codes = text.codes[np.argsort(moments)]
        if np.count_nonzero(np.diff(codes[codes != BLANK])) >= max(len(text.labels), 1):
            raise ProblemError(
                "join_failed",
                f"The joined dataset holds {listing(text.labels)} in the column {quote(header)}, "
                "and no column of the main data has those names. Choose one with "
                f"data.join.where.{header}, or name the keys with data.join.on.",
            )


def _values(table: Table, header: str) -> np.ndarray:
    column = table.columns[header]
    return column.dates() if column.kind == "date" else column.numbers()


def _require_distinct(other: Table, codes: np.ndarray, keys: Mapping[str, str]) -> None:
    first = _first_match(codes, codes)
    if (repeated := np.flatnonzero(first != np.arange(len(codes)))).size:
        raise ProblemError(
            "join_failed",
            f"Rows {other.rows[first[repeated[0]]]} and {other.rows[repeated[0]]} of the joined "
            f"dataset have the same {listing(keys.values())}. Remove one, or give both tables a "
            "column that tells them apart, or choose with data.join.where.",
        )


def _first_match(wanted: np.ndarray, codes: np.ndarray) -> np.ndarray:
    """For each wanted code, the first position in `codes` that has it."""
    positions = np.full(max(wanted.max(), codes.max()) + 1, NO_MATCH)
    distinct, first = np.unique(codes, return_index=True)
    positions[distinct] = first
    return positions[wanted]
