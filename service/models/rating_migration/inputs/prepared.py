"""What the data of `rating-migration` becomes, whichever way it was observed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from service.models.rating_migration.inputs.periods import Periods
from service.models.shared.inputs import Inputs


@dataclass(frozen=True)
class Actions:
    """Dated changes of rating. There is a moment for each distinct date, the start and the end."""

    times: np.ndarray
    steps: np.ndarray
    # [moment + 1, rating but default]: the issuers just before each moment, and after the last.
    issuers: np.ndarray
    # [transition]: its moment, and the places of its two ratings.
    moments: np.ndarray
    sources: np.ndarray
    targets: np.ndarray

    @cached_property
    def issuer_years(self) -> np.ndarray:
        """[rating but default]"""
        return self.steps @ self.issuers[:-1]

    @cached_property
    def moves(self) -> np.ndarray:
        """[from, to]: the transitions."""
        live = self.issuers.shape[1]
        cells = self.sources * (live + 1) + self.targets
        return np.bincount(cells, minlength=live * (live + 1)).reshape(live, -1)


@dataclass(frozen=True)
class Snapshots:
    """Ratings at the two ends of spans of time, added up by the span's period and length."""

    periods: np.ndarray
    years: np.ndarray
    # [span, from, to], with the issuers that kept their rating. No row starts in default.
    counts: np.ndarray

    @cached_property
    def issuer_years(self) -> np.ndarray:
        """[rating but default], by the rating at a span's start."""
        return self.years @ self.counts.sum(axis=2)

    @cached_property
    def moves(self) -> np.ndarray:
        """[from, to]: the changes of rating."""
        total = self.counts.sum(axis=0).astype(np.int64)
        return np.where(np.eye(len(total), len(total) + 1), 0, total)


@dataclass(frozen=True)
class Holdings:
    """The stretches in which issuers held a rating, in years from the start of the observation."""

    ratings: np.ndarray
    starts: np.ndarray
    stops: np.ndarray
    # When the issuer defaulted or was last seen, and which of the two it was.
    exits: np.ndarray
    defaulted: np.ndarray
    weights: np.ndarray


@dataclass(frozen=True)
class Rated:
    """The issuers that hold a rating at the end of the observation. Counts give them no names."""

    # [rating but default]
    counts: np.ndarray
    labels: Sequence[str] = ()
    # [issuer]: its place in `labels`, and that of its rating.
    issuers: Sequence[int] | np.ndarray = ()
    ratings: Sequence[int] | np.ndarray = ()

    @cached_property
    def by_name(self) -> dict[str, int]:
        pairs = zip(self.issuers, self.ratings, strict=True)
        return {self.labels[issuer]: int(rating) for issuer, rating in pairs}


@dataclass(frozen=True, kw_only=True)
class RatingMigrationInputs(Inputs):
    seen: Actions | Snapshots
    # `date` or `time`, and the last one observed; None for counts with neither.
    clock: str
    end: np.datetime64 | float | None
    # Those over which the hidden state holds; None for actions where it switches at any time.
    periods: Periods | None
    # [period, covariate]; and `covariates` of `RatingMigrationToday`.
    covariates: np.ndarray | None = None
    covariates_ahead: Mapping[str, list[float]] = field(default_factory=dict)
    rated: Rated
    holdings: Holdings
    # The issuers that were rated in the window; None for counts.
    histories: int | None
    # [rating but default]: the issuers that left it for no rating.
    withdrawals: np.ndarray
    # Of snapshots: the years from those issuers' last rating to the next date. No rate uses them.
    unfollowed_years: float = 0.0
    symbols: dict[str, list]
