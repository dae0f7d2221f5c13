"""Reads a column of years as dates."""

import numpy as np

from service.tables.core.columns import calendar_days
from service.tables.core.table import Table

YEAR_HEADERS = ("year", "fyear", "fiscalyear", "yr", "jahr", "année", "año", "年份", "年度")


def holds_years(table: Table, header: str) -> bool:
    """Whether a column's numbers are all years of the calendar."""
    column = table.columns[header]
    years = column.numbers()[~column.blanks()]
    return bool(years.size and ((years >= 1800) & (years <= 2200) & (years % 1 == 0)).all())


def read_days(table: Table, header: str) -> np.ndarray:
    """A column as dates. A year stands for its last day."""
    column = table.columns[header]
    if column.kind != "number" or not holds_years(table, header):
        return column.dates()
    years = np.nan_to_num(column.numbers()).astype(np.int64)
    return calendar_days(years, np.full_like(years, 12), np.full_like(years, 31))
