"""Reads an uploaded file as it was saved. docs/data.md says what is understood, and how."""

import re
from collections.abc import Mapping, Sequence

import pyarrow as pa

from service.runtime.settings import Settings
from service.schemas.data import Role
from service.schemas.problems import ProblemError
from service.schemas.uploads import Description, Format, ReadOptions
from service.tables.core.table import Table
from service.tables.files.describing import describe
from service.tables.files.findings import Findings, unreadable_file
from service.tables.files.formats.decoding import to_utf8
from service.tables.files.formats.delimited import read_delimited
from service.tables.files.formats.parquet import read_parquet
from service.tables.files.formats.records import JSON_START, read_json
from service.tables.files.formats.unpacking import SUPPORTED, unpack
from service.tables.files.formats.workbook import read_workbook
from service.tables.files.layout.extent import no_data
from service.tables.files.layout.tabulating import tabulate

MARKUP = re.compile(rb"\s*<(?:!doctype|\?xml|html|table)", re.IGNORECASE)
FORMATS_OF_OPTION: dict[str, tuple[Format, ...]] = {
    "sheet": ("xlsx", "xls"),
    "encoding": ("csv", "json"),
    "delimiter": ("csv",),
    "header_row": ("csv", "xlsx", "xls"),
}


def read_table(
    body: bytes, options: ReadOptions, settings: Settings, roles: Mapping[str, Sequence[Role]]
) -> tuple[Table, Description]:
    """The table that a file holds, and how it was read. Any other bytes raise `ProblemError`."""
    findings = Findings(options)
    try:
        table = _read(body, settings, findings)
    except (pa.ArrowException, UnicodeError) as error:
        raise unreadable_file(f"The file cannot be read: {ascii(str(error))[:200]}.") from error
    return table, describe(table, findings, roles)


def _read(body: bytes, settings: Settings, findings: Findings) -> Table:
    container, body = unpack(body, settings, findings)
    if container != "text":
        _set_format(container, findings)
        if container == "parquet":
            return read_parquet(body, settings, findings)
        return tabulate(read_workbook(body, settings, findings), settings, findings)
    text = to_utf8(body, findings)
    if not text:
        raise no_data()
    if MARKUP.match(text):
        raise unreadable_file(f"The file is HTML or XML, whatever its name says. {SUPPORTED}")
    if JSON_START.match(text):
        _set_format("json", findings)
        return read_json(text, settings, findings)
    _set_format("csv", findings)
    return tabulate(read_delimited(text, settings, findings), settings, findings)


def _set_format(found: Format, findings: Findings) -> None:
    findings.detected["format"] = found
    for option, formats in FORMATS_OF_OPTION.items():
        if getattr(findings.options, option) is not None and found not in formats:
            raise ProblemError(
                "invalid_request",
                f"{option}: does not apply, since the file is {found}. Remove it.",
            )
