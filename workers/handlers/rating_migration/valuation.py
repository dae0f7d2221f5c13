"""Bond values, and the risk of their value at the horizon."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from service.models.rating_migration.bonds import per_rating, rating_place
from service.models.rating_migration.inputs.attached import given_ratings
from service.models.rating_migration.requests import RatingMigrationEvaluate
from service.models.rating_migration.symbols import Scale
from service.models.shared.books.book import Book
from workers.engines.common.arrays import Cube, Integers, Vector
from workers.engines.common.control import stage
from workers.engines.common.losses.distribution import LossSummary
from workers.engines.rating_migration.bonds import Bonds, present_values
from workers.engines.rating_migration.portfolio import simulate_values
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.common.scenarios import by_scenario, with_weighted
from workers.handlers.rating_migration.outlook import Outlook, by_belief
from workers.handlers.rating_migration.risk import risk_part, summaries


@dataclass(frozen=True)
class BondBook:
    """The loss is the shortfall of the value at the horizon from its mean."""

    request: RatingMigrationEvaluate
    bonds: Bonds
    names: list[str | None]
    context: Context

    @classmethod
    def of(cls, request: RatingMigrationEvaluate, context: Context) -> Self:
        scale = request.applied_scale()
        if not isinstance(listed := request.bonds, list):
            book: Book = context.attached["bonds"]
            names = np.array([*book.names.labels, None], object)[book.names.codes].tolist()
            return cls(request, _tabled(book, scale), names, context)
        numbers: dict[str | int, int] = {}
        issuers = [numbers.setdefault(b.name or k, len(numbers)) for k, b in enumerate(listed)]
        bonds = Bonds(
            issuers=np.array(issuers),
            ratings=np.array([rating_place(bond.rating, scale, "bonds") for bond in listed]),
            coupons=np.array([per_rating(bond.coupon, scale, "coupon") for bond in listed], float),
            principals=np.array(
                [per_rating(bond.principal, scale, "principal") for bond in listed]
            ),
            maturities=np.array([bond.maturity for bond in listed]),
            recoveries=np.array([bond.recovery for bond in listed]),
        )
        return cls(request, bonds, [bond.name for bond in listed], context)

    @property
    def ratings(self) -> Integers:
        return self.bonds.ratings

    def value(self, outlook: Outlook) -> Part:
        dynamics, bonds, values = outlook.dynamics, self.bonds, self._values(outlook)
        losses, expected = self._losses(outlook), self._expected(values)
        average = present_values(
            dynamics.chain(), dynamics.long_run[None], bonds, self.request.rate
        )
        terms = {
            "name": self.names,
            "rating": [outlook.ratings[place] for place in bonds.ratings],
            "maturity": bonds.maturities,
        }
        rows = [{**terms, **by_belief("value", own, average)} for own in values]
        laws = [_value_law(mean, loss) for mean, loss in zip(expected, losses, strict=True)]
        tables = {
            "bonds": by_scenario(rows, outlook.scenarios),
            "value_distribution": by_scenario(laws, outlook.scenarios),
        }
        figures = {"portfolio_value": values[-1, 0].sum(), "expected_horizon_value": expected[-1]}
        return Part(figures, tables) | risk_part(losses, outlook, self._losses, *self._guide)

    def risk(self, outlook: Outlook) -> Part:
        """The loss alone, with no bands."""
        return risk_part(self._losses(outlook), outlook, None, *self._guide)

    @property
    def _guide(self) -> tuple[Vector, float]:
        """A downgrade costs as much as the defaults that it brings on before maturity."""
        bonds, size = self.bonds, self.bonds.principals.shape[1]
        lost = bonds.principals[np.arange(len(self.ratings)), self.ratings] * (1 - bonds.recoveries)
        years = max(min(float(bonds.maturities.mean()), 2.0), self.request.horizon)
        return np.bincount(self.ratings, lost, size)[:-1].astype(float), years

    def _values(self, outlook: Outlook) -> Cube:
        """[scenario, start, bond]"""
        tick, rate = stage(self.context.progress, 0.0, 0.0), self.request.rate
        chains = map(outlook.dynamics.chain, outlook.futures)
        values = [present_values(each, outlook.starts, self.bonds, rate, tick) for each in chains]
        return with_weighted(np.array(values), outlook.scenarios)

    def _expected(self, values: Cube) -> Vector:
        return values[:, 0].sum(axis=1) * np.exp(self.request.rate * self.request.horizon)

    def _losses(self, outlook: Outlook) -> list[LossSummary]:
        request, dynamics = self.request, outlook.dynamics
        count = request.applied_scenarios(request.draws(len(self.ratings)))
        terms = (self.bonds, dynamics.start, request.rate, request.horizon, count)
        values = np.array(
            [
                simulate_values(
                    dynamics.chain(f), *terms, self.context.random(), self.context.progress
                )
                for f in outlook.futures
            ]
        )
        expected = self._expected(self._values(outlook))
        own = expected[: len(values)]
        return summaries(own[:, None] - values, outlook, request.levels, expected[-1] - own)


def _tabled(book: Book, scale: Scale) -> Bonds:
    live = np.arange(scale.withdrawn) < scale.default
    return Bonds(
        issuers=book.obligors.astype(np.int64),
        ratings=given_ratings(book, scale),
        coupons=np.outer(np.nan_to_num(book.numbers["coupon"]), live),
        principals=np.outer(book.exposure, live),
        maturities=book.maturity,
        recoveries=book.recovery,
    )


def _value_law(expected: float, loss: LossSummary) -> Columns:
    return {
        "value": np.maximum(expected - loss.losses[::-1], 0.0),
        "probability": loss.probabilities[::-1],
        "cumulative_probability": np.cumsum(loss.probabilities[::-1]).clip(max=1),
    }
