"""Doubts about whether a column of names groups the rows as its user means."""

import numpy as np

from service.schemas.notices import Notice
from service.tables.core.table import Table, fold, listing, quote

ID_HEADERS = ("id", "ticker")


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
    rivals = [other for other in table.columns if other != header and fold(other) in ID_HEADERS]
    for rival in () if chosen else rivals:
        if not group_alike(table, header, rival):
            message = (
                f"The names were taken from the column {quote(header)}, but {quote(rival)} groups "
                "the rows differently. Choose between them with data.roles.name."
            )
            doubts.append(Notice(code="names_disagree", message=message))
    return doubts


def group_alike(table: Table, first: str, second: str) -> bool:
    """Whether two columns go one to one, as a firm's name and its ticker do."""

    def compare() -> bool:
        left, right = table.text(first).codes + 1, table.text(second).codes + 1
        for codes, others in ((left, right), (right, left)):
            partner = np.zeros(codes.max() + 1, others.dtype)
            partner[codes] = others
            if not np.array_equal(partner[codes], others):
                return False
        return True

    return table.cached(("alike", first, second), compare)
