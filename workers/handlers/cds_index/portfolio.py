"""The defaults and the loss of a book of names, or else of the index."""

from collections.abc import Callable

import numpy as np

from service.models.cds_index.requests import CdsIndexEvaluate
from service.models.shared.books.book import Book, book_of
from service.models.shared.positions import MAX_MULTIPLIER
from service.schemas.notices import Notice
from service.tables.core.table import listing
from workers.engines.cds_index.default_count import default_count
from workers.engines.cds_index.names import MAX_EXACT_NAMES, Pool, solve_multipliers
from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.control import EngineError, stage
from workers.engines.common.losses.distribution import LossSummary, summarise_distribution
from workers.handlers.cds_index.outlook import Today, default_figures
from workers.handlers.common.losses import loss_part
from workers.handlers.common.outcome import Columns, Context, Part
from workers.handlers.common.regimes import regime_not_seen

# Enough equal names to show which way the parameters move the tail of any book's loss.
_GUIDE_NAMES = 125

_FROM_SCENARIOS = Notice(
    code="count_from_scenarios",
    message=f"With over {MAX_EXACT_NAMES:,} names, table default_count is from the scenarios.",
)


def portfolio_part(
    request: CdsIndexEvaluate, today: Today, unseen: list[int], context: Context
) -> Part:
    """Tables `default_count` and `names`, the loss, and what of them rests on an unseen regime."""
    book = book_of(request.portfolio, context.attached)
    pool_at = _pools(request, today, book)
    pool = pool_at(today)
    if book and (beyond := np.flatnonzero(pool.multipliers > MAX_MULTIPLIER).tolist()):
        raise EngineError(
            "unreachable_spread",
            f"No intensity multiplier up to {MAX_MULTIPLIER:,.0f} gives the spread of "
            f"{listing(book.names.labels[k] for k in beyond)}. "
            "A spread is a decimal: 0.01 for 100 bp.",
        )
    scenarios, tick = request.applied_scenarios(pool.draws), stage(context.progress, 0.6, 0.6)
    law, loss = pool.outcomes(
        request.levels,
        scenarios,
        context.random(),
        stage(context.progress, 0.1, 0.6),
        counted=context.wants("default_count"),
    )

    def loss_of(other: Pool) -> LossSummary:
        return other.outcomes(request.levels, scenarios, context.random(), tick, counted=False)[1]

    def figures(like: Integers) -> dict[str, float]:
        moved, level = today.with_regimes(like), loss.levels.max()
        risk = (loss if moved is today else loss_of(pool_at(moved))).value_at_risk.max()
        return {f"the {level * 100:g}% value at risk": risk, **default_figures(request, moved)}

    extremes = today.uncertainty.extremes(lambda values: _tail(request, today.at(values), pool))
    ends = _losses_at(extremes, lambda values: loss_of(pool_at(today.at(values))))
    tables: dict[str, Columns] = {
        "default_count": {"defaults": np.arange(len(law)), "probability": law}
    }
    if book:
        tables["names"] = {
            "name": book.names.labels,
            "intensity_multiplier": pool.multipliers,
            "default_probability": pool.default_probabilities,
        }
    warnings = regime_not_seen(unseen, today.economy.regimes, figures)
    return Part(
        {"expected_defaults": float(pool.default_probabilities.sum())},
        tables,
        warnings + [_FROM_SCENARIOS] * (not pool.is_exact),
    ) | loss_part(loss, ends)


def _losses_at(
    extremes: list[Vector], loss_at: Callable[[Vector], LossSummary]
) -> list[LossSummary]:
    """None, and so blank bands, if an end of the parameters' range is too extreme to compute."""
    try:
        return [loss_at(values) for values in extremes]
    except EngineError:
        return []


def _pools(request: CdsIndexEvaluate, today: Today, book: Book | None) -> Callable[[Today], Pool]:
    """The names under any parameters. One with a spread keeps it, and so changes its multiplier."""
    index = today.index
    losses = np.full(today.alive, (1 - index.recovery) / index.size)
    spreads = given = np.full(today.alive, np.nan)
    if book:
        losses = book.loss_by_obligor()
        spreads, given = (
            book.by_obligor(book.numbers[role], role) for role in ("spread", "intensity_multiplier")
        )
        both = ~np.isnan(spreads + given)
        book.require(~both[book.obligors], "have a spread or an intensity_multiplier, not both")
    quoted = spreads > 0
    hazards = (
        spreads[quoted]
        * today.maturity
        / ((1 - index.recovery) * index.risk_premiums[index.anchor])
    )

    def pool_at(state: Today) -> Pool:
        multipliers = np.where(spreads == 0, 0.0, np.nan_to_num(given, nan=1.0))
        if quoted.any():
            multipliers[quoted] = solve_multipliers(
                state.economy, state.belief, hazards, today.maturity
            )
        return Pool(state.economy, state.belief, multipliers, losses, request.horizon)

    return pool_at


def _tail(request: CdsIndexEvaluate, state: Today, pool: Pool) -> float:
    """A smooth guide to the value at risk: the expected shortfall of the count of equal names."""
    names = min(len(pool.losses), _GUIDE_NAMES)
    law = default_count(state.economy, state.belief, names, request.horizon)
    counts = np.arange(len(law), dtype=float)
    return float(summarise_distribution(counts, law, [max(request.levels)]).expected_shortfall[0])
