"""Which column holds the names, and whether it groups the rows as its user means."""

import re

import numpy as np

from service.schemas.data import NAME
from service.schemas.notices import Notice
from service.tables.core.table import Table, fold, listing, quote
from service.tables.meaning.evidence import about_cells
from service.tables.meaning.wording import key

ID_HEADERS = ("id", "ticker")
_NAME_KEYS = frozenset(map(key, (NAME.name, *NAME.synonyms, *NAME.fallbacks)))
_INDEX_HEADER = re.compile(r"column_[a-z]+|index|level_0|row|obs|id|no|#")


def is_name_header(header: str) -> bool:
    """Whether a header is one for names."""
    return key(header) in _NAME_KEYS


def name_columns(table: Table) -> list[str]:
    """Every column whose header is one for names."""
    return [h for h, c in table.columns.items() if is_name_header(h) and c.kind != "date"]


def best_names(table: Table, fits: list[str], others: list[str]) -> tuple[str, str] | None:
    """The column of names and the reason, where `fits`, the best by header, do not settle it."""
    return _best_names(table, tuple(fits), tuple(others)) if others or len(fits) > 1 else None


@about_cells
def _best_names(
    table: Table, headed: tuple[str, ...], rivals: tuple[str, ...]
) -> tuple[str, str] | None:
    fits = list(headed)
    # Among a wide table's series, `RIC` or `LEI` is a ticker.
    others = [h for h in rivals if not (table.columns[h].numbers() % 1 > 0).any()]
    if not fits:
        return (others[0], "Its header is a usual one for the role.") if others else None
    every = [*fits, *others]
    kept = [h for h in every if not any(_gives_way(table, h, o) for o in every if o != h)] or fits
    best = [header for header in kept if header in fits] or kept[:1]
    if best == fits[:1] == fits or not all(group_alike(table, best[0], h) for h in best[1:]):
        return None
    if passed := [header for header in fits if header not in kept]:
        return best[0], f"It tells the names apart, and {listing(passed)} does not."
    return best[0], "It is the first of several columns that group the rows alike."


def is_row_number(table: Table, header: str) -> bool:
    """Whether a column only numbers the rows, as the index of a data frame does."""
    values = table.columns[header].numbers()
    if len(values) < 3 or values[0] % 1 or values[-1] % 1 or (values % 1).any():
        return False
    steps = np.diff(values)
    if not _INDEX_HEADER.fullmatch(fold(header)):
        return len(values) >= 10 and values[0] in (0, 1) and bool((steps == 1).all())
    is_dense = values.max() <= 2 * len(values) and len(np.unique(values)) == len(values)
    return is_dense or bool((steps > 0).all() or (steps < 0).all())


def name_doubts(table: Table, header: str, chosen: bool) -> list[Notice]:
    """The warnings for the names under `header`, which the request has `chosen` or we have."""
    doubts = []
    labels = table.text(header).labels
    written = table.columns[header].text().compact().labels
    if len(labels) < len(written):
        kept = set(labels)
        merged = [label for label in written if label not in kept]
        message = (
            f"In the column {quote(header)}, names that differ from an earlier one only in letter "
            f"case or spaces were taken as that name: {listing(merged)}."
        )
        doubts.append(Notice(code="names_merged", message=message))
    if chosen:
        return doubts
    rivals = [other for other in table.columns if other != header and fold(other) in ID_HEADERS]
    rivals = [other for other in rivals if not is_row_number(table, other)]
    texts = [h for h, c in table.columns.items() if c.kind == "text" and h != header]
    if key(header) == "country" and len(labels) > 1:
        rivals += [h for h in texts if _divides(table, h, header) and _repeats(table, h)]
    elif is_row_number(table, header):
        rivals += [
            h for h in texts if len(table) < 20 * len(table.text(h).labels) < 16 * len(table)
        ]
    for rival in list(dict.fromkeys(rivals))[:3]:
        if not group_alike(table, header, rival):
            message = (
                f"The names were taken from the column {quote(header)}, but {quote(rival)} groups "
                "the rows differently. Choose between them with data.roles.name."
            )
            doubts.append(Notice(code="names_disagree", message=message))
    return doubts


def group_alike(table: Table, first: str, second: str) -> bool:
    """Whether two columns go one to one, as a firm's name and its ticker do."""
    return _divides(table, first, second) and _divides(table, second, first)


def _divides(table: Table, finer: str, coarser: str) -> bool:
    """Whether the rows of each label of one column share their label in another."""

    def compare() -> bool:
        codes, others = table.text(finer).codes + 1, table.text(coarser).codes + 1
        partner = np.zeros(codes.max() + 1, others.dtype)
        partner[codes] = others
        return np.array_equal(partner[codes], others)

    return table.cached(("divides", finer, coarser), compare)


def _repeats(table: Table, header: str) -> bool:
    return len(table.text(header).labels) < int(np.count_nonzero(table.text(header).codes >= 0))


def _gives_way(table: Table, header: str, other: str) -> bool:
    """A country gives way to the firms in it, and a row's number to names that come again."""
    if key(header) == "country":
        is_finer = len(table.text(other).labels) > len(table.text(header).labels)
        return is_finer and not is_row_number(table, other)
    return key(other) != "country" and is_row_number(table, header) and _repeats(table, other)
