"""Settles whether a rate, a volatility or a spread is written as a decimal, in percent or in bp."""

import re

from service.schemas.common import Unit
from service.schemas.problems import ProblemError
from service.tables.roles import words

PER_DECIMAL: dict[Unit, float] = {"decimal": 1.0, "percent": 100.0, "bp": 10_000.0}
# With no stated unit, a median up to this size is taken as a decimal.
LARGEST_DECIMAL = {"rate": 0.25, "volatility": 5.0, "spread": 0.15}
SMALLEST_SPREAD_IN_BP = 15.0


def unit_in_header(header: str) -> Unit | None:
    """The unit that a header states, as `spread_bp` and `Yield (%)` do."""
    text = words(header)
    if re.search(r"\b(bps?|basis points?)\b", text):
        return "bp"
    if "%" in header or re.search(r"\b(pct|percent|per cent)\b", text):
        return "percent"
    return "decimal" if re.search(r"\bdecimal\b", text) else None


def unit_by_size(quantity: str, median: float, subject: str, role: str) -> Unit:
    """The unit that a column's median size leaves no doubt about. Otherwise the user is asked."""
    if quantity == "spread" and median >= SMALLEST_SPREAD_IN_BP:
        return "bp"
    limit = LARGEST_DECIMAL[quantity]
    if median < limit or (median == limit and quantity != "spread"):
        return "decimal"
    raise ProblemError(
        "ambiguous_unit",
        f"{subject} has a median of {median:.4g}, which would be {100 * median:.4g}% a year as a "
        f"decimal, and states no unit. Set data.units.{role} to percent, bp or decimal.",
    )
