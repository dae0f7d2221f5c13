"""Other layouts of issuers' histories, rewritten as rows of a name, a time and a rating.

A row that is added keeps the number of the row that it came from, so messages still find it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from service.models.rating_migration.inputs.histories import issuers_of, places_of, row_listing
from service.models.rating_migration.symbols import NOT_RATED, Scale
from service.tables.core.columns import BLANK, DAY, Column, Text, show
from service.tables.core.table import Table, fold, quote
from service.tables.meaning.periods import read_days
from service.tables.selection.sample import Sample
from service.tables.selection.timeline import timeline

EXTRA_ROLES = ("from", "valid_to", "default", "default_date")
DEFAULT_WORDS = ("default", "defaulted", "in default", "bankrupt", "bankruptcy", "insolvent")
_FLAGS = dict.fromkeys(("1", "true", "t", "yes", "y", "d", "x", *DEFAULT_WORDS), True)
_FLAGS |= dict.fromkeys(("0", "false", "f", "no", "n", "performing", "na", "n/a", "-"), False)
_FLAGS |= dict.fromkeys(("active", "alive", "current", "live", "ok"), False)
# A later date stands for a rating that has no end, as 9999-12-31 does.
_NO_END = np.datetime64("2099-01-01")
# A rating that lapses on a Friday and is renewed on the Monday was never withdrawn.
_RENEWAL = np.timedelta64(4, "D")


@dataclass(frozen=True)
class _Rows:
    """Rows to add. Each copies a row of the sample, with a moment and a symbol of its own."""

    copies: np.ndarray
    moments: np.ndarray
    symbols: Text

    @classmethod
    def of(cls, copies: np.ndarray, moments: np.ndarray, symbol: str) -> "_Rows":
        return cls(copies, moments, Text(np.zeros(len(copies), np.int32), (symbol,)))


def as_plain_rows(sample: Sample, scale: Scale, pool: bool, end: Any, snapshots: bool) -> Sample:
    """The sample, with what its `EXTRA_ROLES` say written into the ratings.

    No row after the moment `end`, if one is given, changes anything before it.
    """
    issuers = issuers_of(sample, pool).codes
    order = np.argsort(issuers, kind="stable")
    # [row]: the issuer's next row, or -1.
    following = np.full(len(sample), -1)
    following[order[:-1]] = np.where(np.diff(issuers[order]) == 0, order[1:], -1)
    every = np.arange(len(sample))
    known = every >= 0 if end is None else sample.moments <= end
    own = _Rows(every, sample.moments, sample.text("rating"))
    default = scale.ratings[-1]

    before, after = [], []
    if sample.has("from"):
        before += _first_ratings(sample, following, known, scale, snapshots)
    if sample.has("valid_to") and not snapshots:
        before += _lapses(sample, following, end)
    if sample.has("default"):
        flagged = _flagged(sample, issuers, scale)
        own = _replaced(own, flagged, default)
    if sample.has("default_date"):
        own, dated = _dated_defaults(sample, own, issuers, scale, snapshots)
        after.append(dated)
    return _rewritten(sample, [*before, own, *after])


def _first_ratings(
    sample: Sample, following: np.ndarray, known: np.ndarray, scale: Scale, snapshots: bool
) -> list[_Rows]:
    """In a file of changes, the rating that each issuer held before its first row."""
    firsts = np.setdiff1d(np.flatnonzero(known), following)
    text, header = sample.text("from"), quote(sample.header("from"))
    places = places_of(text, scale)
    _warn_of_breaks(sample, following, known, places, scale)
    given = firsts[(places[firsts] >= 0) & (places[firsts] < scale.default)]
    if not given.size:
        return []
    if 2 * len(given) <= len(firsts) and "from" not in sample.data.roles:
        sample.warn(
            "first_moves_not_counted",
            f"Few issuers have a rating in {header} on their first row, and the data does not say "
            f"since when they held it, so these are no transitions: {row_listing(sample, given)}. "
            "To count them from the start of the data, name the column with data.roles.from.",
        )
        return []
    moments = np.unique(sample.moments[known])
    year = np.timedelta64(365, "D") if moments.dtype == DAY else 1.0
    gap = (moments[-1] - moments[0]) / (len(moments) - 1) if len(moments) > 1 else year
    if snapshots:
        return [_Rows(given, sample.moments[given] - gap, text.take(given))]
    start = moments[0] - gap
    if sample.data.start is not None:
        stated = sample.timeline.moment(sample.data.start, "data.start")
        start = stated if stated < moments[0] else start
    sample.warn(
        "changes_only",
        f"Each issuer is taken to hold its first rating in {header} from {show(start)}; set "
        "data.start if the record starts at another time. A file of changes lacks the issuers that "
        "never moved, so its rates are too high unless those have a row too.",
    )
    return [_Rows(given, np.full(len(given), start), text.take(given))]


def _warn_of_breaks(
    sample: Sample, following: np.ndarray, known: np.ndarray, previous: np.ndarray, scale: Scale
) -> None:
    ratings = places_of(sample.text("rating"), scale)
    earlier = np.flatnonzero((following >= 0) & known[following] & (ratings >= 0))
    later = following[earlier]
    broken = (previous[later] >= 0) & (previous[later] != ratings[earlier])
    if broken.any():
        sample.warn(
            "missing_actions",
            f"The rating in {quote(sample.header('from'))} is not that of the issuer's row before, "
            f"so an action is missing, and the row before stands: "
            f"{row_listing(sample, later[broken])}.",
        )


def _lapses(sample: Sample, following: np.ndarray, end: Any) -> list[_Rows]:
    """A withdrawal where a rating lapses with no row after it. The last date closes none."""
    ends = _moments(sample, "valid_to")
    dated = ends.dtype == DAY
    ended = np.flatnonzero((ends < _NO_END) if dated else np.isfinite(ends))
    good = np.ones(len(sample), bool)
    good[ended] = ends[ended] >= sample.moments[ended]
    if not (
        _is_usable(sample, "valid_to", good, "not be before the row's own date") and ended.size
    ):
        return []
    sample.warn(
        "validity_dates",
        f"The column {quote(sample.header('valid_to'))} was read as the end of each rating, and "
        f"runs to {show(ends[ended].max())}. If it is not, set data.roles.valid_to to null.",
    )
    renewed = sample.moments[following[ended]] <= ends[ended] + (_RENEWAL if dated else 0)
    lapsed = ended[~(renewed & (following[ended] >= 0)) & (ends[ended] > sample.moments[ended])]
    ratings = sample.text("rating")
    closed = ends[lapsed] < (max(ends[ended].max(), sample.moments[-1]) if end is None else end)
    still = lapsed[~closed]
    return [
        _Rows.of(lapsed[closed], ends[lapsed[closed]], NOT_RATED),
        _Rows(still, ends[still], ratings.take(still)),
    ]


def _flagged(sample: Sample, issuers: np.ndarray, scale: Scale) -> np.ndarray:
    """The rows that the column of flags puts in default; none if it may mean something else."""
    text, named = sample.text("default"), "default" in sample.data.roles
    readable = text.spread([fold(label) in _FLAGS for label in text.labels], True)
    flagged = text.spread([_FLAGS.get(fold(label), False) for label in text.labels], False)
    defaults = places_of(sample.text("rating"), scale) == scale.default
    sizes, flags = np.bincount(issuers), np.bincount(issuers, flagged)
    doubt = None
    if named:
        sample.require("default", readable, "be 1 or 0, true or false, or yes or no")
    elif not readable.all():
        doubt = "holds more than 1 and 0, or yes and no"
    elif not (flagged & ~defaults).any():
        return flagged
    elif defaults.any():
        doubt = "marks other rows than those rated as in default"
    elif (flags == sizes)[flags > 0].all():
        doubt = "marks every row of an issuer, so it does not say when it defaulted"
    header = quote(sample.header("default"))
    if doubt:
        sample.warn(
            "column_passed_over",
            f"The column {header} {doubt}, and was not used. If it says that the issuer is in "
            "default on the row's date, name it with data.roles.default.",
        )
        return np.zeros(len(sample), bool)
    if flagged.any():
        sample.warn(
            "defaults_from_column",
            f"The column {header} puts the issuer in default on the row's date, whatever its "
            f"rating: {row_listing(sample, flagged)}. If not, set data.roles.default to null.",
        )
    return flagged


def _dated_defaults(
    sample: Sample,
    own: _Rows,
    issuers: np.ndarray,
    scale: Scale,
    snapshots: bool,
) -> tuple[_Rows, _Rows]:
    """The own rows, and a default on each date given. In snapshots it shows at the next one."""
    dates, default = _moments(sample, "default_date"), scale.ratings[-1]
    given = np.flatnonzero(dates < _NO_END if dates.dtype == DAY else np.isfinite(dates))
    pairs = np.column_stack([issuers[given], dates[given].astype(float)])
    given = given[np.unique(pairs, axis=0, return_index=True)[1]]
    moments = dates[given]
    if snapshots:
        seen = moments <= sample.grid[-1]
        given, moments = given[seen], sample.grid[sample.grid.searchsorted(moments[seen])]
    if given.size:
        sample.warn(
            "defaults_from_column",
            f"The column {quote(sample.header('default_date'))} gives {len(given):,} defaults. A "
            "row that still bears the date after it has passed is taken to be in default.",
        )
    return _replaced(own, dates <= sample.moments, default), _Rows.of(given, moments, default)


def _replaced(rows: _Rows, chosen: np.ndarray, symbol: str) -> _Rows:
    text = rows.symbols
    codes = np.where(chosen, len(text.labels), text.codes)
    return replace(rows, symbols=Text(codes, (*text.labels, symbol)))


def _moments(sample: Sample, role: str) -> np.ndarray:
    """A second column of dates or times, with its blanks."""
    header = sample.header(role)
    column = sample.table.columns[header]
    values = read_days(sample.table, header) if sample.moments.dtype == DAY else column.numbers()
    unreadable = column.unreadable(values)[sample.positions]
    values = values[sample.positions]
    if not _is_usable(sample, role, ~unreadable, f"be a {sample.timeline.role} or a blank"):
        values[:] = None
    return values


def _is_usable(sample: Sample, role: str, good: np.ndarray, rule: str) -> bool:
    """A column that breaks the rule is refused if the request names it, and else passed over."""
    if role in sample.data.roles:
        sample.require(role, good, rule)
    elif not good.all():
        sample.warn(
            "column_passed_over",
            f"The column {quote(sample.header(role))} was not used for {role}, which must {rule}: "
            f"see {row_listing(sample, ~good)}. Correct it, or set data.roles.{role} to null.",
        )
    return bool(good.all())


def _rewritten(sample: Sample, parts: list[_Rows]) -> Sample:
    """Of an issuer's rows on one date, that of the later part stands."""
    merged = Text.of([label for part in parts for label in part.symbols.labels])
    offsets = np.cumsum([0, *(len(part.symbols.labels) for part in parts)])
    codes = np.concatenate(
        [
            part.symbols.spread(merged.codes[offsets[k] : offsets[k + 1]], np.int32(BLANK))
            for k, part in enumerate(parts)
        ]
    )
    moments = np.concatenate([part.moments for part in parts])
    order = np.argsort(moments, kind="stable")
    copies = np.concatenate([part.copies for part in parts])[order]
    table = sample.table.take(sample.positions[copies])
    changed: Mapping[str, Column] = {
        sample.header(sample.timeline.role): Column(moments[order]),
        sample.header("rating"): Column(None, Text(codes[order], merged.labels)),
    }
    table = Table({**table.columns, **changed}, table.rows)
    line = timeline(table, sample.headers, None)
    return replace(sample, table=table, timeline=line, positions=line.order)
