"""`rating-migration.evaluate`."""

from dataclasses import replace

import numpy as np

from service.models.rating_migration.inputs import RatingMigrationInputs
from service.models.rating_migration.parameters import RatingMigrationToday
from service.models.rating_migration.requests import RatingMigrationEvaluate
from service.models.rating_migration.summaries import RatingMigrationSummary
from service.models.shared.books.book import book_of
from workers.engines.common.arrays import Flags
from workers.engines.common.control import Progress, stage
from workers.handlers.common.outcome import Context, Outcome, Part
from workers.handlers.rating_migration.doubts import misfit, riskless
from workers.handlers.rating_migration.findings import extrapolation, findings
from workers.handlers.rating_migration.loans import LoanBook
from workers.handlers.rating_migration.outlook import Outlook
from workers.handlers.rating_migration.state import State, filter_state, state_without_data
from workers.handlers.rating_migration.valuation import BondBook


def evaluate(
    request: RatingMigrationEvaluate, inputs: RatingMigrationInputs | None, context: Context
) -> Outcome:
    def between(start: float, end: float) -> Context:
        return replace(context, progress=stage(context.progress, start, end))

    book: BondBook | LoanBook | None = None
    if request.bonds:
        book = BondBook.of(request, between(0.3, 1.0))
    elif loans := book_of(request.portfolio, context.attached):
        book = LoanBook.of(request, loans, inputs.rated if inputs else None, between(0.3, 1.0))
    state = _state(request, inputs, stage(context.progress, 0.0, 0.2))
    outlook = Outlook.of(state, request.covariance, context)
    found = findings(request, state, outlook, inputs, between(0.2, 0.3))
    found |= book.value(outlook) if book else Part()
    doubts = [
        *riskless(state, _used(request, inputs, book)),
        *misfit(state),
        *extrapolation(request, state, outlook, book.risk if book else None),
    ]
    initial = state.hidden.regimes.initial.tolist()
    return Outcome(
        parameters=request.parameters.model_copy(update={"initial": initial}),
        summary=RatingMigrationSummary(**found.figures),
        fit=state.hidden.fit,
        tables=found.tables,
        warnings=found.warnings + doubts,
        settings=found.settings,
    )


def _state(
    request: RatingMigrationEvaluate, inputs: RatingMigrationInputs | None, progress: Progress
) -> State:
    parameters, unseen = request.parameters, request.unseen_regimes
    if inputs is not None:
        return filter_state(parameters, inputs, unseen, progress)
    today = request.today or RatingMigrationToday()
    return state_without_data(parameters, request.belief, today, unseen, progress)


def _used(
    request: RatingMigrationEvaluate,
    inputs: RatingMigrationInputs | None,
    book: BondBook | LoanBook | None,
) -> Flags:
    """The ratings but default that any move, issuer or position touches."""
    moves = np.any(request.parameters.generators, axis=0)
    used = moves.any(axis=0) | moves.any(axis=1)
    if book:
        used[book.ratings] = True
    return used[:-1] | (inputs.rated.counts > 0 if inputs else False)
