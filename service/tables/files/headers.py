"""Makes one name for each column out of one header row or several."""

import re
from collections import Counter
from collections.abc import Sequence

from service.schemas.common import Unit
from service.tables.core.table import fold
from service.tables.meaning.units import unit_in_header
from service.tables.meaning.wording import are_measures, currencies, money_scale

MAX_NAME_LENGTH = 200
# What pandas calls a column that has no name.
NO_NAME = re.compile(r"Unnamed: \d+|__index_level_\d+__")


def name_columns(
    rows: Sequence[Sequence[str]], date_column: int | None, top_is_chosen: bool = False
) -> tuple[list[str], list[Unit | None], list[int]]:
    """Each column's name, empty if it has none; its unit; and which rows gave the names.

    The lowest row that tells the columns apart names them, as Bloomberg's tickers do above a row of
    `PX_LAST`. If no row does, the rows are joined, and an upper cell spans the blanks to its right.
    Where the user chose the top row, that comes first.
    """
    cleaned = [[clean_name(cell) for cell in row] for row in rows]
    if len(cleaned) == 1:
        return cleaned[0], [None] * len(cleaned[0]), [0]
    naming = [index for index, row in enumerate(cleaned) if not _is_units(row, date_column)] or [0]
    series = [column for column in range(len(rows[0])) if column != date_column]
    series = [column for column in series if any(cleaned[index][column] for index in naming)]
    distinct = [index for index in naming if _tells_apart([cleaned[index][c] for c in series])]
    if top_is_chosen and distinct[:1] == [0]:
        naming = distinct = [0] if all(cleaned[0]) else distinct
    lowest = [
        next(filter(None, (cleaned[index][column] for index in reversed(naming))), "")
        for column in range(len(rows[0]))
    ]
    names, chosen = list(lowest), distinct[-1:] or _rows_to_join(cleaned, naming, series)
    spanned = [_spanned(cleaned[index]) for index in chosen[:-1]] + [cleaned[chosen[-1]]]
    for column in series:
        names[column] = " ".join(filter(None, (row[column] for row in spanned))) or lowest[column]
    below = [row for index, row in enumerate(cleaned) if index > chosen[-1]]
    for row in below:
        # Where money comes in several units, the names keep them, for a model to compare.
        if _is_units(row, date_column) and _mixes_money(row):
            names = [
                f"{name} ({cell.strip('()')})" if money_scale(cell) else name
                for name, cell in zip(names, row, strict=True)
            ]
    units = [
        next(filter(None, (unit_in_header(row[column]) for row in below)), None)
        for column in range(len(names))
    ]
    return names, units, chosen


def clean_name(cell: str) -> str:
    """A header on one line, without stray spaces."""
    # JSON can spell half of a character, which no reply could carry.
    name = cell[:MAX_NAME_LENGTH].encode(errors="backslashreplace").decode()
    return "" if NO_NAME.fullmatch(name) else " ".join(name.split())


def distinct_names(names: Sequence[str], letters: Sequence[str]) -> list[str]:
    """Marks each of several equal names with its column's letter, so that none is taken for all."""
    counts = Counter(names)
    marked = [
        name if counts[name] == 1 else f"{name} (column {letter})"
        for name, letter in zip(names, letters, strict=True)
    ]
    return marked if len(set(marked)) == len(marked) else distinct_names(marked, letters)


def _is_units(row: Sequence[str], date_column: int | None) -> bool:
    cells = [cell for column, cell in enumerate(row) if cell and column != date_column]
    return bool(cells) and are_measures(cells)


def _mixes_money(row: Sequence[str]) -> bool:
    scaled = list(filter(money_scale, row))
    return any(len(set(filter(None, map(unit, scaled)))) > 1 for unit in (money_scale, currencies))


def _tells_apart(cells: Sequence[str]) -> bool:
    return all(cells) and len(set(map(fold, cells))) == len(cells)


def _rows_to_join(rows: list[list[str]], naming: list[int], series: list[int]) -> list[int]:
    """The lowest row, and those above it that tell more of the columns apart."""
    chosen: list[int] = []
    labels: list[tuple[str, ...]] = [()] * len(series)
    for index in reversed(naming):
        row = _spanned(rows[index]) if chosen else rows[index]
        longer = [(*label, row[column]) for label, column in zip(labels, series, strict=True)]
        if len(set(longer)) > len(set(labels)):
            chosen.insert(0, index)
            labels = longer
    return chosen or naming[-1:]


def _spanned(row: Sequence[str]) -> list[str]:
    spanned: list[str] = []
    for cell in row:
        spanned.append(cell or (spanned[-1] if spanned else ""))
    return spanned
