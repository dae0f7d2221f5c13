"""Compares a file's rows with a table's, to find those that are new, repeated or restated."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from service.schemas.data import NAME
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, Column
from service.tables.core.stacking import stack
from service.tables.core.table import Table, fold, listing, quote
from service.tables.meaning.roles import candidates

# A key tells rows apart if this share of them have a key of their own; real files have slips.
_DISTINCT_SHARE = 0.9
_ROWS_FOR_KEY = 100_000


@dataclass(frozen=True)
class Addition:
    """The rows that take the places `replaced`, and then the new rows."""

    rows: Table
    replaced: list[int]
    key: list[str]


def compare(table: Table, other: Table, key: Sequence[str], *, restate: bool) -> Addition:
    """What `other` adds. Two rows are one where they agree on `key`, by default a found one."""
    other = _aligned(table, other)
    headers = [table.header(header, "key") for header in key] or _find_key(table)
    both = stack([table, other])
    size, keys = len(table), _codes(both, headers)
    met = np.flatnonzero(np.isin(keys[:size], keys[size:]))
    near = np.append(met, np.arange(size, len(both)))
    cells = _codes(both.take(near), [h for h in both.columns if h not in headers]).tolist()
    earlier: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for place, content in zip(met.tolist(), cells, strict=False):
        earlier[keys[place]].append((place, content))

    differing = []
    for place, content in zip(range(size, len(both)), cells[len(met) :], strict=True):
        alike = earlier.get(keys[place], [])
        if same := [entry for entry in alike if entry[1] == content]:
            alike.remove(same[0])
        else:
            differing.append(place)
    pairs = {p: earlier[keys[p]].pop(0)[0] for p in differing if earlier.get(keys[p])}
    if pairs and not restate:
        raise _restated(both, pairs, headers)
    new = [place for place in differing if place not in pairs]
    numbers = np.append(table.rows[[*pairs.values()]], table.rows.max() + 1 + np.arange(len(new)))
    rows = both.take(np.array([*pairs, *new], int))
    return Addition(Table(rows.columns, numbers.astype(np.int32)), [*pairs.values()], headers)


def _aligned(table: Table, other: Table) -> Table:
    """The file under the table's headers, if it has the same columns in the same units."""
    theirs = {fold(header): column for header, column in other.columns.items()}
    if sorted(map(fold, other.columns)) != sorted(map(fold, table.columns)):
        raise ProblemError(
            "columns_differ",
            f"The dataset has the columns {listing(table.columns)}, and the file has "
            f"{listing(other.columns)}. Give it the same ones, in any order.",
        )
    columns = {h: other.columns.get(h) or theirs[fold(h)] for h in table.columns}
    for header, column in columns.items():
        own = table.columns[header]
        if own.unit != column.unit and not (own.blanks().all() or column.blanks().all()):
            raise ProblemError(
                "columns_differ",
                f"The cells of {quote(header)} state {own.unit or 'no unit'} in the dataset, and "
                f"{column.unit or 'no unit'} in the file. Write them alike.",
            )
    return Table(columns, other.rows)


def _find_key(table: Table) -> list[str]:
    """The name and the date, with any label that tells rows apart; or else all columns."""
    found = candidates(table, [NAME], {})
    key = [header for role in ("name", "date", "time") for header in found[role][:1]]
    last = table.take(slice(-_ROWS_FOR_KEY, None))

    def distinct(headers: Sequence[str]) -> int:
        return len(np.unique(_codes(last, headers)))

    labels = [h for h, column in last.columns.items() if h not in key and _could_label(column)]
    labels.sort(key=lambda header: (last.columns[header].kind != "text", distinct([header])))
    texts = [header for header in labels if last.columns[header].kind == "text"]
    for more in ([], *([header] for header in labels), texts):
        if key + more and distinct(key + more) >= _DISTINCT_SHARE * len(last):
            return key + more
    return list(table.columns)


def _could_label(column: Column) -> bool:
    """Text, or whole numbers that recur, as ids and tenors do."""
    if column.kind != "number":
        return True
    values = column.numbers()
    return bool((values == np.floor(values)).all()) and 2 * len(np.unique(values)) <= len(values)


def _codes(table: Table, headers: Sequence[str]) -> np.ndarray:
    """A number for each row, which is equal where the cells under these headers are."""
    codes = np.zeros(len(table), np.int64)
    for header in headers:
        column = table.columns[header]
        if column.values is None:
            own = table.text(header).codes - BLANK
        else:
            own = np.unique(column.values, return_inverse=True)[1]
        codes = np.unique(codes * (own.max() + 1) + own, return_inverse=True)[1]
    return codes


def _restated(both: Table, pairs: dict[int, int], key: Sequence[str]) -> ProblemError:
    new, old = next(iter(pairs.items()))
    cells = {h: (column.cell(old), column.cell(new)) for h, column in both.columns.items()}
    header = next(h for h, (was, now) in cells.items() if was != now and h not in key)
    return ProblemError(
        "row_restated",
        f"{len(pairs):,} of the file's rows differ from the dataset's. The first is row "
        f"{both.rows[new]}, for {listing(cells[h][1] for h in key)}: {quote(header)} was "
        f"{quote(cells[header][0])}, and is now {quote(cells[header][1])}. Add ?restated=replace "
        f"to take the new rows. If {listing(key)} do not tell rows apart, name the columns that "
        "do with ?key=.",
        status=409,
    )
