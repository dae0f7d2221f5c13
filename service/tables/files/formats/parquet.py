"""Reads Parquet, whose columns come typed."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from service.runtime.settings import Settings
from service.tables.core.columns import DAY, Column
from service.tables.core.table import Table, listing
from service.tables.files.cells.date_forms import MONTHS
from service.tables.files.cells.grid import Cells, as_floats, trimmed
from service.tables.files.cells.kinds import typed_columns
from service.tables.files.cells.stamps import days_of
from service.tables.files.findings import Findings, check_size, check_unpacked, unreadable_file
from service.tables.files.headers import clean_name
from service.tables.files.layout.extent import no_data

_FREQUENCY = re.compile(rb'"freq": ?"([A-Z]+)(?:-([A-Z]{3}))?"')
_MONTHS_IN_PERIOD = {b"M": 1, b"Q": 3, b"A": 12, b"Y": 12}
_WEEKDAYS = b"SUN MON TUE WED THU FRI SAT".split()


def read_parquet(body: bytes, settings: Settings, findings: Findings) -> Table:
    """The table of a Parquet file. A row's number is its place in it."""
    try:
        table = _load(body, settings, findings)
        if not table.num_rows or not table.num_columns:
            raise no_data()
        names, sources, left_out = [], [], []
        for field, column in zip(table.schema, table.columns, strict=True):
            try:
                sources.append(_source(field, column, findings))
                names.append(clean_name(field.name))
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                left_out.append(field.name)
        if left_out:
            message = (
                f"Columns of neither numbers, dates nor text were not read: {listing(left_out)}."
            )
            findings.warn("columns_left_out", message)
        if not names:
            raise no_data()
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
    if nested := [field.name for field in file.schema_arrow if pa.types.is_nested(field.type)]:
        findings.warn("columns_left_out", f"Nested columns were not read: {listing(nested)}.")
    # One long string repeated in every row is small in the file. As a dictionary it stays small
    # until it has been measured.
    # Nanoseconds, the default for Spark's stamps, wrap round after the year 2262.
    file = pq.ParquetFile(
        pa.BufferReader(body), read_dictionary=flat, coerce_int96_timestamp_unit="us"
    )
    table = file.read(flat, use_threads=False)
    table.validate(full=True)
    check_unpacked(sum(_size(chunk) for column in table for chunk in column.chunks), settings)
    return table


def _size(array: pa.Array) -> int:
    if not pa.types.is_dictionary(array.type) or pa.types.is_primitive(array.type.value_type):
        return array.nbytes
    return pc.sum(pc.binary_length(array.dictionary).take(array.indices), min_count=0).as_py()


def _source(field: pa.Field, column: pa.ChunkedArray, findings: Findings) -> Cells | Column:
    kind = column.type
    if (days := _period_ends(field, column)) is not None:
        return Column(days)
    if pa.types.is_timestamp(kind):
        return Column(days_of(clean_name(field.name), column, findings))
    if pa.types.is_date(kind):
        return Column(column.to_numpy().astype(DAY))
    if pa.types.is_float64(kind) and not pc.any(pc.is_inf(column)).as_py():
        return Column(column.to_numpy())
    # Through text, a float32 keeps the digits that were meant, and a long id all of its own.
    text = trimmed(column.cast(pa.string()))
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind) or pa.types.is_integer(kind):
        return Cells(text, as_floats(text))
    return Cells(text)


def _period_ends(field: pa.Field, column: pa.ChunkedArray) -> np.ndarray | None:
    """The last days of pandas' periods, which it stores as counts from 1970."""
    name, about = (
        (field.metadata or {}).get(b"ARROW:extension:" + k) for k in (b"name", b"metadata")
    )
    if isinstance(field.type, pa.ExtensionType):
        name, about = field.type.extension_name.encode(), field.type.__arrow_ext_serialize__()
    if name != b"pandas.period" or not (found := _FREQUENCY.search(about or b"")):
        return None
    counts = column.cast(pa.int64()).to_numpy().astype(float)
    unit, anchor = found.groups()
    if months := _MONTHS_IN_PERIOD.get(unit):
        early = 12 - MONTHS[(anchor or b"DEC").decode().lower()]
        following = ((counts + 1) * months - early).astype("datetime64[M]")
        return following.astype(DAY) - np.timedelta64(1, "D")
    if unit == b"W":
        return (7 * counts - 4 + _WEEKDAYS.index(anchor or b"SUN")).astype(DAY)
    if unit == b"B":
        weeks, day = np.divmod(counts + 3, 5)
        return (7 * weeks + day - 3).astype(DAY)
    return counts.astype(DAY) if unit == b"D" else None
