"""`cds-index.evaluate`."""

from dataclasses import replace

import numpy as np

from service.models.cds_index.inputs import CdsIndexInputs
from service.models.cds_index.requests import CdsIndexEvaluate
from service.models.cds_index.summaries import CdsIndexSummary
from service.schemas.notices import Notice
from workers.engines.cds_index.default_count import default_count, portfolio_loss
from workers.engines.cds_index.economy import Economy
from workers.engines.common.arrays import Vector
from workers.engines.common.control import stage
from workers.handlers.cds_index.history import History
from workers.handlers.cds_index.outlook import outlook_figures, outlook_tables
from workers.handlers.cds_index.parameters import (
    deviations_of,
    economy_of,
    index_of,
    quotes_of,
)
from workers.handlers.cds_index.reading import read_curves, read_history
from workers.handlers.common.losses import loss_part
from workers.handlers.common.outcome import Context, Outcome, fit_statistics
from workers.handlers.common.regimes import belief_warnings, starting_law


def evaluate(request: CdsIndexEvaluate, inputs: CdsIndexInputs | None, context: Context) -> Outcome:
    economy = economy_of(request.parameters)
    if inputs is None:
        belief = starting_law(economy.switching, request.parameters.initial)
        outlook = _look_ahead(request, economy, belief, request.portfolio_size, context)
        return replace(
            outlook,
            warnings=[*belief_warnings(economy.switching, belief), *outlook.warnings],
            settings={**outlook.settings, "initial": belief.tolist()},
        )

    history, warnings = _filter(request, inputs, economy)
    columns = {}
    if request.extraction == "cross_section":
        history, linear, findings = read_curves(history, stage(context.progress, 0, 0.1))
        warnings += findings
        columns = {f"linear_probability_{k}": column for k, column in enumerate(linear.T, 1)}
    alive = request.portfolio_size - int(inputs.defaults[-1])
    outlook = _look_ahead(request, economy, history.beliefs[-1], alive, context)
    return replace(
        outlook,
        fit=fit_statistics("filter", history.log_likelihood, len(inputs.spreads)),
        summary=outlook.summary.model_copy(update=history.figures()),
        tables={**history.tables(**columns), **outlook.tables},
        warnings=[*warnings, *history.warnings(), *outlook.warnings],
    )


def _look_ahead(
    request: CdsIndexEvaluate, economy: Economy, belief: Vector, alive: int, context: Context
) -> Outcome:
    """The curves, and the defaults and loss of the portfolio, or else of the `alive` names."""
    index = index_of(request)
    losses = np.full(alive, (1 - index.recovery) / index.size)
    if request.portfolio:
        losses = np.array([held.loss_given_default for held in request.portfolio])
    law = default_count(
        economy, belief, len(losses), request.horizon, stage(context.progress, 0.1, 0.5)
    )
    summary = portfolio_loss(
        law,
        losses,
        request.levels,
        request.applied_scenarios(len(losses)),
        context.random(),
        stage(context.progress, 0.5, 1),
    )
    loss, counts = loss_part(summary), np.arange(len(law))
    return Outcome(
        parameters=request.parameters,
        summary=CdsIndexSummary(
            **outlook_figures(economy, index, belief, request.horizon),
            expected_defaults=float(counts @ law),
            **loss.figures,
        ),
        tables={
            **outlook_tables(economy, index, belief, request.horizons),
            "default_count": {"defaults": counts, "probability": law},
            **loss.tables,
        },
        warnings=loss.warnings,
        settings=loss.settings,
    )


def _filter(
    request: CdsIndexEvaluate, inputs: CdsIndexInputs, economy: Economy
) -> tuple[History, list[Notice]]:
    """The filter's reading. The cross-section needs none, so there a failure is only a warning."""
    deviations = deviations_of(request.parameters, request)
    history, obstacle = read_history(
        request, inputs, quotes_of(request, inputs), economy, deviations
    )
    if obstacle and request.extraction == "filter":
        raise obstacle
    if obstacle:
        message = f"{obstacle} There is no log-likelihood, and there are no residuals."
        return history, [Notice(code=obstacle.code, message=message)]
    if request.noisy_columns and deviations is None:
        message = "The parameters have no pricing_errors, so their sizes were taken from the data."
        return history, [Notice(code="pricing_errors_estimated", message=message)]
    return history, []
