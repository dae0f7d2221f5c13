"""Refuses data that tells no rate, or that the given parameters rule out."""

import numpy as np

from service.models.rating_migration.inputs.histories import row_listing
from service.models.rating_migration.inputs.prepared import RatingMigrationInputs, Snapshots
from service.models.rating_migration.inputs.source import Source
from service.models.rating_migration.requests import (
    RatingMigrationCalibrate,
    RatingMigrationEvaluate,
)
from service.models.shared.regimes import MAX_RATE
from service.schemas.problems import ProblemError
from service.tables.core.table import quote
from service.tables.selection.sample import Sample

_FEWEST_PERIODS = 3
# Spans that are not one period long, beyond this share, blur the hidden state.
_ODD_SPANS = 0.1


def require_estimable(
    inputs: RatingMigrationInputs, request: RatingMigrationCalibrate, sample: Sample
) -> None:
    years, ratings = inputs.seen.issuer_years, request.applied_scale().ratings
    if not years.any():
        when = "any time"
        if isinstance(inputs.seen, Snapshots):
            when = "a span between two snapshots"
        raise ProblemError(
            "no_exposure",
            f"No issuer holds a rating other than default for {when} in the window. "
            "Widen data.start, data.end or until.",
        )
    leaving = inputs.seen.moves.sum(axis=1)
    if (fast := np.flatnonzero(leaving > MAX_RATE * years)).size:
        raise ProblemError(
            "rate_too_high",
            f"The rating {quote(ratings[fast[0]])} is left {leaving[fast[0]]:,} times in "
            f"{years[fast[0]]:.3g} issuer-years. Check that time is in years.",
        )
    if inputs.periods is not None:
        _check_periods(inputs, request, sample)


def _check_periods(
    inputs: RatingMigrationInputs, request: RatingMigrationCalibrate, sample: Sample
) -> None:
    periods = inputs.periods
    assert periods is not None
    driven = request.dynamics == "cycle" or request.covariates
    if not (driven or request.regimes > 1):
        return
    if len(periods) < _FEWEST_PERIODS or not inputs.seen.moves.any():
        found = f"this data has {len(periods)}" if inputs.seen.moves.any() else "no rating moves"
        if driven or "regimes" in request.model_fields_set:
            raise ProblemError(
                "too_few_rows",
                f"Regimes, a cycle and covariates need moves in at least {_FEWEST_PERIODS} dated "
                f"periods, and {found}. Send more, or fit regimes 1 without them.",
            )
        message = f"Regimes need moves in {_FEWEST_PERIODS} dated periods, and {found}."
        sample.warn("one_regime_fitted", f"{message} One regime was fitted.")
    elif isinstance(seen := inputs.seen, Snapshots):
        odd = np.abs(seen.years / periods.years - 1) > 0.25
        if (share := seen.counts[odd].sum() / seen.counts.sum()) > _ODD_SPANS:
            sample.warn(
                "uneven_snapshots",
                f"{share:.0%} of the spans between snapshots are not one period of "
                f"{periods.years:.3g} years long. Each takes the hidden state of the period in "
                "which it ends, which blurs the cycle.",
            )


def require_possible(
    inputs: RatingMigrationInputs, request: RatingMigrationEvaluate, source: Source
) -> None:
    ratings = request.parameters.ratings
    allowed = np.max(request.parameters.generators, axis=0) > 0
    rule = "that rate is 0 in every one of parameters.generators"
    if source.is_snapshots:
        allowed = np.linalg.matrix_power(allowed | np.eye(len(ratings), dtype=bool), len(ratings))
        rule = "no chain of the rates in parameters.generators leads there"
    barred = np.argwhere((inputs.seen.moves > 0) & ~allowed[:-1])
    if not barred.size:
        return
    start, end = barred[0]
    place = ""
    if not source.is_counts:
        histories = source.histories
        rows = histories.rows[(histories.previous == start) & (histories.ratings == end)]
        place = f" in {row_listing(source.rows, rows)}"
    raise ProblemError(
        "impossible_data",
        f"The data moves from {quote(ratings[start])} to {quote(ratings[end])}{place}, but {rule}. "
        "Calibrate on data with this move, or give it a small rate.",
    )
