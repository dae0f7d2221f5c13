"""Which columns fit each role, and why. A column is never chosen by its position."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from service.schemas.data import DATE, TIME, Role
from service.tables.core.columns import Column
from service.tables.core.table import Table, quote
from service.tables.meaning.evidence import about_cells
from service.tables.meaning.names import best_names
from service.tables.meaning.periods import YEAR_HEADERS, holds_years
from service.tables.meaning.units import sizes_of
from service.tables.meaning.wording import key, loose_key

# Whole numbers of this size are a count, such as shares traded, and no rate or volatility.
_SMALLEST_VOLUME = 500


@dataclass
class Match:
    """The columns that fit a role best. The role is settled if there is just one."""

    headers: list[str] = field(default_factory=list)
    reason: str = ""
    # Columns whose header fits, but whose values the role cannot hold, each with the cause.
    unfit: dict[str, str] = field(default_factory=dict)
    # The columns of the role's `factors`, where their product stands for it.
    factors: dict[str, str] = field(default_factory=dict)


def with_time(roles: Sequence[Role]) -> dict[str, Role]:
    """The roles by name, with `date` and `time`, which are always sought."""
    return {role.name: role for role in (DATE, TIME, *roles)}


def match_roles(
    table: Table,
    roles: Sequence[Role],
    chosen: Mapping[str, str | None],
    equal_steps: bool = False,
    with_units: Collection[str] = (),
) -> dict[str, Match]:
    """Each role's columns: as chosen, by its name, by a synonym, by a fallback, or by kind."""
    wanted = {name: role for name, role in with_time(roles).items() if name not in chosen}
    matches = {
        name: Match([header] if header else [], "data.roles names it.")
        for name, header in chosen.items()
    } | {name: Match() for name in wanted}

    def free() -> dict[str, Column]:
        columns = dict(table.columns)
        for header in (header for match in matches.values() for header in match.headers):
            columns.pop(header, None)
        return columns

    for by_synonym, reason in enumerate(("the role's name", "a synonym of the role")):
        taken = {header for match in matches.values() for header in match.headers}
        for name, role in wanted.items():
            if not matches[name].headers:
                fits = headed(table, role, role.synonyms if by_synonym else (name,))
                matches[name].headers = [header for header in fits if header not in taken]
                matches[name].reason = f"Its header is {reason}."
    for name, role in wanted.items():
        if role.quantity and not role.sole and name not in with_units:
            _turn_away_counts(table, matches[name])
        if role.traded:
            _prefer_moving(table, role, matches[name], free())
    _settle_time(table, matches, chosen, free(), equal_steps)
    # Backwards, so that a role's `parts`, which follow it, are known first.
    for name, role in reversed(wanted.items()):
        has_parts = role.parts and all(matches.get(part, Match()).headers for part in role.parts)
        if name == "name":
            match = matches[name]
            if better := best_names(table, match.headers, fallbacks(table, role, free())):
                match.headers, match.reason = [better[0]], better[1]
        elif not matches[name].headers and not has_parts and name not in ("date", "time"):
            _fall_back(table, role, matches[name], free())
    for name, role in wanted.items():
        _multiply(table, role, matches[name], chosen)
        if role.sole and not matches[name].headers and not matches[name].factors:
            numbers = [header for header in free() if table.columns[header].kind == "number"]
            if len(numbers) == 1:
                matches[name] = Match(numbers, "It is the only column of numbers left.")
    return matches


def headed(table: Table, role: Role, names: Sequence[str], loosely: bool = False) -> list[str]:
    """The columns that have one of these names: in the file's order, or if `loosely` in theirs."""
    keyed = loose_key if loosely else key

    def index() -> dict[str, str]:
        return {header: keyed(header) for header in table.columns}

    keys = table.cached(("header keys", loosely), index)
    present = table.cached(("keys present", loosely), lambda: set(keys.values()))
    wanted = [name for name in dict.fromkeys(map(key, names)) if name in present]
    headers = [header for header, found in keys.items() if found in wanted] if wanted else []
    if loosely:
        headers.sort(key=lambda header: wanted.index(keys[header]))
    return [h for h in headers if role.kind != "text" or table.columns[h].kind != "date"]


def fallbacks(table: Table, role: Role, free: Collection[str]) -> list[str]:
    """The free columns that could take a role at all, the likeliest first."""
    fits = headed(table, role, (role.name, *role.synonyms, *role.fallbacks), loosely=True)
    return [
        header
        for header in fits
        if header in free and role.kind in ("text", table.columns[header].kind)
    ]


@about_cells
def same_values(table: Table, first: str, second: str) -> bool:
    """Whether two columns agree wherever the second has a value."""
    left, right = table.columns[first], table.columns[second]
    if left.values is None or right.values is None or left.kind != right.kind:
        return False
    return bool(((left.values == right.values) | right.blanks()).all())


def _fall_back(table: Table, role: Role, match: Match, free: Collection[str]) -> None:
    fits = [header for header in fallbacks(table, role, free) if header not in match.unfit]
    fits = [header for header in fits if loose_key(header) == loose_key(fits[0])]
    if len(fits) == 1 or (fits and role.required):
        match.headers, match.reason = fits, "Its header is a usual one for the role."


def _turn_away_counts(table: Table, match: Match) -> None:
    for header in match.headers:
        if _is_volume(table, header):
            match.unfit[header] = "it holds large whole numbers, as a volume does"
    match.headers = [header for header in match.headers if header not in match.unfit]


@about_cells
def _is_volume(table: Table, header: str) -> bool:
    sizes = sizes_of(table, header)
    if sizes.stated or sizes.largest < _SMALLEST_VOLUME:
        return False
    values = table.columns[header].numbers()
    values = values[~np.isnan(values)]
    return bool(np.median(values) >= _SMALLEST_VOLUME and not (values % 1).any())


def _prefer_moving(table: Table, role: Role, match: Match, free: Collection[str]) -> None:
    """A market value changes on most rows, and a book value a few times a year."""
    if not match.headers or not (others := fallbacks(table, role, free) + match.headers[1:]):
        return
    paces = {header: _pace(table, header) for header in (*match.headers, *others)}
    moving = [header for header, pace in paces.items() if pace == "moving"]
    still = [header for header in match.headers if paces[header] == "still"]
    if len(moving) == 1 and still and set(match.headers) <= {*still, *moving}:
        match.unfit |= dict.fromkeys(still, "it seldom changes, as a book value does")
        match.headers, match.reason = moving, "It moves as a market value does."


@about_cells
def _pace(table: Table, header: str) -> Literal["moving", "still"] | None:
    values = table.columns[header].numbers()
    share = len(np.unique(values[~np.isnan(values)])[1:]) / max(len(values) - 1, 1)
    return "moving" if share > 0.5 else "still" if share < 0.1 else None


def _settle_time(
    table: Table,
    matches: dict[str, Match],
    chosen: Mapping[str, str | None],
    free: Collection[str],
    equal_steps: bool,
) -> None:
    """Leaves a column to one of `date` and `time` at most."""
    date, time = matches["date"], matches["time"]
    if not chosen.get("time"):
        free = [*free, *time.headers]
        time.headers = [h for h in time.headers if table.columns[h].kind == "number"]
    elif table.columns[time.headers[0]].kind == "date":
        matches["date"] = date = Match(time.headers, time.reason)
    else:
        date.headers = []
    if "date" not in chosen and not date.headers and not time.headers:
        date.headers = [header for header in free if table.columns[header].kind == "date"]
        date.reason = "It is the only column of dates."
        if len(date.headers) > 1 and (usual := fallbacks(table, DATE, free)):
            date.headers, date.reason = usual[:1], "Its header is a usual one for the role."
        if not date.headers and not equal_steps:
            date.headers = [h for h in free if key(h) in YEAR_HEADERS and holds_years(table, h)]
            date.reason = "It holds years, and each stands for its last day."
    if date.headers and all(same_values(table, date.headers[0], h) for h in date.headers[1:]):
        date.headers = date.headers[:1]
    if date.headers:
        time.headers = []


def _multiply(table: Table, role: Role, match: Match, chosen: Mapping[str, str | None]) -> None:
    if match.headers and not any(chosen.get(factor.name) for factor in role.factors):
        return
    found = {}
    for factor in role.factors:
        usual = next(iter(fallbacks(table, factor, table.columns)), None)
        if not (header := chosen.get(factor.name, usual)):
            return
        found[factor.name] = header
    if found:
        match.headers, match.factors = [], found
        match.reason = f"It is the product of {' and '.join(map(quote, found.values()))}."
