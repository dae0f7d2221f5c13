"""Settles which columns a join matches on, and which it adds."""

from collections.abc import Mapping

import numpy as np

from service.schemas.data import NAME, Join
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, fold, listing, quote
from service.tables.meaning.names import is_row_number, name_columns
from service.tables.meaning.periods import holds_years, read_days
from service.tables.meaning.roles import candidates
from service.tables.meaning.wording import key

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
    """Our header to theirs for each key. A joined table of one row needs none."""
    if spec.on:
        return {
            table.header(mine, "data.join.on"): other.header(header, "data.join.on")
            for mine, header in spec.on.items()
        }
    theirs = candidates(other, [NAME], {})
    keys = _name_key(table, other, own["name"], theirs["name"])
    for role in ("date", "time"):
        shared = [h for h in other.columns if fold(h) in map(fold, own[role])]
        fits = shared or theirs[role]
        if fits and not shared and _is_year_of_each_name(other, fits[0], keys):
            continue
        if len(fits) == len(own[role]) == 1:
            keys[own[role][0]] = fits[0]
        elif fits:
            raise _unclear(table, other)
    if not keys and len(other) > 1:
        raise _unclear(table, other)
    return keys


def added_headers(table: Table, other: Table, spec: Join, keys: Mapping[str, str]) -> list[str]:
    """The headers to add, none of which the main table may have."""
    present = set(map(fold, table.columns))
    # A key such as `tic` stays, for `where` to use. A second column of names need not come twice.
    usual = {key(word) for word in (NAME.name, *NAME.synonyms)}
    names = name_columns(other)
    kept = [] if spec.on else [h for h in names if key(h) not in usual]
    headers = [header for header in other.columns if header not in keys.values() or header in kept]
    headers = [h for h in headers if h not in names or fold(h) not in present]
    if spec.columns is not None:
        headers = [other.header(header, "data.join.columns") for header in spec.columns]
    if clashes := [header for header in headers if fold(header) in present]:
        raise ProblemError(
            "join_failed",
            f"Both the main data and the joined dataset have {listing(clashes)}. "
            "Choose the columns to add with data.join.columns, or rename one.",
        )
    return headers


def time_key(keys: Mapping[str, str], own: Mapping[str, list[str]]) -> str | None:
    """Which of our keys is the date or the time, if any is."""
    return next((header for header in (*own["date"], *own["time"]) if header in keys), None)


def key_moments(
    table: Table, other: Table, ours: str, theirs: str, are_dates: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Both tables' dates, or both tables' times."""
    left, right = table.columns[ours], other.columns[theirs]
    if are_dates:
        days = read_days(table, ours), read_days(other, theirs)
        if not any(np.isnat(one).all() for one in days):
            return days
    if left.kind != right.kind:
        raise ProblemError(
            "join_failed",
            f"The keys {quote(ours)} and {quote(theirs)} must both hold dates, or both years.",
        )
    return left.numbers(), right.numbers()


def key_labels(table: Table, other: Table, ours: str, theirs: str) -> tuple[list[str], list[str]]:
    """Both keys' labels as they are compared. `001001` meets `1001`, unless one table has both."""
    folded = [
        [fold(label) for label in text.labels] for text in (table.text(ours), other.text(theirs))
    ]
    bare = [
        [(label.lstrip("0") or "0") if label.isdigit() else label for label in one]
        for one in folded
    ]
    left, right = bare if all(len(set(one)) == len(one) for one in bare) else folded
    return left, right


def _name_key(table: Table, other: Table, own: list[str], theirs: list[str]) -> dict[str, str]:
    """The two columns of names that share a name: the roles' own first, then any others."""
    best = [h for h in other.columns if fold(h) in map(fold, own)] or theirs
    pairs = [(mine, its) for mine in name_columns(table) for its in name_columns(other)]
    pairs = [pair for pair in pairs if "country" not in map(key, pair)]
    pairs = [(a, b) for a, b in pairs if not (is_row_number(table, a) or is_row_number(other, b))]
    pairs.sort(key=lambda pair: key(pair[0]) != key(pair[1]))
    first = [(own[0], best[0])] if len(own) == len(best) == 1 else []
    for mine, its in (*first, *pairs):
        left, right = key_labels(table, other, mine, its)
        # Two vendors' numbers, such as a permno and a gvkey, meet only by chance.
        by_chance = key(mine) != key(its) and {key(mine), key(its)} <= set(NAME.fallbacks)
        if any(not (by_chance and name.isdigit()) for name in set(left) & set(right)):
            return {mine: its}
    usual = {key(word) for word in (NAME.name, *NAME.synonyms)}
    if own and best and (key(own[0]) == key(best[0]) or {key(own[0]), key(best[0])} <= usual):
        if not first:
            raise _unclear(table, other)
        return dict(first)
    return {}


def _is_year_of_each_name(other: Table, header: str, keys: Mapping[str, str]) -> bool:
    """With one row for each name, a year describes the row and is no key."""
    names = next(iter(keys.values()), None)
    is_year = other.columns[header].kind == "number" and holds_years(other, header)
    return is_year and names is not None and len(other.text(names).labels) == len(other)


def _unclear(table: Table, other: Table) -> ProblemError:
    return ProblemError(
        "join_failed",
        f"It is not clear how to join the columns {listing(other.columns)} to "
        f"{listing(table.columns)}. Name the keys with data.join.on.",
    )
