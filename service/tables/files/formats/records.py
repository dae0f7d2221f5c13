"""Reads JSON: a list of records, one record on each line, or lists by column or by row."""

import json
import re
from collections import Counter
from itertools import zip_longest
from typing import Any

import numpy as np

from service.runtime.settings import Settings
from service.schemas.checks.depth import check_depth
from service.schemas.problems import limit_exceeded
from service.tables.core.table import Table, quote
from service.tables.files.cells.grid import Grid, cells_of
from service.tables.files.cells.kinds import typed_columns
from service.tables.files.findings import Findings, check_size, unreadable_file
from service.tables.files.formats.unpacking import PIECE_BYTES
from service.tables.files.headers import clean_name
from service.tables.files.layout.extent import no_data
from service.tables.files.layout.tabulating import tabulate

# A title such as `[Confidential]` also starts with a bracket.
JSON_START = re.compile(rb'\s*(?:\{\s*["}]|\[\s*[\[\]{])')
SPACE = re.compile(r"\s*")
LAYOUTS = 'Send a list of records, as [{"date": "2008-12-31", "equity": 5}], or a list per column.'


def read_json(text: bytes, settings: Settings, findings: Findings) -> Table:
    """The table in a JSON document. A row's number is its place in the list."""
    check_depth(text, settings.max_json_depth)
    _check_values(text, settings)
    content = _unwrapped(_parse(text.decode()), findings)
    if not content:
        raise no_data()
    if _holds(content, list, list):
        check_size(len(content), max(map(len, content)), settings, spare_rows=1)
        columns = [cells_of(cells) for cells in zip_longest(*content)]
        return tabulate(Grid(columns, _numbered(len(content))), settings, findings)
    by_name = _by_column(content, settings)
    lengths = {len(cells) for cells in by_name.values()}
    if len(lengths) > 1:
        raise unreadable_file(
            f"The JSON's columns have from {min(lengths)} to {max(lengths)} values. "
            "Make them equal, with null for a blank."
        )
    if not any(lengths):
        raise no_data()
    rows = _numbered(max(lengths))
    check_size(len(rows), len(by_name), settings)
    sources = dict(enumerate(map(cells_of, by_name.values())))
    return Table(typed_columns(list(map(clean_name, by_name)), sources, rows, findings), rows)


def _check_values(text: bytes, settings: Settings) -> None:
    """Commas count the values nearly enough to refuse far too many before they are parsed."""
    starts = range(0, len(text), PIECE_BYTES)
    commas = sum(text.count(b",", start, start + PIECE_BYTES) for start in starts)
    if commas > 2 * settings.max_cells:
        raise limit_exceeded("cells", commas, "max_cells", settings.max_cells)


def _parse(text: str) -> Any:
    # Hooks written in Python also give other threads their turn during a long parse.
    decoder = json.JSONDecoder(
        object_pairs_hook=_record, parse_float=lambda digits: float(digits), strict=False
    )
    documents, position = [], 0
    try:
        while (space := SPACE.match(text, position)) and space.end() < len(text):
            document, position = decoder.raw_decode(text, space.end())
            documents.append(document)
    except ValueError as error:
        raise unreadable_file(f"The file is not valid JSON: {str(error)[:200]}.") from error
    return documents[0] if len(documents) == 1 else documents


def _record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise unreadable_file(f"A JSON object has the key {quote(twice)} twice. Remove one.")
    return record


def _unwrapped(document: Any, findings: Findings) -> Any:
    """The table inside an envelope, such as `{"count": 2, "observations": [...]}`."""
    if not isinstance(document, dict):
        return document
    if _holds(document.get("data"), list, list) and isinstance(document.get("columns"), list):
        index = document.get("index")
        if isinstance(index, list) and len(index) == len(document["data"]):
            rows = [[label, *row] for label, row in zip(index, document["data"], strict=True)]
            return [["", *document["columns"]], *rows]
        return [document["columns"], *document["data"]]
    if _holds(document.get("columns"), dict, list):
        return document["columns"]
    lists = [key for key, value in document.items() if _holds(value, list, dict)]
    if len(lists) == 1:
        if len(document) > 1:
            findings.warn(
                "keys_passed_over", f"Only the records under {quote(lists[0])} were read."
            )
        return document[lists[0]]
    if any(isinstance(value, list | dict) for value in document.values()):
        return document
    return [document]


def _by_column(content: Any, settings: Settings) -> dict[str, list[Any]]:
    if _holds(content, dict, list):
        return content
    if _holds(content, dict, dict):
        # As pandas writes a frame: each column maps the rows' labels to its values.
        labels = list({label: None for column in content.values() for label in column})
        check_size(len(labels), len(content), settings)
        columns = {key: [column.get(label) for label in labels] for key, column in content.items()}
        return {"": labels} | columns
    if not _holds(content, list, dict):
        raise unreadable_file(f"The JSON holds no table. {LAYOUTS}")
    keys = {key: None for record in content for key in record}
    check_size(len(content), len(keys), settings)
    return {key: [record.get(key) for record in content] for key in keys}


def _holds(value: Any, outer: type, inner: type) -> bool:
    if not isinstance(value, outer) or not value:
        return False
    items = value.values() if isinstance(value, dict) else value
    return all(isinstance(item, inner) for item in items)  # type: ignore[attr-defined]


def _numbered(count: int) -> np.ndarray:
    return np.arange(1, count + 1, dtype=np.int32)
