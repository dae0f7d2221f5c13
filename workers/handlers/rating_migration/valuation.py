"""Bond values and the loss of a portfolio."""

import numpy as np

from service.models.rating_migration.bonds import per_rating, rating_place
from service.models.rating_migration.requests import RatingMigrationEvaluate
from workers.engines.common.arrays import Vector
from workers.engines.common.control import stage
from workers.engines.common.loss import LossSummary, summarise_sample
from workers.engines.rating_migration.bonds import Bonds, present_values
from workers.engines.rating_migration.migration import Migration
from workers.engines.rating_migration.portfolio import simulate_values
from workers.handlers.common.losses import loss_part
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.rating_migration.tables import by_belief


def value_bonds(
    request: RatingMigrationEvaluate, migration: Migration, belief: Vector, context: Context
) -> Part:
    """The loss is the shortfall of the value at the horizon from its mean."""
    bonds, listed = _bonds(request), request.bonds or []
    values = present_values(migration, bonds, request.rate, stage(context.progress, 0.3, 0.4))
    today = float(values.sum(axis=0) @ belief)
    expected = today * float(np.exp(request.rate * request.horizon))
    loss = _loss(expected, bonds, request.rate, request, migration, belief, context)
    tables: dict[str, Columns] = {
        "bonds": {
            "name": [bond.name for bond in listed],
            "rating": [request.parameters.ratings[place] for place in bonds.ratings],
            "maturity": bonds.maturities,
            **by_belief("value", values.T, migration, belief),
        },
        "value_distribution": {
            "value": np.maximum(expected - loss.losses[::-1], 0.0),
            "probability": loss.probabilities[::-1],
            "cumulative_probability": np.cumsum(loss.probabilities[::-1]).clip(max=1),
        },
    }
    figures = {"portfolio_value": today, "expected_horizon_value": expected}
    return Part(figures, tables) | loss_part(loss)


def default_loss(
    request: RatingMigrationEvaluate,
    ratings: list[int],
    migration: Migration,
    belief: Vector,
    context: Context,
) -> Part:
    """The loss from defaults alone: a position is a bond that repays it at the horizon."""
    positions = request.portfolio or []
    exposures = np.array([held.exposure for held in positions])
    principals = np.outer(exposures, np.arange(migration.size) < migration.size - 1)
    bonds = Bonds(
        issuers=np.arange(len(positions)),
        ratings=np.array(ratings),
        coupons=np.zeros_like(principals),
        principals=principals,
        maturities=np.full(len(positions), float(request.horizon)),
        recoveries=np.array([held.recovery for held in positions]),
    )
    loss = _loss(float(exposures.sum()), bonds, 0.0, request, migration, belief, context)
    return loss_part(loss)


def _bonds(request: RatingMigrationEvaluate) -> Bonds:
    scale, listed = request.applied_scale(), request.bonds or []
    numbers: dict[str | int, int] = {}
    issuers = [numbers.setdefault(bond.name or k, len(numbers)) for k, bond in enumerate(listed)]
    return Bonds(
        issuers=np.array(issuers),
        ratings=np.array([rating_place(bond.rating, scale, "bonds") for bond in listed]),
        coupons=np.array([per_rating(bond.coupon, scale, "coupon") for bond in listed], float),
        principals=np.array([per_rating(bond.principal, scale, "principal") for bond in listed]),
        maturities=np.array([bond.maturity for bond in listed]),
        recoveries=np.array([bond.recovery for bond in listed]),
    )


def _loss(
    reference: float,
    bonds: Bonds,
    rate: float,
    request: RatingMigrationEvaluate,
    migration: Migration,
    belief: Vector,
    context: Context,
) -> LossSummary:
    random, progress = context.random(), stage(context.progress, 0.4, 1.0)
    values = simulate_values(
        migration, bonds, belief, rate, request.horizon, request.scenario_count, random, progress
    )
    return summarise_sample(reference - values, request.levels)
