"""Reads columns of written dates, and decides day and month from all of their cells."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from service.schemas.problems import ProblemError
from service.schemas.uploads import DateOrder
from service.tables.core.columns import Column, Text, calendar_days, dates_from_numbers
from service.tables.core.table import quote
from service.tables.files.cells.date_forms import (
    FIRST_SHORT_YEAR,
    DateParts,
    date_parts,
)
from service.tables.files.cells.grid import Cells, as_text, only
from service.tables.files.cells.shapes import LONGEST_VALUE
from service.tables.files.cells.stamps import without_times
from service.tables.files.findings import Findings

NO_DATE = np.datetime64("NaT", "D")
NO_PARTS = DateParts(0, 0, 0, "day", False)
# Where the year, the month and the day are in an open form.
PLACES: dict[DateOrder, list[int]] = {
    "day_first": [2, 1, 0],
    "month_first": [2, 0, 1],
    "year_first": [0, 1, 2],
}
# A two-digit year read as this or later is likelier to be of the century before.
DOUBTFUL_YEAR = np.datetime64("2036-01-01")


@dataclass(frozen=True, eq=False)
class _Written:
    """A column's distinct cells, and their parts."""

    header: str
    text: Text
    rows: np.ndarray
    parts: np.ndarray
    is_open: np.ndarray
    short_year: np.ndarray

    def days(self, order: DateOrder) -> np.ndarray:
        """Each distinct cell's date, with the open forms read in this order."""
        year, month, day = np.where(self.is_open, self.parts[PLACES[order]], self.parts)
        in_century = FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100
        return calendar_days(np.where(self.short_year, in_century, year), month, day)

    def example(self, among: np.ndarray) -> str:
        """The first of some distinct cells, with its row."""
        code = int(among.argmax())
        row = self.rows[(self.text.codes == code).argmax()]
        return f"{quote(self.text.labels[code])} in row {row}"


def read_dates(
    columns: Mapping[str, Cells], rows: np.ndarray, findings: Findings
) -> dict[str, Column]:
    """The dates of each column. One that cannot tell its order takes that of the others."""
    read, pending = {}, []
    for header, cells in columns.items():
        text = without_times(header, cells.text, findings)
        with suppress(pa.ArrowInvalid):
            text[:10].filter(cells.filled()[:10]).cast(pa.date32())
            days = only(text, cells.filled()).cast(pa.date32())
            read[header] = Column(days.to_numpy(zero_copy_only=False))
        if header not in read:
            pending.append(_split(header, as_text(text), rows))
    given = findings.options.date_order
    shown = [given or _shown_order(written, findings) for written in pending]
    seen = {order for order in shown if order}
    common = next(iter(seen)) if len(seen) == 1 else None
    findings.detected["date_order"] = common
    for written, order in zip(pending, shown, strict=True):
        read[written.header] = _column(written, order or common, findings)
    return read


def _split(header: str, text: Text, rows: np.ndarray) -> _Written:
    parts = [(len(cell) <= LONGEST_VALUE and date_parts(cell)) or NO_PARTS for cell in text.labels]
    return _Written(
        header,
        text,
        rows,
        parts=np.array([part[:3] for part in parts], np.int64).reshape(-1, 3).T,
        is_open=np.array([part.form == "open" for part in parts], bool),
        short_year=np.array([part.short_year for part in parts], bool),
    )


def _shown_order(written: _Written, findings: Findings) -> DateOrder | None:
    if not written.is_open.any():
        return None
    _require_one_origin(written)
    days = {order: written.days(order)[written.is_open] for order in PLACES}
    if written.short_year[written.is_open].all() and _is_year_first(days):
        return "year_first"
    day_first, month_first = (~np.isnat(written.days(o)) for o in ("day_first", "month_first"))
    only_day, only_month = day_first & ~month_first, month_first & ~day_first
    if only_day.any() and only_month.any():
        raise findings.ask(
            "ambiguous_dates",
            f"The column {quote(written.header)} has the day first in {written.example(only_day)}, "
            f"and the month first in {written.example(only_month)}.",
            "one of them corrected, or with date_order=day_first or date_order=month_first",
            "2008-12-31",
        )
    return "day_first" if only_day.any() else "month_first" if only_month.any() else None


def _is_year_first(days: Mapping[DateOrder, np.ndarray]) -> bool:
    """08/12/31 is rare, so it must read more cells than the usual orders, or sort them better."""

    def merit(order: DateOrder) -> tuple[int, bool]:
        real = days[order][~np.isnat(days[order])]
        rises = np.count_nonzero(real[1:] > real[:-1])
        return len(real), len(real) > 5 and rises in (0, len(real) - 1)

    return merit("year_first") > max(merit("day_first"), merit("month_first"))


def _require_one_origin(written: _Written) -> None:
    """A spreadsheet set to another country swaps 03/04 into a date, and leaves 13/04 as text."""
    converted = ~written.is_open & (written.parts[0] > 0)
    left = written.parts[:2, written.is_open].max(axis=0)
    swappable = written.parts[2, converted]
    if min(len(left), len(swappable)) >= 3 and left.min() > 12 and swappable.max() <= 12:
        raise ProblemError(
            "ambiguous_dates",
            f"In the column {quote(written.header)}, days up to the 12th were turned into dates, "
            f"as {written.example(converted)}, and later ones were not, as "
            f"{written.example(written.is_open)}. The spreadsheet has probably swapped their day "
            "and month. Send the file that it was made from.",
        )


def _column(written: _Written, order: DateOrder | None, findings: Findings) -> Column:
    days = written.days(order or "day_first")
    doubtful = ~np.isnat(days) & (days != written.days("month_first"))
    if order is None and doubtful.any():
        raise findings.ask(
            "ambiguous_dates",
            f"The column {quote(written.header)} holds {written.example(doubtful)}, and none of "
            "its dates tells whether the day or the month comes first.",
            "date_order=day_first or date_order=month_first",
            "2008-12-31",
        )
    if (late := written.short_year & (days >= DOUBTFUL_YEAR)).any():
        findings.warn(
            "two_digit_years",
            f"In the column {quote(written.header)}, {written.example(late)} was read as "
            f"{days[late][0]}. Write years before {FIRST_SHORT_YEAR} with four digits.",
        )
    labels = written.text.labels
    if np.isnat(days).any():
        # A sheet shows a date as its serial number wherever a cell has lost its format.
        serials = Column(None, Text(np.arange(len(labels)), labels)).numbers()
        days = np.where(np.isnat(days), dates_from_numbers(serials), days)
    unread = written.text.spread(np.isnat(days), False)
    kept = Text(np.where(unread, written.text.codes, -1), labels).compact()
    return Column(written.text.spread(days, NO_DATE), kept if unread.any() else None)
