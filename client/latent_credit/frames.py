"""Between pandas or Polars frames and the service's columns. Neither library is required."""

import datetime as dt
import io
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal, cast

Library = Literal["pandas", "polars", "lists"]
Columns = Mapping[str, Sequence[Any]]

_FRAME_TYPES = ("DataFrame", "LazyFrame", "Series")
# The header of an index that has no name, by the kind of its values. Any other holds names.
_INDEX_HEADERS = {"M": "date", "f": "time"}
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(T[\d:.]+)?")
# These hold users' own labels, which stay text even where they look like dates.
_LABELS = ("name", "group", "segment", "scenario")


def library_of(value: object) -> Library | None:
    """The library of a frame or a series; None for anything else."""
    for base in type(value).__mro__:
        library = base.__module__.partition(".")[0]
        if library in ("pandas", "polars") and base.__name__ in _FRAME_TYPES:
            return cast(Library, library)
    return None


def installed_library() -> Library:
    return "pandas" if find_spec("pandas") else "polars" if find_spec("polars") else "lists"


def plain_frame(frame: Any) -> Any:
    """The same data in columns of numbers, text, and times by their own zone's clock."""
    return _plain_pandas(frame) if library_of(frame) == "pandas" else _plain_polars(frame)


def columns_of(frame: Any) -> dict[str, list[Any]]:
    """A plain frame's cells, with None for a blank."""
    if library_of(frame) == "polars":
        return dict(frame.to_dict(as_series=False))
    columns = {}
    for header, column in frame.items():
        if column.dtype.kind == "M":
            stamps = column.to_numpy()
            days = stamps.astype("datetime64[D]")
            timed = (days < stamps).any()
            cells = (stamps.astype("datetime64[s]") if timed else days).astype(str)
        else:
            cells = column
        blanks = column.isna().tolist()
        columns[header] = [
            None if blank else cell for cell, blank in zip(cells.tolist(), blanks, strict=True)
        ]
    return columns


def file_of(frame: Any) -> bytes:
    """A plain frame as Parquet, or as CSV where pandas cannot write it so."""
    content = io.BytesIO()
    if library_of(frame) == "polars":
        frame.write_parquet(content)
        return content.getvalue()
    with suppress(ImportError, TypeError, ValueError):
        return bytes(frame.to_parquet(index=False))
    return str(frame.to_csv(index=False)).encode()


def to_frame(columns: Columns, library: Library) -> Any:
    """A result's table, with real dates."""
    dated = [header for header, cells in columns.items() if _holds_dates(header, cells)]
    if library == "pandas":
        pandas = import_module("pandas")
        blank = {
            header: pandas.array(cells, float)
            for header, cells in columns.items()
            if cells.count(None) == len(cells)
        }
        dates = {header: pandas.to_datetime(columns[header], format="ISO8601") for header in dated}
        return pandas.DataFrame({**columns, **blank, **dates})
    typed = {**columns, **{header: _moments(columns[header]) for header in dated}}
    return import_module("polars").DataFrame(typed, strict=False) if library == "polars" else typed


def _holds_dates(header: str, cells: Sequence[Any]) -> bool:
    given = (cell for cell in cells if cell is not None)
    dates = all(isinstance(cell, str) and _MOMENT.fullmatch(cell) for cell in given)
    return dates and header not in _LABELS and cells.count(None) < len(cells)


def _moments(cells: Sequence[str | None]) -> list[Any]:
    timed = any(cell and "T" in cell for cell in cells)
    return [cell and (dt.datetime if timed else dt.date).fromisoformat(cell) for cell in cells]


def _plain_pandas(frame: Any) -> Any:
    pandas = import_module("pandas")
    if frame.ndim == 1:
        frame = frame.to_frame("value" if frame.name is None else frame.name)
    headers = [_header(header) for header in frame.columns]
    if twice := {header for header in headers if headers.count(header) > 1}:
        raise ValueError(f"The frame has several columns named {min(twice)!r}. Rename all but one.")
    index = {}
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        if level.name is None and level.dtype.kind in "iu":
            continue
        cells = _plain_series(pandas.Series(level), pandas)
        unnamed = _INDEX_HEADERS.get(cells.dtype.kind, "name")
        header = unnamed if level.name is None else _header(level.name)
        # An index that was set without dropping its column says nothing new.
        if header not in headers:
            index[header] = cells
    own = (column.reset_index(drop=True) for _, column in frame.items())
    return pandas.DataFrame(
        index | {h: _plain_series(c, pandas) for h, c in zip(headers, own, strict=True)}
    )


def _header(header: Any) -> str:
    parts = header if isinstance(header, tuple) else [header]
    return " ".join(str(part).removesuffix(" 00:00:00") for part in parts).strip()


def _plain_series(column: Any, pandas: Any) -> Any:
    if isinstance(column.dtype, pandas.CategoricalDtype):
        column = pandas.Series(column.to_numpy(object)).infer_objects()
    if isinstance(column.dtype, pandas.PeriodDtype):
        return column.dt.to_timestamp(how="end").dt.normalize()
    if column.dtype == object and pandas.api.types.infer_dtype(column) == "date":
        return pandas.to_datetime(column)
    if column.dtype.kind == "M":
        return pandas.to_datetime(column).dt.tz_localize(None)
    return column.astype("Float64") if column.dtype.kind == "b" else column


def _plain_polars(frame: Any) -> Any:
    polars = import_module("polars")
    frame = frame.to_frame() if isinstance(frame, polars.Series) else frame.lazy().collect()
    select = import_module("polars.selectors")
    return frame.with_columns(
        select.datetime().dt.replace_time_zone(None),
        (select.categorical() | select.by_dtype(polars.Enum)).cast(polars.String),
        (select.boolean() | select.decimal()).cast(polars.Float64),
        select.float().fill_nan(None),
    )
