"""`cds-index.evaluate`."""

from service.models.cds_index.inputs import CdsIndexInputs
from service.models.cds_index.requests import CdsIndexEvaluate
from service.models.cds_index.summaries import CdsIndexSummary
from service.schemas.notices import Notice
from workers.engines.cds_index.economy import Economy
from workers.engines.common.control import stage
from workers.handlers.cds_index.history import History
from workers.handlers.cds_index.outlook import Today, outlook_part
from workers.handlers.cds_index.parameters import (
    deviations_of,
    economy_of,
    index_of,
    quotes_of,
)
from workers.handlers.cds_index.portfolio import portfolio_part
from workers.handlers.cds_index.reading import (
    range_warnings,
    read_curves,
    read_history,
    read_within_range,
)
from workers.handlers.common.misfit import residual_misfit
from workers.handlers.common.outcome import Context, Outcome, Part, fit_statistics
from workers.handlers.common.regimes import belief_warnings, starting_law


def evaluate(request: CdsIndexEvaluate, inputs: CdsIndexInputs | None, context: Context) -> Outcome:
    economy, fit = economy_of(request.parameters), None
    alive, unseen = request.portfolio_size, request.unseen_regimes
    if inputs is None:
        belief = starting_law(economy.switching, request.parameters.initial)
        part = Part(
            warnings=belief_warnings(economy.switching, belief),
            settings={"initial": belief.tolist()},
        )
    else:
        history, part = _read(request, inputs, economy, context)
        belief, alive = history.beliefs[-1], alive - int(inputs.defaults[-1])
        unseen = history.unseen if unseen is None else unseen
        fit = fit_statistics("filter", history.log_likelihood, len(inputs.spreads))
    today = Today(economy, belief, index_of(request), alive, request.covariance)
    loss = portfolio_part(request, today, unseen or [], context)
    part = part | outlook_part(request, today, context) | loss
    return Outcome(
        parameters=request.parameters,
        summary=CdsIndexSummary(**part.figures),
        fit=fit,
        tables=part.tables,
        warnings=part.warnings,
        settings=part.settings | {"unseen_regimes": unseen},
    )


def _read(
    request: CdsIndexEvaluate, inputs: CdsIndexInputs, economy: Economy, context: Context
) -> tuple[History, Part]:
    history, warnings = _filter(request, inputs, economy)
    columns = {}
    if request.extraction == "cross_section":
        history, linear, findings = read_curves(history, stage(context.progress, 0, 0.1))
        warnings += findings
        columns = {f"linear_probability_{k}": column for k, column in enumerate(linear.T, 1)}
    warnings += range_warnings(history)
    if history.residuals is not None and history.diagnostics is not None:
        # Even the best fit to real quotes leaves a mean, so only the size tells other parameters.
        centred = history.residuals - history.diagnostics.mean.value
        warnings += residual_misfit({"the spread": centred})
    return history, Part(
        history.figures(), history.tables(**columns), warnings + history.warnings()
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
        message = (
            f"{obstacle} Each such quote was read as the nearest spread within the range, and "
            "there is no log-likelihood."
        )
        return read_within_range(history, obstacle), [Notice(code=obstacle.code, message=message)]
    if obstacle:
        message = f"{obstacle} There is no log-likelihood, and there are no residuals."
        return history, [Notice(code=obstacle.code, message=message)]
    if request.noisy_columns and deviations is None:
        message = "The parameters have no pricing_errors, so their sizes were taken from the data."
        return history, [Notice(code="pricing_errors_estimated", message=message)]
    return history, []
