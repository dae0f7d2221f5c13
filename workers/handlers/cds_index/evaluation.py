"""`cds-index.evaluate`."""

from dataclasses import replace

import numpy as np

from service.schemas.common import Notice
from service.schemas.models.cds_index.requests import CdsIndexEvaluate
from service.schemas.models.cds_index.summaries import CdsIndexSummary
from service.tables.inputs.cds_index import CdsIndexInputs
from workers.engines.cds_index.cross_section import extract
from workers.engines.cds_index.default_count import default_count, portfolio_loss
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.filtering import mispricing, residuals, run_filter, smooth
from workers.engines.cds_index.quotes import Quotes
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError, Progress, stage
from workers.handlers.cds_index.conversion import (
    deviations_of,
    economy_of,
    index_of,
    initial_of,
    quotes_of,
)
from workers.handlers.cds_index.history import BASIS_POINTS, History
from workers.handlers.cds_index.outlook import outlook_figures, outlook_tables
from workers.handlers.common import Context, Outcome, fit_statistics, loss_tables


def evaluate(request: CdsIndexEvaluate, inputs: CdsIndexInputs | None, context: Context) -> Outcome:
    economy = economy_of(request.parameters)
    if inputs is None:
        belief = initial_of(request.parameters)
        outlook = _look_ahead(request, economy, belief, request.portfolio_size, context)
        return replace(outlook, settings={"initial": belief.tolist()})

    history, warnings = _filter(request, inputs, economy)
    columns = {}
    if request.extraction == "cross_section":
        history, linear = _read_curves(history, warnings, stage(context.progress, 0, 0.1))
        columns = {f"linear_probability_{k}": column for k, column in enumerate(linear.T, 1)}
    alive = request.portfolio_size - int(inputs.defaults[-1])
    outlook = _look_ahead(request, economy, history.beliefs[-1], alive, context)
    return replace(
        outlook,
        fit=fit_statistics("spread", history.log_likelihood, len(inputs.spreads)),
        summary=outlook.summary.model_copy(update=history.figures()),
        tables={**history.tables(**columns), **outlook.tables},
        warnings=warnings + history.warnings(),
    )


def _look_ahead(
    request: CdsIndexEvaluate, economy: Economy, belief: Vector, alive: int, context: Context
) -> Outcome:
    """The curves, and the defaults and loss of the portfolio, or else of the `alive` names."""
    index = index_of(request)
    losses = np.full(alive, (1 - index.recovery) / index.size)
    if request.portfolio:
        losses = np.array([held.exposure * (1 - held.recovery) for held in request.portfolio])
    law = default_count(
        economy, belief, len(losses), request.horizon, stage(context.progress, 0.1, 0.5)
    )
    loss = portfolio_loss(
        law,
        losses,
        request.levels,
        request.scenarios,
        context.generator(),
        stage(context.progress, 0.5, 1),
    )
    counts = np.arange(len(law))
    return Outcome(
        parameters=request.parameters,
        summary=CdsIndexSummary(
            **outlook_figures(economy, index, belief, request.horizon),
            expected_defaults=float(counts @ law),
            expected_loss=loss.expected_loss,
            expected_loss_std_error=loss.expected_loss_std_error,
        ),
        tables={
            **outlook_tables(economy, index, belief, request.horizons),
            "default_count": {"defaults": counts, "probability": law},
            **loss_tables(loss),
        },
    )


def _filter(
    request: CdsIndexEvaluate, inputs: CdsIndexInputs, economy: Economy
) -> tuple[History, list[Notice]]:
    """The filter's reading. The cross-section needs none, so there a failure is only a warning."""
    quotes = quotes_of(request, inputs)
    filtered = run_filter(quotes, economy)
    history = History(
        request=request, inputs=inputs, quotes=quotes, economy=economy, beliefs=filtered.beliefs
    )
    if obstacle := _obstacle(inputs, quotes, economy, filtered.rows_repriced):
        if request.extraction == "filter":
            raise obstacle
        message = f"{obstacle} There is no log-likelihood, and there are no residuals."
        return history, [Notice(code=obstacle.code, message=message)]

    errors = mispricing(quotes, filtered, deviations_of(request.parameters, request))
    warnings = []
    if request.noisy_columns and request.parameters.pricing_errors is None:
        message = (
            "The parameters have no pricing_errors, so the log-likelihood takes each maturity's "
            "from the data."
        )
        warnings.append(Notice(code="pricing_errors_estimated", message=message))
    return replace(
        history,
        smoothed=smooth(filtered.beliefs, filtered.moves[0], quotes.steps.kinds),
        residuals=residuals(quotes, economy, filtered),
        log_likelihood=filtered.log_likelihood + errors.log_likelihood,
    ), warnings


def _obstacle(
    inputs: CdsIndexInputs, quotes: Quotes, economy: Economy, rows_repriced: int
) -> EngineError | None:
    """Why the filter cannot read these quotes, if it cannot."""
    spreads = quotes.anchor_spreads * BASIS_POINTS
    by_regime = quotes.index.regime_spreads(economy)[:, quotes.index.anchor] * BASIS_POINTS
    if (np.diff(by_regime) < 0).any():
        return EngineError(
            "regimes_not_ordered",
            f"The regimes' spreads, {', '.join(f'{spread:.6g}' for spread in by_regime)} bp, do "
            "not increase, against assumption (4.2.2), so a quote does not tell what the signal "
            "was. Let switching move between neighbours only.",
        )
    if rows_repriced == len(spreads):
        return None
    floor, ceiling, spread = by_regime[0], by_regime[-1], spreads[rows_repriced]
    quoted = f"The spread of {spread:.6g} bp {inputs.when(rows_repriced)}"
    feasible = f"the range that these parameters can produce, {floor:.6g} to {ceiling:.6g} bp"
    if floor < spread < ceiling:
        return EngineError(
            "infeasible_spread",
            f"{quoted} lies within {feasible}, but no signal leads there from the belief before "
            "it. Check the signal, the rates of switching and the data's clock.",
        )
    return EngineError(
        "infeasible_spread",
        f"{quoted} lies outside {feasible}; the data runs from {spreads.min():.6g} to "
        f"{spreads.max():.6g} bp. Calibrate to this data, or check risk_premium and the units.",
    )


def _read_curves(
    history: History, warnings: list[Notice], progress: Progress
) -> tuple[History, Matrix]:
    """The history with each date's belief taken from its curve, and the linear system's."""
    quotes, when = history.quotes, history.inputs.when
    implied = quotes.index.bootstrap(quotes.spreads)
    read = extract(history.economy.survival(quotes.index.maturities), implied, progress)
    unread = np.isnan(read.beliefs[:, 0])
    if unread[-1]:
        raise EngineError(
            "too_few_maturities",
            f"The last curve, {when(-1)}, has too few usable quotes to tell the "
            f"{history.economy.regimes} regimes apart. End the data earlier, or set extraction "
            'to "filter".',
        )
    findings = {
        "inverted_curve": (
            (np.isnan(implied) & ~np.isnan(quotes.spreads)).any(axis=1),
            "No positive hazard reprices a quote {}. Such quotes were taken as blank.",
        ),
        "too_few_maturities": (
            unread,
            "The quotes are too few to tell the regimes apart {}. Those rows are blank.",
        ),
        "probabilities_constrained": (
            (read.linear < -1e-9).any(axis=1),
            "The linear system gives a negative probability {}. There the filtered probabilities "
            "are the quadratic programme's, and do not reprice the curve.",
        ),
    }
    for code, (rows, message) in findings.items():
        if rows.any():
            dates = f"on {rows.sum():,} of the dates, first {when(int(rows.argmax()))}"
            warnings.append(Notice(code=code, message=message.format(dates)))
    return replace(history, beliefs=read.beliefs, smoothed=None), read.linear
