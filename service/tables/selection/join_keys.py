"""Settles which columns a join matches on, and which it adds."""

from collections.abc import Mapping

from service.schemas.data import NAME, Join
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, fold, listing, quote
from service.tables.meaning.roles import candidates

KEY_ROLES = ("name", "date", "time")


def own_headers(table: Table, roles: Mapping[str, str | None]) -> dict[str, list[str]]:
    """The main table's columns that could be its name, date and time."""
    chosen = {
        role: table.header(header, f"data.roles.{role}") if header else None
        for role, header in roles.items()
        if role in KEY_ROLES and (not header or fold(header) in map(fold, table.columns))
    }
    return candidates(table, [NAME], chosen)


def find_keys(
    table: Table, other: Table, spec: Join, own: Mapping[str, list[str]]
) -> dict[str, str]:
    """Our header to theirs for each key."""
    if spec.on:
        return {
            table.header(mine, "data.join.on"): other.header(header, "data.join.on")
            for mine, header in spec.on.items()
        }
    theirs, keys = candidates(other, [NAME], {}), {}
    for role in KEY_ROLES:
        fits = [h for h in other.columns if fold(h) in map(fold, own[role])] or theirs[role]
        if len(fits) == len(own[role]) == 1:
            keys[own[role][0]] = fits[0]
        elif fits and (own[role] or role != "name"):
            keys = {}
            break
    if not keys:
        raise ProblemError(
            "join_failed",
            f"It is not clear how to join the columns {listing(other.columns)} to "
            f"{listing(table.columns)}. Name the keys with data.join.on.",
        )
    return keys


def added_headers(table: Table, other: Table, spec: Join, keys: Mapping[str, str]) -> list[str]:
    """The headers to add, none of which the main table may have."""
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


def time_key(
    table: Table, other: Table, keys: Mapping[str, str], own: Mapping[str, list[str]]
) -> str | None:
    """Which of our keys is the date or the time, if any is."""
    time = next((header for header in (*own["date"], *own["time"]) if header in keys), None)
    if time is not None and table.columns[time].kind != other.columns[keys[time]].kind:
        raise ProblemError(
            "join_failed",
            f"The keys {quote(time)} and {quote(keys[time])} must both hold dates, or both years.",
        )
    return time
