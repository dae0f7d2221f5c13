"""Says which column takes each role, in which unit, and why."""

from collections.abc import Mapping, Sequence
from typing import Any

from service.schemas.data import Role
from service.tables.core.table import MAX_LISTED, Table
from service.tables.meaning.evidence import about_cells
from service.tables.meaning.matching import Match, with_time
from service.tables.meaning.roles import rivals
from service.tables.meaning.units import evident_unit, sizes_of, unit_reason
from service.tables.meaning.wording import currencies, money_scale, scale_name


def account(
    table: Table, roles: Sequence[Role], matches: Mapping[str, Match]
) -> dict[str, dict[str, Any]]:
    """The fields of a `RoleReading`, for each role that some column fits or might."""
    readings = {}
    for name, role in with_time(roles).items():
        match = matches[name]
        is_open = len(match.headers) > 1
        others = match.headers if is_open else [*rivals(table, role, matches), *match.unfit]
        column = None if is_open else next(iter(match.headers), product_header(match))
        if column or others:
            unit, reason = _unit(table, role, column)
            readings[name] = {
                "role": name,
                "column": column,
                "reason": match.reason if column else "No one column is plainly the role's.",
                "unit": unit,
                "unit_reason": reason,
                "alternatives": others[:MAX_LISTED],
            }
    return readings


def product_header(match: Match) -> str | None:
    """What the product of a role's factors is called."""
    return " × ".join(match.factors.values()) or None


def money_unit(scale: float | None, codes: frozenset[str]) -> str | None:
    """`millions of EUR`, or as much of that as is known."""
    parts = [scale_name(scale) if scale else "", *(codes if len(codes) == 1 else ())]
    return " of ".join(filter(None, parts)) or None


def _unit(table: Table, role: Role, header: str | None) -> tuple[str | None, str | None]:
    if header is None or header not in table.columns:
        return None, None
    if role.quantity:
        return _unit_of_quantity(table, role, header)
    if role.holds == "money" and (money := money_unit(money_scale(header), currencies(header))):
        return money, "The file states it."
    return None, None


@about_cells
def _unit_of_quantity(table: Table, role: Role, header: str) -> tuple[str | None, str]:
    sizes = sizes_of(table, header)
    if unit := evident_unit(role, sizes):
        return unit, unit_reason(sizes, None)
    return None, f"Its size leaves the unit open. Set data.units.{role.name}."
