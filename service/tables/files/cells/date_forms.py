"""Splits one written date into its parts, leaving open what the cell alone cannot tell."""

import calendar
import re
from typing import Literal, NamedTuple

# English, German, French, Spanish, Italian, Portuguese and Dutch, whose abbreviations never clash.
MONTH_NAMES = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
# Two-digit years run from 1950 to 2049.
FIRST_SHORT_YEAR = 1950

# Suits Arrow's RE2 too.
TIME_OF_DAY = (
    r"(?:[Tt:]|,? +)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? ?(?:[AaPp][Mm])? ?"
    r"(?:Z|[A-Z]{2,4})? ?(?:[-+][0-9]{2}:?(?:[0-9]{2})?)?$"
)
_TIME = re.compile(TIME_OF_DAY)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_GAP = r"(?:[-/.,' ]{0,2}| de )"
_YEAR, _LONG_YEAR = "(?P<year>[0-9]{4}|[0-9]{2})", "(?P<year>[0-9]{4})"
_DAY, _MONTH = "(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?", "(?P<month>[0-9]{1,2})"
_NAME, _QUARTER = r"(?P<name>[^\W\d_]{3,10})", "(?P<quarter>[1-4])"
_NUMERIC = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})\.?")
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_LONG_YEAR}[-/.年] ?{_MONTH}[-/.月] ?{_DAY}[.日]?",
        r"(?P<year>(?:19|20)[0-9]{2})(?P<month>[01][0-9])(?P<day>[0-3][0-9])",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/., ]{{1,2}}{_YEAR}",
        rf"{_LONG_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
        rf"{_NAME}{_GAP}{_YEAR}",
        r"(?P<year>(?:1[89]|2[01])[0-9]{2})(?:[-/]|[- ]?m)(?P<month>0?[1-9]|1[0-2])",
        r"(?P<month>0?[1-9]|1[0-2])[-/](?P<year>(?:1[89]|2[01])[0-9]{2})",
        rf"{_LONG_YEAR}[-/: ]?q{_QUARTER}",
        rf"q{_QUARTER}(?:[-/' ]|(?=[0-9]{{4}})){_YEAR}",
        rf"{_QUARTER}q[-/' ]?{_YEAR}",
        # A week, as pandas writes one, is its last day.
        rf"[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}/{_LONG_YEAR}-{_MONTH}-{_DAY}",
    )
]


class DateParts(NamedTuple):
    """Year, month and day; or, where the form is `open`, three numbers in the order written."""

    first: int
    second: int
    third: int
    # A month or a quarter is a `period`, and stands for its last day.
    form: Literal["day", "period", "open"]
    short_year: bool


def date_parts(cell: str) -> DateParts | None:
    """None if the cell has no date's form. The parts may be no day of the calendar."""
    text = _WEEKDAY.sub("", _TIME.sub("", cell).lower())
    if match := _NUMERIC.fullmatch(text):
        return DateParts(int(match[1]), int(match[3]), int(match[4]), "open", len(match[4]) == 2)
    for form in _FORMS:
        if (match := form.fullmatch(text)) and (parts := _settled(match.groupdict())):
            return parts
    return None


def _settled(found: dict[str, str | None]) -> DateParts | None:
    if name := found.get("name"):
        if name not in MONTHS:
            return None
        month = MONTHS[name]
    else:
        month = int(found.get("month") or 0) or 3 * int(found.get("quarter") or 0)
    written = found["year"] or ""
    short = len(written) == 2
    year = FIRST_SHORT_YEAR + (int(written) - FIRST_SHORT_YEAR) % 100 if short else int(written)
    if day := found.get("day"):
        return DateParts(year, month, int(day), "day", short)
    return DateParts(year, month, calendar.monthrange(year or 1, month)[1], "period", short)
