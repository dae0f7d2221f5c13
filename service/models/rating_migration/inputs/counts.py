"""Transitions that are already added up: `from`, `to` and `count`, or a grid of counts.

A date is the end of the counted period. Counts that end with no rating are censored.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from service.models.rating_migration.inputs.histories import (
    places_of,
    row_listing,
    skipped,
    symbol_columns,
)
from service.models.rating_migration.inputs.periods import in_whole_months
from service.models.rating_migration.inputs.prepared import Holdings, Rated, RatingMigrationInputs
from service.models.rating_migration.inputs.snapshots import add_up, lay_periods
from service.models.rating_migration.requests import Reading
from service.models.rating_migration.roles import COUNT_ROLES
from service.models.rating_migration.symbols import LETTERS, Scale
from service.models.shared.covariates import calendar_years, usual_step
from service.models.shared.observation import observe
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, Text
from service.tables.core.table import Table, fold, listing, quote
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

_MAX_COUNT = 1e12


def holds_counts(table: Table, headers: Mapping[str, str], scale: Scale) -> bool:
    """Whether the rows are pairs of ratings, and not issuers' histories."""
    if "from" in headers and ("to" in headers or "rating" in headers):
        return "name" not in headers or ("count" in headers and "to" in headers)
    return "to" not in headers and len(_grid_headers(table, headers, scale)) > 1


def select_counts(table: Table, request: Reading, headers: Mapping[str, str]) -> Sample:
    """Every row. Rows with no date are one period."""
    assert request.data is not None
    if "date" in headers or "time" in headers:
        return select(table, request.data, COUNT_ROLES, events=True).whole()
    given = (request.data.start, request.data.end, request.until)
    if any(bound is not None for bound in given):
        raise ProblemError(
            "invalid_window", "These counts have no dates: remove data.start, data.end and until."
        )
    data = request.data.model_copy(update={"periods_per_year": 1})
    return select(table, data, COUNT_ROLES).whole()


def read_counts(sample: Sample, request: Reading, scale: Scale) -> RatingMigrationInputs:
    timed = sample.timeline.header is not None
    dated = timed and sample.moments.dtype == DAY
    times = calendar_years(sample.moments) if timed else np.zeros(len(sample))
    step = float(in_whole_months(np.array(usual_step(np.unique(times)))))
    years = request.period_years or step or 1.0

    rows, sources, targets, weights, symbols = _cells(sample, scale, request.skip_unknown)
    at_risk = (sources >= 0) & (sources < scale.default) & (targets >= 0)
    idle = (sources >= scale.default) & (targets >= 0) & (targets != sources) & (weights > 0)
    if idle.any():
        sample.warn(
            "re_entries",
            "Counts that start in default or with no rating are no transitions: "
            f"{row_listing(sample, rows[idle])}.",
        )
    paired, gone = at_risk & (targets <= scale.default), at_risk & (targets == scale.withdrawn)
    if withdrawn := weights[gone].sum():
        message = f"The {withdrawn:,.0f} issuers that end a period with no rating are censored."
        sample.warn("withdrawals_censored", message)
    last, held = times.max(), request.holding_years or step or years
    periods, places = lay_periods(times[rows[paired]], last, held, last, dated)
    current = (times[rows] == last) & (targets >= 0) & (targets < scale.default)
    origins, lengths = np.zeros(len(places)), np.full(len(places), years)
    return RatingMigrationInputs(
        seen=add_up(places, lengths, sources[paired], targets[paired], weights[paired], scale),
        clock=sample.timeline.role,
        end=sample.moments[-1] if timed else None,
        periods=periods,
        rated=Rated(np.bincount(targets[current], weights[current], scale.default)),
        holdings=Holdings(
            sources[paired],
            origins,
            np.minimum(lengths, 1.0),
            lengths,
            targets[paired] == scale.default,
            weights[paired],
        ),
        histories=None,
        withdrawals=np.bincount(sources[gone], weights[gone], scale.default).astype(np.int64),
        unfollowed_years=years * withdrawn,
        symbols=symbol_columns(symbols, scale),
        settings={"period_years": years},
    )


def within_window(sample: Sample, request: Reading) -> Sample:
    """The periods that end from `data.start` to `data.end` or `until`."""
    if sample.timeline.header is None:
        return sample
    inside = sample.keep(observe(sample, None, request.until, continuous=False).rows)
    if not len(inside):
        raise sample.timeline.empty_window()
    return inside


def _grid_headers(table: Table, headers: Mapping[str, str], scale: Scale) -> list[str]:
    """The columns of numbers that are headed by a rating."""
    agencies, taken = Scale(LETTERS), {headers.get(role) for role in ("from", "rating", "name")}
    return [
        header
        for header, column in table.columns.items()
        if column.kind == "number" and header not in taken and column.joined_rows is None
        if scale.place(header) is not None or agencies.place(header) is not None
    ]


def _cells(
    sample: Sample, scale: Scale, skip_unknown: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, Text]:
    """[cell]: its row, its two ratings and its count. Then the symbols of all the ratings."""
    if sample.has("from") and (sample.has("to") or sample.has("rating")):
        rows, starts = np.arange(len(sample)), sample.text("from")
        ends = sample.text("to" if sample.has("to") else "rating")
        weights = _counts(sample, sample.header("count")) if sample.has("count") else None
        sample.warnings.extend(skipped(sample, ends, places_of(ends, scale), scale, skip_unknown))
        if weights is None:
            _require_no_other_numbers(sample)
            weights = np.ones(len(sample))
    else:
        grid = _grid_headers(sample.table, sample.headers, scale)
        _require_known(sample, grid, scale)
        starts = _row_ratings(sample, scale)
        rows = np.tile(np.arange(len(sample)), len(grid))
        ends = Text(np.repeat(np.arange(len(grid)), len(sample)), tuple(grid))
        weights = np.concatenate([_counts(sample, header) for header in grid])
        _doubt_percentages(sample, np.bincount(rows, weights))
    sources = places_of(starts, scale)
    sample.warnings.extend(skipped(sample, starts, sources, scale, skip_unknown))
    merged = Text.of([*starts.labels, *ends.labels])
    codes = np.append(starts.codes, np.where(ends.codes < 0, -1, ends.codes + len(starts.labels)))
    symbols = Text(np.append(merged.codes, -1)[codes], merged.labels)
    return rows, sources[rows], places_of(ends, scale), weights, symbols


def _row_ratings(sample: Sample, scale: Scale) -> Text:
    """The ratings down a grid's side: the role `from`, or else the one column that holds them."""
    role = next(filter(sample.has, ("from", "rating")), None)
    if role is None:
        table = sample.table
        found = [
            header
            for header, column in table.columns.items()
            if column.kind == "text" and (places_of(table.text(header), scale) >= 0).mean() > 0.5
        ]
        if len(found) == 1:
            sample = replace(sample, headers={**sample.headers, "from": found[0]})
    return sample.text(role or "from")


def _counts(sample: Sample, header: str) -> np.ndarray:
    counts = np.nan_to_num(sample.column(header, "count"))
    wrong = (counts < 0) | (counts > _MAX_COUNT) | (counts != np.round(counts))
    if wrong.any():
        raise ProblemError(
            "invalid_value",
            f"The column {quote(header)} must hold whole numbers of issuers, but has "
            f"{counts[wrong][0]:g} in {row_listing(sample, np.flatnonzero(wrong)[:1])}. "
            "Probabilities or percentages do not say how much was observed: multiply each row "
            "by its number of issuers, and round.",
        )
    return counts


def _doubt_percentages(sample: Sample, totals: np.ndarray) -> None:
    if len(totals) > 1 and np.isin(totals, (0, 100)).all():
        sample.warn(
            "counts_may_be_percent",
            "Every row adds up to 100, and was read as 100 issuers. If the cells are percentages, "
            "the intervals mean nothing: multiply each row by its number of issuers.",
        )


def _require_known(sample: Sample, grid: list[str], scale: Scale) -> None:
    """Refuses a grid with a column that is a rating, but not one of the scale."""
    sides = {
        fold(label)
        for role in filter(sample.has, ("from", "rating"))
        for label in sample.text(role).labels
    }
    others = [header for header in sample.table.columns if fold(header) in sides]
    if unknown := [h for h in dict.fromkeys(grid + others) if scale.place(h) is None]:
        raise ProblemError(
            "unknown_rating",
            f"The columns {listing(unknown)} have no place among the ratings "
            f"{listing(scale.ratings)}. Correct them, or list your own ratings in scale.",
        )


def _require_no_other_numbers(sample: Sample) -> None:
    """Each row counts as one issuer only where no column could say otherwise."""
    taken = set(sample.headers.values())
    numbers = [
        header
        for header, column in sample.table.columns.items()
        if column.kind == "number" and header not in taken and column.joined_rows is None
    ]
    if numbers:
        sample.warn(
            "column_passed_over",
            f"Each row was counted as one issuer. If {listing(numbers)} holds the number of "
            "issuers, name it with data.roles.count.",
        )
