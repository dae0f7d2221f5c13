"""Looks in the columns that took no role for what would change the histories."""

import re

import numpy as np

from service.models.rating_migration.inputs.histories import places_of, row_listing
from service.models.rating_migration.inputs.layouts import DEFAULT_WORDS
from service.models.rating_migration.symbols import Scale
from service.tables.core.columns import BLANK, Text
from service.tables.core.table import listing, quote
from service.tables.selection.sample import Sample

_MOST_COLUMNS, _MOST_LABELS = 50, 8
_FEWEST_CHANGES = 6
_SOURCES = re.compile(
    r"\b(?:s&p|sp|standard|moody'?s|fitch|dbrs|kroll|kbra|internal|external|local|foreign|[lf]c)\b",
    re.IGNORECASE,
)


def warn_of_unused(sample: Sample, stop: int, scale: Scale, pooled: bool) -> None:
    """Only the sample's rows before `stop` are looked at."""
    table, taken = sample.table, set(sample.headers.values())
    texts = [h for h, column in table.columns.items() if column.kind == "text" and h not in taken]
    if not texts:
        return
    ratings = places_of(sample.text("rating"), scale)[:stop]
    for header in texts[:_MOST_COLUMNS]:
        kinds = table.text(header).take(sample.positions[:stop]).compact()
        if not 1 < len(kinds.labels) <= _MOST_LABELS:
            continue
        if "default" not in sample.data.roles and not sample.has("default"):
            _warn_of_defaults(sample, header, kinds, ratings == scale.default)
        if not (pooled or {"agency", "rating_type"} & sample.data.roles.keys()):
            _warn_of_mixture(sample, header, kinds, ratings)


def _warn_of_defaults(sample: Sample, header: str, kinds: Text, rated: np.ndarray) -> None:
    said = kinds.spread([label.lower() in DEFAULT_WORDS for label in kinds.labels], False)
    if said.any() and not rated.any():
        sample.warn(
            "column_passed_over",
            f"No rating is a default, but the column {quote(header)} tells of some, and was not "
            f"used: {row_listing(sample, np.flatnonzero(said))}. Name it with data.roles.default, "
            "or set that to null.",
        )


def _warn_of_mixture(sample: Sample, header: str, kinds: Text, ratings: np.ndarray) -> None:
    """Two ratings of one issuer that are read as one history flip between their levels."""
    rows = np.flatnonzero((kinds.codes != BLANK) & (ratings >= 0))
    issuers = sample.names().codes[rows].astype(np.int64)
    codes, ratings = kinds.codes[rows], ratings[rows]
    if not _change_rate(issuers, codes)[0]:
        return
    if not all(map(_SOURCES.search, kinds.labels)):
        changes, together = _change_rate(issuers, ratings)
        _, apart = _change_rate(issuers * _MOST_LABELS + codes, ratings)
        # A column that follows from the rating, such as its category, hides changes too.
        follows = not _change_rate(ratings, codes)[0]
        if changes < _FEWEST_CHANGES or not apart < together / 3 or follows:
            return
    sample.warn(
        "column_passed_over",
        f"The column {quote(header)} holds {listing(kinds.labels)}, and was not used. It seems to "
        "tell apart several ratings of one issuer, whose disagreements were read as migrations. "
        f"Choose one with data.where.{header}, or set data.roles.agency to null if it does not.",
    )


def _change_rate(keys: np.ndarray, values: np.ndarray) -> tuple[int, float]:
    """How often a value differs from the one before it of the same key: a count, and a share."""
    order = np.argsort(keys, kind="stable")
    changed = (np.diff(values[order]) != 0)[np.diff(keys[order]) == 0]
    return int(changed.sum()), float(changed.mean()) if changed.size else np.nan
