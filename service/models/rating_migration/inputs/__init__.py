"""Rating histories as transitions, and the issuers in each rating before each date."""

from dataclasses import dataclass

import numpy as np

from service.models.rating_migration.inputs.histories import Histories, read_histories, row_listing
from service.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationEvaluate,
)
from service.models.rating_migration.roles import ROLES
from service.models.rating_migration.symbols import Scale
from service.models.shared.inputs import Inputs
from service.models.shared.observation import Observation, observe, require_size, steps_between
from service.models.shared.regimes import MAX_RATE
from service.schemas.problems import ProblemError
from service.tables.core.table import Table, listing, quote
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample


@dataclass(frozen=True, kw_only=True)
class RatingMigrationInputs(Inputs):
    """A moment for each distinct date, and for the start and the end."""

    time_column: dict[str, np.ndarray]
    steps: np.ndarray
    # [moment + 1, rating but default]: the issuers just before each moment, and after the last.
    issuers: np.ndarray
    # [transition]: its moment, and the places of its two ratings.
    moments: np.ndarray
    sources: np.ndarray
    targets: np.ndarray
    histories: int
    withdrawals: int
    symbols: dict[str, list]
    # The last rating of each name of the request's `portfolio`.
    portfolio_ratings: list[int]


def prepare(
    request: RatingMigrationCalibrate | RatingMigrationEvaluate, table: Table
) -> RatingMigrationInputs:
    assert request.data is not None
    sample = select(table, request.data, ROLES, events=True).whole()
    scale, options = request.applied_scale(), (request.pool_agencies, request.skip_unknown)
    key = ("histories", *sample.headers.items(), *scale.ratings, options)
    histories = table.cached(key, lambda: read_histories(sample, scale, *options))
    sample.warnings.extend(histories.warnings)
    window = observe(sample, None, request.until)

    inside = sample.moments[window.rows].clip(window.start, window.end)
    times = np.concatenate([[window.start], inside, [window.end]])
    distinct = np.append(True, times[1:] != times[:-1])
    # For each row that stands: its moment, −1 before the window, and one past the last after it.
    places = np.concatenate([[-1], np.cumsum(distinct)[1:-1] - 1, [distinct.sum()]])
    moments = places[np.clip(histories.rows - window.rows.start + 1, 0, len(places) - 1)]
    steps = steps_between(times[distinct])
    require_size(len(steps), len(scale.ratings), "ratings")
    issuers = _count_issuers(histories, moments, len(steps), scale)

    observed = (moments >= 0) & (moments < len(steps))
    moved = _transitions(sample, histories, observed, steps @ issuers[:-1], scale)
    rated = (histories.ratings < scale.default) & (moments < len(steps))
    rated &= histories.next_rows >= window.rows.start
    portfolio_ratings = []
    if isinstance(request, RatingMigrationCalibrate):
        window.require_length()
        _require_estimable(histories.previous[moved], steps @ issuers[:-1], scale)
    else:
        _require_possible(sample, histories, moved, request)
        portfolio_ratings = _last_ratings(histories, window, request)
    return RatingMigrationInputs(
        time_column={sample.timeline.role: times[distinct]},
        steps=steps,
        issuers=issuers,
        moments=moments[moved],
        sources=histories.previous[moved],
        targets=histories.ratings[moved],
        histories=int(np.count_nonzero(np.bincount(histories.issuers[rated]))),
        withdrawals=_report_spells(sample, histories, observed, scale),
        symbols=histories.symbols,
        portfolio_ratings=portfolio_ratings,
        warnings=sample.warnings,
        settings=sample.settings | window.settings,
    )


def _count_issuers(
    histories: Histories, moments: np.ndarray, count: int, scale: Scale
) -> np.ndarray:
    """Each row takes one issuer from its previous rating to its new one."""
    width = scale.withdrawn + 1
    arrivals, departures = (
        np.bincount((moments + 1) * width + ratings, minlength=(count + 2) * width)
        for ratings in (histories.ratings, histories.previous)
    )
    changes = (arrivals - departures).reshape(-1, width)[:-1, : scale.default]
    return np.cumsum(changes, axis=0, dtype=float)


def _transitions(
    sample: Sample, histories: Histories, observed: np.ndarray, years: np.ndarray, scale: Scale
) -> np.ndarray:
    """The rows that are transitions, given each rating's issuer-years."""
    moved = observed & (histories.previous < scale.default) & (histories.ratings <= scale.default)
    moved = np.flatnonzero(moved & (histories.ratings != histories.previous))
    exposed = years[histories.previous[moved]] > 0
    if not exposed.all():
        sample.warn(
            "transitions_without_exposure",
            "Not counted, since they leave on the first date a rating that nobody holds after it: "
            f"{row_listing(sample, histories.rows[moved[~exposed]])}.",
        )
    return moved[exposed]


def _report_spells(sample: Sample, histories: Histories, observed: np.ndarray, scale: Scale) -> int:
    """Tells of the rows that open or close a spell but are no transition. Counts withdrawals."""
    ratings, previous = histories.ratings, histories.previous
    withdrawals = observed & (previous < scale.default) & (ratings == scale.withdrawn)
    accounts = {
        "withdrawals_censored": (withdrawals, "A withdrawal ends the time at risk, as no event"),
        "re_entries": (
            observed & (previous >= scale.default) & (ratings < scale.default) & ~histories.opening,
            "A rating after a default or a withdrawal opens a new spell, as no event",
        ),
        "defaults_not_at_risk": (
            observed & (previous == scale.withdrawn) & (ratings == scale.default),
            "A default is not counted if the issuer had no rating just before",
        ),
    }
    for code, (rows, rule) in accounts.items():
        if rows.any():
            sample.warn(code, f"{rule}: {row_listing(sample, histories.rows[rows])}.")
    return int(withdrawals.sum())


def _require_estimable(sources: np.ndarray, years: np.ndarray, scale: Scale) -> None:
    if not years.any():
        raise ProblemError(
            "no_exposure",
            "No issuer holds a rating other than default for any time in the window. "
            "Widen data.start, data.end or until.",
        )
    leaving = np.bincount(sources, minlength=len(years))
    if (fast := np.flatnonzero(leaving > MAX_RATE * years)).size:
        raise ProblemError(
            "rate_too_high",
            f"The rating {quote(scale.ratings[fast[0]])} is left {leaving[fast[0]]:,} times in "
            f"{years[fast[0]]:.3g} issuer-years. Check that time is in years.",
        )


def _require_possible(
    sample: Sample, histories: Histories, moved: np.ndarray, request: RatingMigrationEvaluate
) -> None:
    ratings = request.parameters.ratings
    sources, targets = histories.previous[moved], histories.ratings[moved]
    barred = np.max(request.parameters.generators, axis=0)[sources, targets] == 0
    if barred.any():
        source, target = sources[barred][0], targets[barred][0]
        rows = histories.rows[moved[(sources == source) & (targets == target)]]
        raise ProblemError(
            "impossible_data",
            f"The data moves from {quote(ratings[source])} to {quote(ratings[target])} in "
            f"{row_listing(sample, rows)}, but that rate is 0 in every one of "
            "parameters.generators. Calibrate on data with this move, or give it a small rate.",
        )


def _last_ratings(
    histories: Histories, window: Observation, request: RatingMigrationEvaluate
) -> list[int]:
    if not request.portfolio:
        return []
    last = (histories.rows < window.rows.stop) & (histories.next_rows >= window.rows.stop)
    last &= histories.ratings < len(request.parameters.ratings) - 1
    names = (histories.names[issuer] for issuer in histories.issuers[last])
    rated = dict(zip(names, histories.ratings[last].tolist(), strict=True))
    if missing := [held.name for held in request.portfolio if held.name not in rated]:
        raise ProblemError(
            "unknown_name",
            f"portfolio names {listing(missing)}: unknown, withdrawn or in default at the end of "
            f"the data. The rated names are {listing(rated)}.",
        )
    return [rated[held.name] for held in request.portfolio]
