"""Rating actions as issuers' histories, with an account of what was merged or skipped.

An issuer is at risk from its first rating. A default or a withdrawal ends the spell, and a later
rating opens a new one. Of an issuer's rows on one date, the last stands.
"""

from dataclasses import dataclass

import numpy as np

from service.models.rating_migration.symbols import NOT_RATED, Scale
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, MISSING_MARKS, Text
from service.tables.core.table import listing, quote
from service.tables.selection.sample import Sample

_NO_RATING, _UNKNOWN = -1, -2
_MAX_SYMBOLS, _MAX_ROWS = 10, 5


@dataclass(frozen=True)
class Histories:
    """The rows that stand, by issuer and then time."""

    names: tuple[str, ...]
    issuers: np.ndarray
    # Each row's place in the sample, and that of the issuer's next row, or the sample's length.
    rows: np.ndarray
    next_rows: np.ndarray
    # Places on the scale. Before an issuer's first row it counts as withdrawn.
    ratings: np.ndarray
    previous: np.ndarray
    opening: np.ndarray
    # Each symbol of the data, the rating that it was read as, and its number of rows.
    symbols: dict[str, list]
    warnings: list[Notice]


def read_histories(sample: Sample, scale: Scale, pool: bool, skip_unknown: bool) -> Histories:
    """Reads every row of the sample, which must be `whole`."""
    issuers = _issuers(sample, pool)
    text = sample.text("rating")
    places = [_place(label, scale) for label in text.labels]
    ratings = text.spread(places, _NO_RATING)
    warnings = _skipped(sample, text, ratings, scale, skip_unknown)

    rows = np.flatnonzero(ratings >= 0)
    if not rows.size:
        raise ProblemError("no_rows", "No row of the data has a rating.")
    rows = rows[np.argsort(issuers.codes[rows], kind="stable")]
    overruled = (np.diff(issuers.codes[rows]) == 0) & (np.diff(sample.grid_index[rows]) == 0)
    if (differing := rows[:-1][overruled & (np.diff(ratings[rows]) != 0)]).size:
        message = (
            "Where an issuer has different ratings on one date, the last row stands. "
            f"Overruled: {row_listing(sample, differing)}."
        )
        warnings.append(Notice(code="same_day_ratings", message=message))
    rows = rows[np.append(~overruled, True)]

    opening = np.diff(issuers.codes[rows], prepend=-1) != 0
    read_as = [*scale.ratings, NOT_RATED, None, None]
    order = sorted(range(len(places)), key=lambda code: (places[code] % len(read_as), code))
    counts = np.bincount(text.codes + 1, minlength=len(places) + 1)[1:]
    return Histories(
        names=issuers.labels,
        issuers=issuers.codes[rows],
        rows=rows,
        next_rows=np.where(np.roll(opening, -1), len(sample), np.roll(rows, -1)),
        ratings=ratings[rows],
        previous=np.where(opening, scale.withdrawn, np.roll(ratings[rows], 1)),
        opening=opening,
        symbols={
            "symbol": [text.labels[code] for code in order],
            "rating": [read_as[places[code]] for code in order],
            "rows": counts[order].tolist(),
        },
        warnings=warnings,
    )


def row_listing(sample: Sample, indices: np.ndarray) -> str:
    """The user's numbers of some rows of the sample: `rows 4, 9 and 2 more`."""
    numbers = np.sort(sample.table.rows[sample.positions[indices]])
    more = f" and {len(numbers) - _MAX_ROWS:,} more" if len(numbers) > _MAX_ROWS else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MAX_ROWS]))}{more}"


def _place(symbol: str, scale: Scale) -> int:
    place = scale.place(symbol)
    if place is not None:
        return place
    return _NO_RATING if symbol.strip().lower() in MISSING_MARKS else _UNKNOWN


def _issuers(sample: Sample, pool: bool) -> Text:
    """Whose history each row belongs to."""
    names = sample.names()
    if not sample.has("agency") and not pool:
        return names
    agencies = sample.text("agency")
    if not pool and len(agencies.labels) <= 1:
        return names
    if not pool:
        raise ProblemError(
            "mixed_agencies",
            f"The data mixes the agencies {listing(agencies.labels)}, whose disagreements would "
            f"read as migrations. Choose one with data.where.{sample.header('agency')}, or set "
            "pool_agencies to true to make each name and agency a history of its own.",
        )
    sample.require("agency", agencies.codes != BLANK, "be given")
    count = len(agencies.labels)
    pairs, codes = np.unique(
        names.codes.astype(np.int64) * count + agencies.codes, return_inverse=True
    )
    labels = (f"{names.labels[pair // count]} ({agencies.labels[pair % count]})" for pair in pairs)
    return Text(codes, tuple(labels))


def _skipped(
    sample: Sample, text: Text, ratings: np.ndarray, scale: Scale, skip_unknown: bool
) -> list[Notice]:
    """Refuses unknown symbols unless told to skip them, and tells of the rows that are skipped."""
    warnings = []
    if (unknown := np.unique(text.codes[ratings == _UNKNOWN])).size:
        found = "; ".join(
            f"{quote(text.labels[code])} in {row_listing(sample, text.codes == code)}"
            for code in unknown[:_MAX_SYMBOLS]
        )
        if len(unknown) > _MAX_SYMBOLS:
            found += f"; and {len(unknown) - _MAX_SYMBOLS:,} more symbols"
        if not skip_unknown:
            raise ProblemError(
                "unknown_rating",
                f"These symbols have no place among the ratings {listing(scale.ratings)}: {found}. "
                "Correct them, list your own ratings, or set skip_unknown to true.",
            )
        message = f"Skipped for an unknown symbol, so that the rating before stands: {found}."
        warnings.append(Notice(code="unknown_ratings_skipped", message=message))
    if (blank := ratings == _NO_RATING).any():
        message = (
            "Skipped for a blank or N/A rating, so that the rating before stands: "
            f"{row_listing(sample, blank)}."
        )
        warnings.append(Notice(code="blank_rows", message=message))
    return warnings
