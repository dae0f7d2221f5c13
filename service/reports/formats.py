"""How figures and names are written for a person."""

import re
from typing import Any

from service.schemas.results import LEAST_SHOWN, NEGLIGIBLE, Display

BLANK = "–"
# What a decimal is multiplied by, and what follows it.
UNITS: dict[Display, tuple[float, str]] = {
    "percent": (100, "%"),
    "bp": (10_000, " bp"),
    "years": (1, " years"),
}
_PROBABILITY = re.compile("probability|p_value|(all|any|both)_default")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def number(value: float, digits: int = 4) -> str:
    """`value` to `digits` significant digits, but never rounded to the left of the point."""
    size = abs(value)
    if 10 ** (digits - 1) <= size < 1e15 or (size < 1e15 and value == int(value)):
        return f"{value + 0:,.0f}"
    mantissa, _, exponent = f"{value:,.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def shown(value: Any, display: Display = "number", digits: int = 4) -> str:
    """Any scalar of a result, with its unit."""
    if value is None:
        return BLANK
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if display == "percent" and 0 <= value < LEAST_SHOWN:
        return NEGLIGIBLE
    factor, unit = UNITS.get(display, (1, ""))
    text = number(value * factor, digits)
    if display == "percent" and text == "100" and value < 1:
        # Nearly certain must not read as certain.
        return ">99." + "9" * (digits - 2) + unit
    return "1 year" if (text, display) == ("1", "years") else text + unit


def is_probability(name: str) -> bool:
    """Whether a field or a column holds a probability, going by its name."""
    return _PROBABILITY.search(name) is not None


def table_cell(header: str, value: Any, digits: int) -> str:
    """A cell of a table, whose numbers are decimals."""
    if isinstance(value, float) and 0 < value < LEAST_SHOWN and is_probability(header):
        return NEGLIGIBLE
    return str(value) if header == "seed" and value is not None else shown(value, digits=digits)


def words(name: str) -> str:
    """A field's name as a heading. What stands in brackets is the user's, and is kept."""
    field, bracket, rest = name.partition("[")
    return field.replace("_", " ").capitalize() + (" " + bracket + rest if bracket else "")


def label(value: Any, length: int) -> str:
    """A user's text for a chart: one line of at most `length` characters that XML can hold."""
    text = _CONTROL.sub("\ufffd", shown(value))
    return text if len(text) <= length else text[: length - 1] + "…"
