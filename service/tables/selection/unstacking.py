"""Turns a table whose dates run across the top into one whose dates run down the rows."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from service.schemas.data import NAME, Role, Selection
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, Column, Text, calendar_days
from service.tables.core.table import Table, listing, quote
from service.tables.files.cells.date_forms import FIRST_SHORT_YEAR, DateParts, date_parts
from service.tables.meaning.names import name_columns
from service.tables.meaning.roles import candidates
from service.tables.meaning.wording import loose_key

# 2018, FY2018, R's X2018, and the World Bank's `2018 [YR2018]`.
_YEAR = re.compile(r"(?:[FC]?Y|YR|X)? ?((?:18|19|20|21)[0-9]{2})(?: \[YR[0-9]{4}\])?", re.I)


def dates_across(table: Table, data: Selection) -> dict[str, np.datetime64] | None:
    """The date of each header that is one, if the table has no other dates."""
    if "date" in data.roles or "time" in data.roles:
        return None
    parts = {h: found for h in table.columns if (found := _header_date(h))}
    if len(parts) < 2 or any(candidates(table, (), {}).values()):
        return None
    others = (column for header, column in table.columns.items() if header not in parts)
    if data.periods_per_year and not any(column.kind == "text" for column in others):
        # The rows are equal steps, and the series are named by a year, as vintages are.
        return None
    return dict(zip(parts, _days(parts), strict=True))


def unstack(table: Table, data: Selection, roles: Sequence[Role]) -> tuple[Table, Notice | None]:
    """The table with a row for each name and date, if its dates run across the top."""
    if (dated := dates_across(table, data)) is None:
        return table, None
    days = np.array(list(dated.values()))
    labels = {header: column for header, column in table.columns.items() if header not in dated}
    cells = _stacked([table.columns[header] for header in dated])
    items = _items(table, list(labels), roles)
    if items:
        del labels[items]
        rows, values = _by_item(table, items, list(labels), cells, len(days))
    else:
        rows, values = np.arange(len(table)), {_header_of_cells(cells, roles): cells}
    texts = [header for header, column in labels.items() if column.kind == "text"]
    if len(texts) == 1 and "name" not in data.roles and not set(name_columns(table)) & {*labels}:
        labels[NAME.name] = labels[texts[0]]
    repeated = np.tile(rows, len(days))
    columns = {header: column.take(repeated) for header, column in labels.items()}
    columns |= {"date": Column(np.repeat(days, len(rows))), **values}
    message = (
        f"The dates run across the top, from {days.min()} to {days.max()}. Their cells were read "
        f"as {listing(values)}, one row for each date."
    )
    return Table(columns, table.rows[repeated]), Notice(code="dates_across", message=message)


def _header_of_cells(cells: Column, roles: Sequence[Role]) -> str:
    """The name of the role that the cells are likeliest to be for."""
    others = [role for role in roles if role.name not in ("name", "date", "time")]
    others.sort(key=lambda role: (not (role.required or role.sole), role.kind != cells.kind))
    return others[0].name if others else "value"


@lru_cache(maxsize=2**15)
def _header_date(header: str) -> DateParts | None:
    if year := _YEAR.fullmatch(header):
        return DateParts(int(year[1]), 12, 31, "period", False)
    has_year = len(header) > 3 and re.search("[0-9]{2}", header)
    return date_parts(header.removeprefix("X")) if has_year else None


def _days(parts: dict[str, DateParts]) -> np.ndarray:
    first, second, third = np.array([part[:3] for part in parts.values()]).T
    is_open = np.array([part.form == "open" for part in parts.values()])
    year = np.where(third < 100, FIRST_SHORT_YEAR + (third - FIRST_SHORT_YEAR) % 100, third)
    readings = [
        calendar_days(*np.where(is_open, (year, month, day), (first, second, third)))
        for month, day in ((second, first), (first, second))
    ]
    real = [days for days in readings if not np.isnat(days).any()]
    if not real or not np.array_equal(real[0], real[-1]):
        raise ProblemError(
            "ambiguous_dates",
            f"The headers {listing(parts)} look like dates, but do not all read in one way only. "
            "Write them as 2008-12-31.",
        )
    return real[0]


def _stacked(columns: list[Column]) -> Column:
    """The cells of one column after another's."""
    units = {column.unit for column in columns}
    unit = units.pop() if len(units) == 1 else None
    values = np.concatenate([column.numbers() for column in columns])
    if all(column.written is None for column in columns):
        return Column(values, unit=unit)
    texts = [column.text() for column in columns]
    written = Text.of([text[row] for text in texts for row in range(len(text))])
    if 2 * np.count_nonzero(~np.isnan(values)) < np.count_nonzero(written.codes != BLANK):
        return Column(None, written)
    codes = np.where(np.isnan(values), written.codes, BLANK)
    return Column(values, replace(written, codes=codes).compact(), unit)


def _items(table: Table, headers: list[str], roles: Sequence[Role]) -> str | None:
    """The column that says what each row holds, as the lines of a financial statement do."""
    numeric = [part for role in roles for part in (role, *role.factors) if role.kind == "number"]
    keys = {loose_key(w) for role in numeric for w in (role.name, *role.synonyms, *role.fallbacks)}
    texts = (header for header in headers if table.columns[header].kind == "text")
    return next((h for h in texts if keys & set(map(loose_key, table.text(h).labels))), None)


def _by_item(
    table: Table, items: str, others: list[str], cells: Column, dates: int
) -> tuple[np.ndarray, dict[str, Column]]:
    """The first row of each name, and a column for each item."""
    names = next((header for header in name_columns(table) if header in others), None)
    codes = table.text(names).codes if names else np.zeros(len(table), int)
    _, firsts, owners = np.unique(codes, return_index=True, return_inverse=True)
    text, columns = table.text(items), {}
    for code, label in enumerate(text.labels):
        own = np.flatnonzero(text.codes == code)
        if len(np.unique(owners[own])) < len(own):
            raise ProblemError(
                "duplicate_dates",
                f"The column {quote(items)} has {quote(label)} in several rows. Keep one with "
                "data.where, or give the rows a column `name`.",
            )
        rows = np.full(len(firsts), -1)
        rows[owners[own]] = own
        places = np.arange(dates)[:, None] * len(table) + rows
        columns[label] = cells.take_or_blank(np.where(rows < 0, -1, places).ravel())
    return firsts, columns
