"""Doubts about whether a column of names groups the rows as its user means."""

import numpy as np

from service.schemas.common import Notice
from service.tables.table import Table, fold, listing, quote

ID_HEADERS = ("id", "ticker")


def name_doubts(table: Table, header: str, chosen: bool) -> list[Notice]:
    """The warnings for the names under `header`, which the request has `chosen` or we have."""
    doubts = []
    kept = set(table.text(header).labels)
    written = table.columns[header].text().compact().labels
    if merged := [label for label in written if label not in kept]:
        message = (
            f"In the column {quote(header)}, names that differ from an earlier one only in letter "
            f"case or spaces were taken as that name: {listing(merged)}."
        )
        doubts.append(Notice(code="names_merged", message=message))
    rivals = [other for other in table.columns if other != header and fold(other) in ID_HEADERS]
    for rival in () if chosen else rivals:
        if not _one_to_one(table.text(header).codes, table.text(rival).codes):
            message = (
                f"The names were taken from the column {quote(header)}, but {quote(rival)} groups "
                "the rows differently. Choose between them with data.roles.name."
            )
            doubts.append(Notice(code="names_disagree", message=message))
    return doubts


def _one_to_one(names: np.ndarray, ids: np.ndarray) -> bool:
    pairs = names.astype(np.int64) * 2**32 + ids
    return len({len(np.unique(codes)) for codes in (names, ids, pairs)}) == 1
