"""Which columns of a wide table are its series."""

import re

from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, listing
from service.tables.meaning.matching import same_values
from service.tables.meaning.names import is_row_number
from service.tables.meaning.periods import YEAR_HEADERS, holds_years, is_part_of_date
from service.tables.meaning.wording import key

# The fields that stand for a name's value, the best first.
_LEVELS = ("adjclose", "adjusted", "close", "pxlast", "last", "price", "mid", "pxmid")
_FIELD = (
    "(?:px[ _])?(?:adj[ ._]*close|adjusted|close|last|price|mid|open|high|low|volume|bid|ask"
    "|dividends|stock splits)"
)
_FIELD_FIRST = re.compile(rf"(?P<field>{_FIELD})(?:[ ._]+(?P<name>.+))?", re.IGNORECASE)
_FIELD_LAST = re.compile(rf"(?P<name>.+?)[ ._]+(?P<field>{_FIELD})", re.IGNORECASE)


def wide_series(table: Table, time: str | None) -> tuple[dict[str, str], list[Notice]]:
    """The header of each series by its name, and what to tell of the other columns."""
    columns = table.columns
    others = [header for header in columns if header != time]
    has_year = any(key(h) in YEAR_HEADERS and holds_years(table, h) for h in columns)
    series = [
        header
        for header in others
        if columns[header].kind == "number"
        and not (is_row_number(table, header) or (has_year and is_part_of_date(header)))
    ]
    if not series:
        raise ProblemError(
            "missing_column", f"None of the columns {listing(columns)} holds a series of numbers."
        )
    dated = [header for header in others if columns[header].kind == "date"]
    if dated := [header for header in dated if not (time and same_values(table, time, header))]:
        raise ProblemError(
            "ambiguous_column",
            f"The series may each have their own dates, in {listing(dated)}. Put them on one "
            "column of dates, or use the long layout: name, date and value.",
        )
    named, notices = _one_field(series)
    kept = set(series)
    if left_out := [header for header in others if header not in kept]:
        message = f"Each column of numbers was taken as a series, and not {listing(left_out)}."
        notices.append(Notice(code="columns_left_out", message=message))
    return named, notices


def _one_field(headers: list[str]) -> tuple[dict[str, str], list[Notice]]:
    """Where each name has several fields, such as `Open AAA` and `Close AAA`, its closing one."""
    everything = {header: header for header in headers}
    fields: dict[str, dict[str, str]] = {}
    for header in headers:
        if found := _FIELD_FIRST.fullmatch(header) or _FIELD_LAST.fullmatch(header):
            fields.setdefault(key(found["field"]), {})[found["name"] or header] = header
    count = sum(map(len, fields.values()))
    names = {name for field in fields.values() for name, header in field.items() if name != header}
    if len(fields) < 2 or count < len(headers) or len(names) == count:
        return everything, []
    if best := next((fields[field] for field in _LEVELS if field in fields), None):
        message = (
            f"Each name has several fields, and only {listing(best.values())} were taken as "
            "series. To use another field, send it alone."
        )
        return best, [Notice(code="columns_left_out", message=message)]
    message = (
        f"The columns {listing(headers)} are several fields of each name, and each was taken as a "
        "series. Send one field for each name."
    )
    return everything, [Notice(code="mixed_fields", message=message)]
