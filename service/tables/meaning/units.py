"""Settles whether a rate, a volatility or a spread is written as a decimal, in percent or in bp."""

import re
from dataclasses import dataclass

import numpy as np

from service.schemas.common import Unit
from service.schemas.data import Role
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, describe_column
from service.tables.meaning.wording import words

PER_DECIMAL: dict[Unit, float] = {"decimal": 1.0, "percent": 100.0, "bp": 10_000.0}
# With no stated unit, a median up to this size is taken as a decimal.
LARGEST_DECIMAL = {"rate": 0.25, "volatility": 5.0, "spread": 0.15}
SMALLEST_SPREAD_IN_BP = 15.0
_UNIT_LETTERS = re.compile("%|bp|basis|pct|per|decimal", re.IGNORECASE)


@dataclass(frozen=True)
class Sizes:
    """The unit that a column's cells or header state, and the size of its values."""

    header: str
    stated: Unit | None
    median: float
    largest: float


def unit_in_header(header: str) -> Unit | None:
    """The unit that a header states, as `spread_bp` and `Yield (%)` do."""
    if not _UNIT_LETTERS.search(header):
        return None
    text = words(header)
    if re.search(r"\b(bps?|basis points?)\b", text):
        return "bp"
    if "%" in header or re.search(r"\b(pct|percent|per cent)\b", text):
        return "percent"
    return "decimal" if re.search(r"\bdecimal\b", text) else None


def measure(table: Table, header: str) -> Sizes:
    """What a whole column says of its unit."""
    column = table.columns[header]
    return Sizes(header, column.unit or unit_in_header(header), *_sizes(column.numbers()))


def sizes_of(table: Table, header: str) -> Sizes:
    """As `measure`, worked out once for a table."""
    return table.cached(("sizes", header), lambda: measure(table, header))


def settle_unit(
    role: Role, sizes: Sizes, given: Unit | None, used: np.ndarray
) -> tuple[Unit, Notice | None]:
    """The unit from the request, or else as stated, or else by size; and a doubt about it."""
    subject, limit = describe_column(role.name, sizes.header), LARGEST_DECIMAL[role.quantity or ""]
    if given and sizes.stated not in (None, given):
        message = f"{subject} says {sizes.stated}, but was read as {given}, as data.units asks."
        return given, Notice(code="unit_overridden", message=message)
    if given:
        return given, None
    if sizes.stated not in (None, "decimal") and 0 < sizes.largest < limit:
        message = (
            f"{subject} says {sizes.stated} and was read so, but it never passes "
            f"{sizes.largest:.4g}. If it holds decimals, set data.units.{role.name} to decimal."
        )
        return sizes.stated or "decimal", Notice(code="unit_doubtful", message=message)
    if sizes.stated:
        return sizes.stated, None
    # Years of rates near zero can hide, in the whole column's median, a window in percent.
    if role.quantity == "rate" and sizes.largest > limit:
        _unit_by_size(role, subject, _sizes(used)[0])
    return _unit_by_size(role, subject, sizes.median), None


def evident_unit(role: Role, sizes: Sizes) -> Unit | None:
    """The unit that a column has without `data.units`, or None if it would be asked about."""
    try:
        return sizes.stated or _unit_by_size(role, "", sizes.median)
    except ProblemError:
        return None


def unit_reason(sizes: Sizes, given: Unit | None) -> str:
    """Why a column has its unit."""
    if given:
        return "data.units gives it."
    return "The file states it." if sizes.stated else "It is assumed from the size of the values."


def _unit_by_size(role: Role, subject: str, median: float) -> Unit:
    is_spread, limit = role.quantity == "spread", LARGEST_DECIMAL[role.quantity or ""]
    if is_spread and median >= SMALLEST_SPREAD_IN_BP:
        return "bp"
    if median < limit or (median == limit and not is_spread):
        return "decimal"
    raise ProblemError(
        "ambiguous_unit",
        f"{subject} has a median of {median:.4g}, which would be {100 * median:.4g}% a year as a "
        f"decimal, and states no unit. Set data.units.{role.name} to percent, bp or decimal.",
    )


def _sizes(values: np.ndarray) -> tuple[float, float]:
    """The median and the largest size of the values that are not blank."""
    sizes = np.abs(values[values == values])
    if not (count := len(sizes)):
        return 0.0, 0.0
    sizes.sort()
    return sizes.item((count - 1) // 2) / 2 + sizes.item(count // 2) / 2, sizes.item(-1)
