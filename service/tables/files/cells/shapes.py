"""What one cell looks like. The patterns suit both Python's `re` and Arrow's RE2."""

import re
from collections.abc import Iterable
from typing import Literal

from service.schemas.uploads import Decimal
from service.tables.core.columns import ColumnKind, is_missing_mark
from service.tables.files.cells.date_forms import date_parts

Shape = Literal["blank", "missing", "number", "date", "text"]

LONGEST_VALUE = 80
SPACES = " \u00a0\u202f\u2009"
GROUP_MARKS = SPACES + "'’"
CURRENCY = "(?:(?:US|R|C|A|HK)?[$]|[€£¥₹₽₩₺]|(?:USD|EUR|GBP|CHF|JPY|CAD|AUD|CNY|SEK|NOK|DKK|kr|zł))"
UNIT = "(?:%|[bB][pP][sS]?)"
MINUS = "[-−–]"


def digits_pattern(decimal: Decimal) -> str:
    """An unsigned number with this decimal mark. Groups are of three digits, or Indian lakhs."""
    group = "[," if decimal == "." else "[."
    grouped = rf"[1-9][0-9]{{0,2}}(?:{group}{GROUP_MARKS}][0-9]{{3}})+"
    if decimal == ".":
        grouped += "|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
    whole = rf"(?:{grouped}|[0-9]+)(?:[{decimal}][0-9]*)?"
    return rf"(?:{whole}|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?"


def number_pattern(decimal: Decimal) -> str:
    """A number with its sign or brackets, and its currency or unit."""
    gap = f"[{SPACES}]*"
    before, after = f"(?:{CURRENCY}{gap})?", f"(?:{gap}(?:{CURRENCY}|{UNIT}))?"
    digits = digits_pattern(decimal)
    signed = f"(?:(?:[+]|{MINUS}){gap}{before}|{before}(?:[+]|{MINUS})?){digits}{after}"
    bracketed = rf"{before}\({gap}{before}{digits}{after}{gap}\){after}"
    return f"^(?:{signed}|{bracketed}|{digits}-)$"


WITH_POINT = re.compile(number_pattern("."))
WITH_COMMA = re.compile(number_pattern(","))


def shape(cell: str) -> Shape:
    """The look of a trimmed cell. A date need not exist in the calendar to look like one."""
    if not cell:
        return "blank"
    if len(cell) > LONGEST_VALUE:
        return "text"
    if WITH_POINT.match(cell) or WITH_COMMA.match(cell):
        return "number"
    if is_missing_mark(cell):
        return "missing"
    return "date" if date_parts(cell) else "text"


def commonest_kind(shapes: Iterable[Shape]) -> ColumnKind:
    """A column is of numbers or dates if at least half of its cells that hold anything are."""
    seen = list(shapes)
    numbers, dates, texts = seen.count("number"), seen.count("date"), seen.count("text")
    if max(numbers, dates) < texts:
        return "text"
    return "date" if dates and dates >= numbers else "number"
