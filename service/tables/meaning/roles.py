"""Settles one column for each role, or refuses; and names the columns that were passed over."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from service.schemas.data import Role
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.schemas.spelling import did_you_mean
from service.tables.core.table import Table, describe_column, listing, quote
from service.tables.meaning.evidence import about_cells
from service.tables.meaning.matching import Match, fallbacks, match_roles, same_values, with_time
from service.tables.meaning.names import is_name_header, is_row_number
from service.tables.meaning.periods import is_part_of_date
from service.tables.meaning.wording import money_scale, scale_name, words

_LARGEST_USUAL_COUNT = 1000
# A table with more columns than this is one of series, whose headers are names.
_MOST_COLUMNS = 200


def find_roles(
    table: Table, roles: Sequence[Role], given: Mapping[str, str | None]
) -> dict[str, str]:
    """The header for each role that the table has. `given` is the request's `data.roles`."""
    matches = settle_roles(table, roles, given)
    found = {name: match.headers[0] for name, match in matches.items() if match.headers}
    require_one_scale(roles, found)
    return found


def settle_roles(
    table: Table,
    roles: Sequence[Role],
    given: Mapping[str, str | None],
    equal_steps: bool = False,
    with_units: Collection[str] = (),
) -> dict[str, Match]:
    """As `match_roles`, but refuses a role with several columns, and a required one with none."""
    factors = [factor.name for role in roles for factor in role.factors]
    require_known("data.roles", given, [*with_time(roles), *factors])
    chosen = {
        name: table.header(header, f"data.roles.{name}") if header else None
        for name, header in given.items()
    }
    if chosen.get("date") and chosen.get("time"):
        raise ProblemError("ambiguous_column", "data.roles names both date and time. Give one.")
    matches = match_roles(table, roles, chosen, equal_steps, with_units)
    for name, match in matches.items():
        if len(match.headers) > 1:
            raise ProblemError(
                "ambiguous_column",
                f"Several columns could be {name}: {listing(match.headers)}. "
                f"Choose one with data.roles.{name}.",
            )
    for role in roles:
        match = matches[role.name]
        if role.required and not (match.headers or match.factors or role.name in ("date", "time")):
            raise missing_role(table, role)
    return matches


def candidates(
    table: Table, roles: Sequence[Role], chosen: Mapping[str, str | None], equal_steps: bool = False
) -> dict[str, list[str]]:
    """The columns that fit each role best."""
    matches = match_roles(table, roles, chosen, equal_steps)
    return {name: match.headers for name, match in matches.items()}


def rivals(table: Table, role: Role, matches: Mapping[str, Match]) -> list[str]:
    """The columns with no role that could have taken this one, and would change the result."""
    taken = {h for match in matches.values() for h in (*match.headers, *match.factors.values())}
    match = matches[role.name]
    if role.name in ("name", "time") or not (match.headers or role.hints or role.holds == "count"):
        return []
    taken |= match.unfit.keys()
    if not match.headers:
        free = (header for header in islice(table.columns, _MOST_COLUMNS) if header not in taken)
        return [header for header in free if _suggests(table, role, header)]
    others = [] if role.kind == "text" else fallbacks(table, role, table.columns)
    return [h for h in others if h not in taken and not same_values(table, match.headers[0], h)]


def passed_over(table: Table, role: Role, matches: Mapping[str, Match]) -> Iterator[Notice]:
    """The warnings for a role whose column the request has not chosen."""
    match, option = matches[role.name], f"data.roles.{role.name}"
    for header, cause in match.unfit.items():
        message = (
            f"The column {quote(header)} was not taken for {role.name}, since {cause}. "
            f"To use it all the same, name it in {option}."
        )
        yield Notice(code="column_unfit", message=message)
    if others := rivals(table, role, matches):
        fate = f"No column was taken for {role.name}"
        cure = f"Name it in {option}, or set that to null if it is not."
        if match.headers:
            fate = f"{describe_column(role.name, match.headers[0])} was used"
            cure = f"Choose with {option}."
        message = f"{fate}, but {listing(others)} could be it. {cure}"
        yield Notice(code="column_passed_over", message=message)


def require_known(field: str, names: Collection[str], known: Collection[str]) -> None:
    """Refuses an option, given by role, that names a role to which it does not apply."""
    if names and (unknown := [name for name in names if name not in known]):
        raise ProblemError(
            "unknown_role",
            f"{field} names {listing(unknown)}, but the roles that it takes here are "
            f"{listing(known)}.{did_you_mean(unknown[0], known)}",
        )


def missing_role(table: Table, role: Role) -> ProblemError:
    """The refusal of a table that has no column for a role."""
    guesses = (did_you_mean(name, table.columns) for name in (role.name, *role.synonyms[:1]))
    return ProblemError(
        "missing_column",
        f"No column was found for {role.name}. The columns are {listing(table.columns)}. "
        f"Name the right one with data.roles.{role.name}.{next(filter(None, guesses), '')}",
    )


def require_one_scale(roles: Sequence[Role], found: Mapping[str, str]) -> None:
    """Refuses amounts whose headers state two scales."""
    amounts = [role.name for role in roles if role.kind == "number" and not role.quantity]
    scales = {money_scale(found[name]): found[name] for name in amounts if name in found}
    stated = [f"{quote(h)} is in {scale_name(scale)}" for scale, h in scales.items() if scale]
    if len(stated) > 1:
        raise ProblemError(
            "mixed_scales", f"The column {' and '.join(stated)}. Give them in one scale."
        )


def _suggests(table: Table, role: Role, header: str) -> bool:
    if set(words(header).split()) & set(role.hints):
        return True
    is_number = table.columns[header].kind == "number"
    return role.holds == "count" and is_number and _could_be_a_count(table, header)


@about_cells
def _could_be_a_count(table: Table, header: str) -> bool:
    column = table.columns[header]
    if column.blanks().all():
        return False
    values = column.numbers()[~column.blanks()]
    is_count = not (values % 1).any() and values.min() >= 0
    is_label = is_name_header(header) or is_part_of_date(header)
    is_small = np.median(values) <= _LARGEST_USUAL_COUNT
    return bool(is_count and is_small and not is_label and not is_row_number(table, header))
