"""Reads Parquet, whose columns come typed."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from service.runtime.settings import Settings
from service.tables.core.columns import DAY, Column
from service.tables.core.table import Table, listing
from service.tables.files.cells.dates import warn_of_times
from service.tables.files.cells.grid import Cells, as_floats, trimmed
from service.tables.files.cells.kinds import typed_columns
from service.tables.files.findings import Findings, check_size, check_unpacked, unreadable_file
from service.tables.files.headers import clean_name
from service.tables.files.layout.extent import no_data


def read_parquet(body: bytes, settings: Settings, findings: Findings) -> Table:
    """The table of a Parquet file. A row's number is its place in it."""
    try:
        table = _load(body, settings, findings)
        if not table.num_rows or not table.num_columns:
            raise no_data()
        names = list(map(clean_name, table.column_names))
        pairs = zip(names, table.columns, strict=True)
        sources = [_source(name, column, findings) for name, column in pairs]
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise unreadable_file(f"The Parquet file cannot be read: {str(error)[:200]}") from error
    rows = np.arange(1, table.num_rows + 1, dtype=np.int32)
    return Table(typed_columns(names, dict(enumerate(sources)), rows, findings), rows)


def _load(body: bytes, settings: Settings, findings: Findings) -> pa.Table:
    file = pq.ParquetFile(pa.BufferReader(body))
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    check_size(sum(group.num_rows for group in groups), file.metadata.num_columns, settings)
    check_unpacked(sum(group.total_byte_size for group in groups), settings)
    flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
    if nested := [name for name in file.schema_arrow.names if name not in flat]:
        findings.warn("columns_left_out", f"Nested columns were not read: {listing(nested)}.")
    # One long string repeated in every row is small in the file. As a dictionary it stays small
    # until it has been measured.
    file = pq.ParquetFile(pa.BufferReader(body), read_dictionary=flat)
    table = file.read(flat, use_threads=False)
    table.validate(full=True)
    check_unpacked(sum(_size(chunk) for column in table for chunk in column.chunks), settings)
    return table


def _size(array: pa.Array) -> int:
    if not pa.types.is_dictionary(array.type) or pa.types.is_primitive(array.type.value_type):
        return array.nbytes
    return pc.sum(pc.binary_length(array.dictionary).take(array.indices), min_count=0).as_py()


def _source(name: str, column: pa.ChunkedArray, findings: Findings) -> Cells | Column:
    kind = column.type
    if pa.types.is_timestamp(kind):
        local = (pc.local_timestamp(column) if kind.tz else column).to_numpy()
        days = local.astype(DAY)
        if len(np.unique(days)) < len(np.unique(local)):
            warn_of_times(name, findings)
        return Column(days)
    if pa.types.is_date(kind):
        return Column(column.to_numpy().astype(DAY))
    if pa.types.is_float64(kind) and not pc.any(pc.is_inf(column)).as_py():
        return Column(column.to_numpy())
    # Through text, a float32 keeps the digits that were meant, and a long id all of its own.
    text = trimmed(column.cast(pa.string()))
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind) or pa.types.is_integer(kind):
        return Cells(text, as_floats(text))
    return Cells(text)
