"""A book of loans: its loss from defaults by the horizon, and its expected credit loss."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from service.models.rating_migration.inputs.attached import book_ratings
from service.models.rating_migration.inputs.prepared import Rated
from service.models.rating_migration.requests import RatingMigrationEvaluate
from service.models.shared.books.book import Book
from service.tables.core.columns import BLANK, Text
from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.losses.distribution import LossSummary
from workers.engines.common.losses.size_bands import SizeBands
from workers.engines.rating_migration.bonds import Bonds
from workers.engines.rating_migration.dynamics import Dynamics
from workers.engines.rating_migration.portfolio import simulate_values
from workers.handlers.common.allowances import allowance_part
from workers.handlers.common.outcome import Context, Part
from workers.handlers.rating_migration.outlook import Outlook
from workers.handlers.rating_migration.risk import risk_part, summaries

# A table with more obligors than this has their defaults drawn by bands of size.
_FOLLOWED = 200
_DRAWS_PER_PASS = 1_000_000
# What a band's draw and a period's cost, in the random values that set the number of scenarios.
_BAND_DRAWS, _PERIOD_DRAWS = 12, 40


@dataclass(frozen=True)
class LoanBook:
    """Positions that are already in default have an allowance, and are in no loss to come."""

    request: RatingMigrationEvaluate
    book: Book
    # [position]: its place on the scale.
    ratings: Integers
    context: Context

    @classmethod
    def of(
        cls, request: RatingMigrationEvaluate, book: Book, rated: Rated | None, context: Context
    ) -> Self:
        return cls(request, book, book_ratings(book, request.applied_scale(), rated), context)

    def value(self, outlook: Outlook) -> Part:
        uncertainty = outlook.coordinates.uncertainty

        def curves(values: Vector, groups: Integers, times: Vector) -> Cube:
            moved = outlook if values is uncertainty.values else outlook.at(values)
            return moved.defaults(times)[: len(outlook.futures), :, groups].swapaxes(1, 2)

        groups = np.where(self._live, self.ratings, BLANK)
        labels = Text(self.ratings, tuple(outlook.ratings))
        # Regimes that switch at any time give smooth curves, which are cut into months.
        period = outlook.dynamics.period or 1 / 12
        allowance = allowance_part(
            self.book, groups, curves, uncertainty, period, labels, outlook.scenarios, self.context
        )
        return self.risk(outlook, banded=True) | allowance

    def risk(self, outlook: Outlook, *, banded: bool = False) -> Part:
        """The loss alone."""
        if not self._live.any():
            return Part()
        owed = np.bincount(*self._obligors, len(outlook.ratings) - 1).astype(float)
        again = self._losses if banded else None
        return risk_part(self._losses(outlook), outlook, again, owed, self.request.horizon)

    @cached_property
    def _live(self) -> np.ndarray:
        return self.ratings < len(self.request.parameters.ratings) - 1

    @cached_property
    def _issuers(self) -> Integers:
        """[live position]: its obligor. Those of one name have one rating, and default together."""
        self.book.by_obligor(np.where(self._live, self.ratings, np.nan), "rating")
        obligors = self.book.obligors[self._live]
        return (np.cumsum(np.bincount(obligors) > 0) - 1)[obligors]

    @cached_property
    def _obligors(self) -> tuple[Integers, Vector]:
        """[obligor]: its rating, and what is lost when it defaults."""
        ratings = np.empty(self._issuers.max() + 1, np.int64)
        ratings[self._issuers] = self.ratings[self._live]
        losses = np.bincount(self._issuers, self.book.loss_given_default[self._live])
        return ratings, losses.astype(float)

    @cached_property
    def _bands(self) -> SizeBands:
        return SizeBands.of(*self._obligors)

    def _losses(self, outlook: Outlook) -> list[LossSummary]:
        dynamics = outlook.dynamics
        is_small = isinstance(self.request.portfolio, list) or len(self._obligors[0]) <= _FOLLOWED
        if dynamics.period is None and is_small:
            losses = [self._followed(dynamics)]
        else:
            losses = [self._by_bands(dynamics, f, len(outlook.futures)) for f in outlook.futures]
        return summaries(np.array(losses), outlook, self.request.levels)

    def _followed(self, dynamics: Dynamics) -> Vector:
        """Draws every rating: a position is a bond that repays it at the horizon."""
        request, size = self.request, dynamics.migration.size
        exposures = self.book.exposure[self._live]
        principals = np.outer(exposures, np.arange(size) < size - 1)
        bonds = Bonds(
            issuers=self._issuers,
            ratings=self.ratings[self._live],
            coupons=np.zeros_like(principals),
            principals=principals,
            maturities=np.full(len(exposures), float(request.horizon)),
            recoveries=self.book.recovery[self._live],
        )
        count = request.applied_scenarios(request.draws(len(exposures)))
        terms = (bonds, dynamics.start, 0.0, request.horizon, count)
        random, progress = self.context.random(), self.context.progress
        return exposures.sum() - simulate_values(dynamics.migration, *terms, random, progress)

    def _by_bands(self, dynamics: Dynamics, future: Matrix | None, futures: int) -> Vector:
        """Draws the hidden state's path, and then the defaults, which are independent given it."""
        horizon, random = self.request.horizon, self.context.random()
        chain, start = dynamics.for_paths(future, horizon)
        draws = _BAND_DRAWS * len(self._bands) + _PERIOD_DRAWS * horizon / chain.period
        count = self.request.applied_scenarios(draws * futures)
        chances = chain.draw_defaults(start, horizon, count, random)
        losses = []
        for part in np.array_split(chances, -(-count * len(self._bands) // _DRAWS_PER_PASS)):
            self.context.progress(0.0)
            losses.append(self._bands.draw(part, random)[1])
        return np.concatenate(losses)
