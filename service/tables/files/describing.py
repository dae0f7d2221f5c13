"""The upload's account of a table."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from service.schemas.data import Role, RoleReading
from service.schemas.uploads import ColumnDescription, Description, Detected
from service.tables.core.columns import Column
from service.tables.core.table import Table, quote
from service.tables.files.findings import Findings
from service.tables.meaning.account import account
from service.tables.meaning.matching import match_roles
from service.tables.meaning.units import unit_in_header

PREVIEW_ROWS = 5


def describe(table: Table, findings: Findings, wanted: Mapping[str, Sequence[Role]]) -> Description:
    """The columns, a preview, and the roles that each model would find."""
    columns = [_describe_column(table, header, findings) for header in table.columns]
    roles = {model: match_roles(table, own, {}) for model, own in wanted.items()}
    return Description(
        rows=len(table),
        columns=columns,
        detected=Detected(**findings.detected),
        preview={header: _preview(column) for header, column in table.columns.items()},
        warnings=findings.warnings,
        roles={
            name: {role: m.headers[0] for role, m in matches.items() if len(m.headers) == 1}
            for name, matches in roles.items()
        },
        readings={
            name: [RoleReading(**one) for one in account(table, wanted[name], matches).values()]
            for name, matches in roles.items()
        },
    )


def _describe_column(table: Table, header: str, findings: Findings) -> ColumnDescription:
    column = table.columns[header]
    kind, unreadable = column.kind, _count_unreadable(table, header, findings)
    return ColumnDescription(
        name=header,
        kind=kind,
        unit=(column.unit or unit_in_header(header)) if kind == "number" else None,
        blanks=int(np.count_nonzero(column.blanks())) - unreadable,
        unreadable=unreadable,
    )


def _count_unreadable(table: Table, header: str, findings: Findings) -> int:
    column = table.columns[header]
    if column.values is None or column.written is None:
        return 0
    unreadable = np.flatnonzero(column.unreadable(column.values))
    if unreadable.size:
        others = (
            f" So are {len(unreadable) - 1:,} more of its cells." if unreadable[1:].size else ""
        )
        findings.warn(
            "unreadable_cell",
            f"The column {quote(header)} holds {quote(column.cell(unreadable[0]))} in "
            f"{table.place(unreadable[0], header)}, which is unlike its {column.kind}s.{others} "
            "A model that needs such a cell will refuse the data.",
        )
    return len(unreadable)


def _preview(column: Column) -> list[float | str | None]:
    if column.kind == "number":
        return [None if math.isnan(x) else x for x in column.numbers()[:PREVIEW_ROWS].tolist()]
    column = column.take(slice(PREVIEW_ROWS))
    text = column.text()
    blanks = column.blanks()
    return [None if blanks[row] else text[row][:200] for row in range(len(text))]
