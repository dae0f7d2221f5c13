"""A result's table as Parquet, which keeps each column's type."""

import datetime as dt
import io
from contextlib import suppress
from typing import Any

import orjson
import pyarrow

from service.reports.exports import DATE_COLUMNS, result_table


def table_parquet(job: dict[str, Any], name: str) -> bytes:
    # Imported here, so that the API starts without it.
    import pyarrow.parquet

    columns = {header: _array(header, cells) for header, cells in result_table(job, name).items()}
    content = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), content)
    return content.getvalue()


def _array(header: str, cells: list[Any]) -> Any:
    kinds = set(map(type, cells)) - {type(None)}
    if kinds == {str} and header in DATE_COLUMNS:
        with suppress(ValueError):
            return pyarrow.array([None if c is None else dt.date.fromisoformat(c) for c in cells])
    if len(kinds) == 1:
        return pyarrow.array(cells)
    if kinds <= {int, float}:
        return pyarrow.array(cells, pyarrow.float64())
    # A column has one type, so a mixed one is text.
    return pyarrow.array(
        [c if isinstance(c, str | None) else orjson.dumps(c).decode() for c in cells]
    )
