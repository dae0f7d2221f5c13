"""Rating actions as issuers' histories, with an account of what was merged or skipped.

An issuer is at risk from its first rating. A default or a withdrawal ends the spell, and a later
rating opens a new one. Of an issuer's rows on one date, the last stands.
"""

import re
from dataclasses import dataclass

import numpy as np

from service.models.rating_migration.symbols import NOT_RATED, Scale
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, MISSING_MARKS, Text
from service.tables.core.table import fold, listing, quote
from service.tables.selection.sample import Sample

_NO_RATING, _UNKNOWN = -1, -2
_MAX_SYMBOLS, _MAX_ROWS = 10, 5
_ACTIONS = re.compile(r"\b(?:up|down|upgrade|downgrade|affirm\w*|confirm\w*|initial)\b", re.I)
_TYPES = re.compile(r"\b(?:local|foreign|long|short|senior|subordinated|[lf]c|[ls]t)\b", re.I)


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
    issuers = issuers_of(sample, pool)
    text = sample.text("rating")
    ratings = places_of(text, scale)
    warnings = skipped(sample, text, ratings, scale, skip_unknown)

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
    return Histories(
        names=issuers.labels,
        issuers=issuers.codes[rows],
        rows=rows,
        next_rows=np.where(np.roll(opening, -1), len(sample), np.roll(rows, -1)),
        ratings=ratings[rows],
        previous=np.where(opening, scale.withdrawn, np.roll(ratings[rows], 1)),
        opening=opening,
        symbols=symbol_columns(text, scale),
        warnings=warnings,
    )


def places_of(text: Text, scale: Scale) -> np.ndarray:
    """Each cell's place on the scale, which is negative for a blank or an unknown symbol."""
    return text.spread([_place(label, scale) for label in text.labels], _NO_RATING)


def symbol_columns(text: Text, scale: Scale) -> dict[str, list]:
    """Table `symbols`, from the best rating down."""
    places = [_place(label, scale) for label in text.labels]
    read_as = [*scale.ratings, NOT_RATED, None, None]
    order = sorted(range(len(places)), key=lambda code: (places[code] % len(read_as), code))
    counts = np.bincount(text.codes + 1, minlength=len(places) + 1)[1:]
    return {
        "symbol": [text.labels[code] for code in order],
        "rating": [read_as[places[code]] for code in order],
        "rows": counts[order].tolist(),
    }


def report_spells(sample: Sample, histories: Histories, seen: np.ndarray, scale: Scale) -> None:
    """Tells of those of the rows `seen` that open or close a spell, but are no transition."""
    ratings, previous = histories.ratings, histories.previous
    accounts = {
        "withdrawals_censored": (
            (previous < scale.default) & (ratings == scale.withdrawn),
            "A withdrawal ends the time at risk, as no event",
        ),
        "re_entries": (
            (previous >= scale.default) & (ratings < scale.default) & ~histories.opening,
            "A rating after a default or a withdrawal opens a new spell, as no event",
        ),
        "defaults_not_at_risk": (
            (previous == scale.withdrawn) & (ratings == scale.default),
            "A default is not counted if the issuer had no rating just before",
        ),
    }
    for code, (rows, rule) in accounts.items():
        if (rows := rows & seen).any():
            sample.warn(code, f"{rule}: {row_listing(sample, histories.rows[rows])}.")


def row_listing(sample: Sample, indices: np.ndarray) -> str:
    """The user's numbers of some rows of the sample: `rows 4, 9 and 2 more`."""
    numbers = np.unique(sample.table.rows[sample.positions[indices]])
    more = f" and {len(numbers) - _MAX_ROWS:,} more" if len(numbers) > _MAX_ROWS else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MAX_ROWS]))}{more}"


def _place(symbol: str, scale: Scale) -> int:
    place = scale.place(symbol)
    if place is not None:
        return place
    return _NO_RATING if symbol.strip().lower() in MISSING_MARKS else _UNKNOWN


def issuers_of(sample: Sample, pool: bool) -> Text:
    """Whose history each row belongs to."""
    names = sample.names()
    typed = sample.has("rating_type") and _holds_types(sample, names)
    if sample.has("agency") or (pool and not typed):
        names = _told_apart(sample, names, "agency", pool)
    if typed and _has_several(names, sample.text("rating_type")):
        names = _told_apart(sample, names, "rating_type", pool)
    return names


def _holds_types(sample: Sample, names: Text) -> bool:
    """Whether issuers have several ratings at once. A `type` may as well be that of the action."""
    kinds, header = sample.text("rating_type"), sample.header("rating_type")
    if not _has_several(names, kinds):
        return False
    if "rating_type" in sample.data.roles:
        return True
    if any(map(_ACTIONS.search, kinds.labels)):
        return False
    if fold(header) != "type" or any(map(_TYPES.search, kinds.labels)):
        return True
    sample.warn(
        "column_passed_over",
        f"The column {quote(header)} holds {listing(kinds.labels)}, and was not used. If those are "
        f"different ratings of one issuer, choose one with data.where.{header}.",
    )
    return False


def _has_several(names: Text, kinds: Text) -> bool:
    """Whether any name has two kinds. A kind that only sorts the names, as a sector, is no harm."""
    given = kinds.codes != BLANK
    one = np.zeros(len(names.labels), kinds.codes.dtype)
    one[names.codes[given]] = kinds.codes[given]
    return bool((one[names.codes] != kinds.codes)[given].any())


def _told_apart(sample: Sample, names: Text, role: str, pool: bool) -> Text:
    """The names, each split by its agencies or its types of rating if those are to be pooled."""
    kinds = sample.text(role)
    if not pool and len(kinds.labels) <= 1:
        return names
    if not pool:
        several, one = ("agencies", role) if role == "agency" else ("rating types", "type")
        message = (
            f"The data mixes the {several} {listing(kinds.labels)}, whose disagreements would "
            f"read as migrations. Choose one with data.where.{sample.header(role)}, or set "
            f"pool_agencies to true to make each name and {one} a history of its own."
        )
        raise ProblemError("mixed_agencies" if role == "agency" else "mixed_rating_types", message)
    sample.require(role, kinds.codes != BLANK, "be given")
    count = len(kinds.labels)
    pairs, codes = np.unique(
        names.codes.astype(np.int64) * count + kinds.codes, return_inverse=True
    )
    labels = (f"{names.labels[pair // count]} ({kinds.labels[pair % count]})" for pair in pairs)
    return Text(codes, tuple(labels))


def skipped(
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
