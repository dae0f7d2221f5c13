"""Tables and nested values, cut to what a page can hold."""

from dataclasses import dataclass
from itertools import islice
from math import ceil
from typing import Any

from service.reports.formats import table_cell
from service.schemas.results import TableColumns

MAX_ROWS = 40
_END_ROWS = 5
_MAX_COLUMNS = 64
# As many as fit across a printed page.
_BLOCK_COLUMNS = 8
_MAX_ITEMS = 200
_TABLE_DIGITS = 5
_SETTING_DIGITS = 10


@dataclass(frozen=True)
class Block:
    """Some columns of a table, side by side. A row that is None stands for those left out."""

    headers: list[str]
    numeric: list[bool]
    rows: list[list[str] | None]


@dataclass(frozen=True)
class Grid:
    """A table as the page shows it, and the size of the whole."""

    blocks: list[Block]
    rows: int
    columns: int

    @property
    def whole(self) -> bool:
        return self.rows <= MAX_ROWS and self.columns <= _MAX_COLUMNS

    @property
    def short(self) -> bool:
        """Whether all its blocks together fit on a printed page."""
        return self.whole and self.rows * len(self.blocks) <= MAX_ROWS


def grid(table: TableColumns, digits: int = _TABLE_DIGITS) -> Grid:
    """A short table whole, or the two ends of a long one, in blocks that repeat its keys."""
    count = len(next(iter(table.values()), []))
    rows: list[int | None] = list(range(min(count, MAX_ROWS)))
    if count > MAX_ROWS:
        rows = [*range(_END_ROWS), None, *range(count - _END_ROWS, count)]
    headers = list(islice(table, _MAX_COLUMNS))
    numeric = {
        header: not any(isinstance(table[header][row], str) for row in rows if row is not None)
        for header in headers
    }
    keys = headers[:1] + [header for header in headers[1:3] if not numeric[header]]
    others = [header for header in headers if header not in keys]
    # Blocks of like width, so that no column is left on its own.
    width = ceil(len(others) / ceil(len(others) / (_BLOCK_COLUMNS - len(keys)))) if others else 1
    blocks = []
    for first in range(0, max(len(others), 1), width):
        chosen = [h for h in headers if h in keys or h in others[first : first + width]]
        cells = [
            None if row is None else [table_cell(h, table[h][row], digits) for h in chosen]
            for row in rows
        ]
        blocks.append(Block(chosen, [numeric[header] for header in chosen], cells))
    return Grid(blocks, count, len(table))


def fields(value: dict[str, Any]) -> list[tuple[str, str | Grid]]:
    """Parameters or settings under their dotted names, and then the names of those not set."""
    found = _fields(value, "")
    unset = [name for name, text in found if not text]
    return [field for field in found if field[1]] + (
        [("Not set", ", ".join(unset))] if unset else []
    )


def _fields(value: dict[str, Any], prefix: str) -> list[tuple[str, str | Grid]]:
    """Matrices and records become tables, and what is null or empty becomes no text."""
    found: list[tuple[str, str | Grid]] = []
    for key, item in islice(value.items(), _MAX_ITEMS):
        name = prefix + key
        if item in (None, {}, []):
            found.append((name, ""))
        elif isinstance(item, dict):
            found += _fields(item, f"{name}.")
        elif not isinstance(item, list) or all(map(_is_scalar, item)):
            found.append((name, _inline(item)))
        elif all(map(_is_flat, item)):
            found.append((name, grid(_as_table(item), 6)))
        else:
            found += _fields({str(place): part for place, part in enumerate(item, 1)}, f"{name}.")
    if len(value) > _MAX_ITEMS:
        found.append((f"{prefix}…", f"and {len(value) - _MAX_ITEMS:,} more"))
    return found


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _is_flat(value: Any) -> bool:
    if _is_scalar(value):
        return False
    return all(map(_is_scalar, value.values() if isinstance(value, dict) else value))


def _as_table(items: list[Any]) -> TableColumns:
    """Records under their keys, or a matrix with its rows and columns counted from 1."""
    records = [
        item if isinstance(item, dict) else {"": row} | {str(i): x for i, x in enumerate(item, 1)}
        for row, item in enumerate(items, 1)
    ]
    headers = dict.fromkeys(key for record in records for key in record)
    return {header: [record.get(header) for record in records] for header in headers}


def _inline(value: Any) -> str:
    """A setting as it would be typed, so with no thousands separator."""
    if value is None:
        return "null"
    if isinstance(value, list):
        more = f", and {len(value) - _MAX_ITEMS:,} more" if len(value) > _MAX_ITEMS else ""
        return ", ".join(map(_inline, value[:_MAX_ITEMS])) + more
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.{_SETTING_DIGITS}g}" if isinstance(value, float) else str(value)
