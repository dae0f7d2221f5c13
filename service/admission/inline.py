"""Parses a submission, and takes out its inline columns, which are stored as a table."""

import codecs
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError
from pydantic_core import from_json

from service.runtime.settings import Settings
from service.schemas.checks.booleans import check_booleans
from service.schemas.checks.depth import check_depth
from service.schemas.common import Schema
from service.schemas.data import Data
from service.schemas.locations import Location, find
from service.schemas.problems import ProblemError, from_validation, limit_exceeded
from service.tables.core.table import Table
from service.tables.files.inline import from_columns

# Stands as `dataset_id` where the columns were.
INLINE = "inline"
_DOCUMENT_DEPTH = 32

S = TypeVar("S", bound=Schema)


def parse_body(
    content: bytes, data_paths: Sequence[Location], settings: Settings
) -> tuple[Any, Table | None]:
    """The parsed body, and the table of the columns that it held at one of `data_paths`."""
    body = _parse(content, settings.max_json_depth)
    data_path = next((path for path in data_paths if find(body, path)), ())
    data = find(body, data_path) if data_path else None
    if not isinstance(data, dict) or data.get("columns") is None:
        return body, None
    _check_size(data["columns"], settings)
    # The other cells are checked with the whole, so that a refusal names each fault by its place.
    uniform = _uniform_columns(data["columns"])
    unchecked = data["columns"] | dict.fromkeys(uniform, ()) if uniform else data["columns"]
    try:
        columns = Data.model_validate(data | {"columns": unchecked}).columns or {}
    except ValidationError as error:
        raise from_validation(error, Data, data_path) from None
    data.update(columns=None, dataset_id=INLINE)
    return body, from_columns(columns | uniform)


def parse_document(content: bytes, schema: type[S]) -> S:
    """A small body that is no submission."""
    body = _parse(content, _DOCUMENT_DEPTH)
    try:
        document = schema.model_validate(body)
    except ValidationError as error:
        raise from_validation(error, schema) from None
    check_booleans(body, document)
    return document


def _parse(content: bytes, depth: int) -> Any:
    check_depth(content, depth)
    try:
        # NaN is let through, so that its refusal can name the field.
        return from_json(content.removeprefix(codecs.BOM_UTF8), allow_inf_nan=True)
    except ValueError as error:
        raise ProblemError("invalid_json", f"The body is not JSON: {error}.", status=400) from None


def _uniform_columns(columns: Any) -> dict[str, Any]:
    """The columns of texts alone or of finite numbers alone, which need no check of each cell."""
    uniform: dict[str, Any] = {}
    for header, cells in columns.items() if isinstance(columns, dict) else ():
        kinds = set(map(type, cells)) if isinstance(cells, list) else set()
        if kinds == {str}:
            uniform[header] = cells
        elif kinds and kinds <= {int, float}:
            with suppress(OverflowError):
                if np.isfinite(numbers := np.array(cells, float)).all():
                    uniform[header] = numbers
    return uniform


def _check_size(columns: Any, settings: Settings) -> None:
    if not isinstance(columns, dict):
        return
    lengths = [len(cells) for cells in columns.values() if isinstance(cells, list)]
    if (rows := max(lengths, default=0)) > settings.max_rows:
        raise limit_exceeded("rows", rows, "max_rows", settings.max_rows)
    if (cells := sum(lengths)) > settings.max_cells:
        raise limit_exceeded("cells", cells, "max_cells", settings.max_cells)
