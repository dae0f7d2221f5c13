"""Finds the column for each role from the headers. Position is never a guess."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from service.schemas.data import DATE, NAME, TIME, Role
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, listing, quote
from service.tables.meaning.names import group_alike
from service.tables.meaning.periods import YEAR_HEADERS, holds_years

# Words that may follow a name in a header and say only how it is measured.
MEASURES = re.compile(
    r"(?: (?:in|bps?|basis points?|pct|percent|per cent|decimal|years?|usd|eur|gbp|chf|jpy"
    r"|m|mm|mn|bn|k|millions?|billions?|thousands?))+$"
)
SCALES = {
    "thousands": re.compile(r"\b(?:k|thousands?)$"),
    "millions": re.compile(r"\b(?:m|mm|mn|millions?)(?: usd| eur| gbp| chf| jpy)?$"),
    "billions": re.compile(r"\b(?:bn|billions?)(?: usd| eur| gbp| chf| jpy)?$"),
}
DATE_WORDS = re.compile(
    r"\b(?:dates?|datum|fecha|as of|(?:quarter|month|period) end)\b|date$"
    r"|^(?:time|timestamp|datetime|asof|day|month|quarter|period|dt|data)$"
)


def words(header: str) -> str:
    """A header as lower-case words: `ConvSpread_bp` gives `conv spread bp`."""
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header).casefold()))


def names_dates(header: str) -> bool:
    """Whether a header says that its column holds dates or times."""
    return DATE_WORDS.search(words(header)) is not None


def names_names(header: str) -> bool:
    """Whether a header says that its column holds names, even if they are all digits."""
    return words(header) in (NAME.name, *NAME.synonyms)


def money_scale(header: str) -> str | None:
    """The scale that a header states, as `Debt (USD bn)` does."""
    return next((scale for scale, ending in SCALES.items() if ending.search(words(header))), None)


def find_roles(
    table: Table, roles: Sequence[Role], given: Mapping[str, str | None], equal_steps: bool = False
) -> dict[str, str]:
    """The header for each role that the table has. `given` is the request's `data.roles`."""
    wanted = _with_time(roles)
    if unknown := [name for name in given if name not in wanted]:
        raise ProblemError(
            "unknown_role",
            f"data.roles names {listing(unknown)}, but the roles here are {listing(wanted)}.",
        )
    chosen = {
        name: table.header(header, f"data.roles.{name}") if header else None
        for name, header in given.items()
    }
    if chosen.get("date") and chosen.get("time"):
        raise ProblemError("ambiguous_column", "data.roles names both date and time. Give one.")
    found = {}
    for name, headers in candidates(table, roles, chosen, equal_steps).items():
        if len(headers) > 1:
            raise ProblemError(
                "ambiguous_column",
                f"Several columns could be {name}: {listing(headers)}. "
                f"Choose one with data.roles.{name}.",
            )
        if headers:
            found[name] = headers[0]
    for role in roles:
        if role.required and role.name not in found and role.name not in ("date", "time"):
            raise missing_role(table, role)
    money = [role.name for role in roles if role.kind == "number" and not role.quantity]
    _require_one_scale([found[name] for name in money if name in found])
    return found


def candidates(
    table: Table, roles: Sequence[Role], chosen: Mapping[str, str | None], equal_steps: bool = False
) -> dict[str, list[str]]:
    """The columns that fit each role best: as chosen, by its name, by a synonym, or by kind."""
    wanted = {name: role for name, role in _with_time(roles).items() if name not in chosen}
    fits = {name: [header] if header else [] for name, header in chosen.items()}

    def free() -> list[str]:
        taken = {header for headers in fits.values() for header in headers}
        return [header for header in table.columns if header not in taken]

    for by_synonym in (False, True):
        headers = free()
        for name, role in wanted.items():
            if not fits.get(name):
                keys = {_key(word) for word in (role.synonyms if by_synonym else (name,))}
                fits[name] = [header for header in headers if _key(header) in keys]
                if role.kind == "text":
                    fits[name] = [h for h in fits[name] if table.columns[h].kind != "date"]
    if len(names := fits.get("name", [])) > 1 and all(
        group_alike(table, names[0], other) for other in names[1:]
    ):
        fits["name"] = names[:1]
    if not chosen.get("time"):
        fits["time"] = [h for h in fits["time"] if table.columns[h].kind == "number"]
    elif table.columns[fits["time"][0]].kind == "date":
        fits["date"], fits["time"] = fits["time"], []
    else:
        fits["date"] = []
    if "date" in wanted and not fits["date"] and not fits["time"]:
        fits["date"] = [header for header in free() if table.columns[header].kind == "date"]
        if not fits["date"] and not equal_steps:
            fits["date"] = [h for h in free() if _key(h) in YEAR_HEADERS and holds_years(table, h)]
    for name, role in wanted.items():
        if role.sole and not fits[name]:
            numbers = [header for header in free() if table.columns[header].kind == "number"]
            fits[name] = numbers if len(numbers) == 1 else []
    return fits | {"time": []} if fits["date"] else fits


def missing_role(table: Table, role: Role) -> ProblemError:
    """The refusal of a table that has no column for a role."""
    return ProblemError(
        "missing_column",
        f"No column was found for {role.name}. The columns are {listing(table.columns)}. "
        f"Name the right one with data.roles.{role.name}.",
    )


def describe_column(role: str, header: str) -> str:
    """How a message names a role's column: `equity (column 'market_cap')`."""
    return f"The column {quote(header)}" if role == header else f"{role} (column {quote(header)})"


def _require_one_scale(headers: Sequence[str]) -> None:
    scales = {money_scale(header): header for header in headers}
    stated = [f"{quote(header)} is in {scale}" for scale, header in scales.items() if scale]
    if len(stated) > 1:
        raise ProblemError(
            "mixed_scales",
            f"The column {' and '.join(stated)}. Money is never converted: give it in one scale.",
        )


def _with_time(roles: Sequence[Role]) -> dict[str, Role]:
    return {role.name: role for role in (DATE, TIME, *roles)}


@lru_cache(maxsize=2**15)
def _key(header: str) -> str:
    return MEASURES.sub("", words(header[:200])).replace(" ", "")
