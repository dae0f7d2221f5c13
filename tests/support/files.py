"""Reads small files as an upload does, and shows their tables as plain lists."""

import io
from contextlib import contextmanager

import numpy as np
import pytest
import xlsxwriter

from service.models.registry import ROLES
from service.runtime.settings import Settings
from service.schemas.problems import ProblemError
from service.schemas.uploads import ReadOptions
from service.tables.files.reading import read_table

DEFAULTS = Settings()


def upload(body, limits=None, **options):
    """The table and the description of bytes, or of text in UTF-8."""
    settings = DEFAULTS.model_copy(update=limits)
    body = body.encode() if isinstance(body, str) else body
    return read_table(body, ReadOptions(**options), settings, ROLES)


def table_of(body, **options):
    return upload(body, **options)[0]


def lists(table):
    """Each column as floats, ISO dates or text, with None for a blank."""
    shown = {}
    for header, column in table.columns.items():
        if column.kind == "text":
            shown[header] = [column.text()[row] or None for row in range(len(table))]
        else:
            values = column.values.astype(str) if column.kind == "date" else column.values
            shown[header] = np.where(np.isnan(column.values), None, values).tolist()
    return shown


def read(body, **options):
    return lists(table_of(body, **options))


def codes(warnings):
    return [notice.code for notice in warnings]


def passed_over(description):
    return [(run.first_row, run.last_row, run.reason) for run in description.detected.passed_over]


def workbook(sheets, corner=(0, 0), formats=None):
    """An xlsx file of {sheet: rows}. `formats` has a number format for some columns."""
    stream = io.BytesIO()
    options = {"in_memory": True, "default_date_format": "dd/mm/yyyy"}
    with xlsxwriter.Workbook(stream, options) as book:
        styles = {at: book.add_format({"num_format": code}) for at, code in (formats or {}).items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    sheet.write(corner[0] + down, corner[1] + across, cell, styles.get(across))
    return stream.getvalue()


@contextmanager
def refused(code, *phrases):
    """Expects a refusal with this code, whose detail has each of the phrases."""
    with pytest.raises(ProblemError) as caught:
        yield
    problem = caught.value.problem
    assert problem.code == code, problem.detail
    for phrase in phrases:
        assert phrase in problem.detail
