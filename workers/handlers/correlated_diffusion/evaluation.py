"""`evaluate`: each name's forecast, and with data the likelihood and the common factor."""

from itertools import compress

import numpy as np

from service.models.correlated_diffusion.inputs import CorrelatedDiffusionInputs
from service.models.correlated_diffusion.requests import CorrelatedDiffusionEvaluate
from service.models.correlated_diffusion.summaries import (
    CorrelatedDiffusionSummary,
)
from service.models.shared.books.book import Book, book_of
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.schemas.results import Fit
from workers.engines.common.control import stage
from workers.engines.correlated_diffusion.describe import common_factor
from workers.engines.correlated_diffusion.likelihood import log_likelihood
from workers.engines.correlated_diffusion.panel import Panel, sum_intervals
from workers.engines.correlated_diffusion.process import Process
from workers.engines.correlated_diffusion.residuals import own_residuals
from workers.handlers.common.dates import last_date
from workers.handlers.common.misfit import residual_misfit
from workers.handlers.common.outcome import Context, Outcome, Part, fit_statistics
from workers.handlers.correlated_diffusion.defaults import assess_defaults
from workers.handlers.correlated_diffusion.forecasting import forecast_table
from workers.handlers.correlated_diffusion.history import describe, overlap_warning
from workers.handlers.correlated_diffusion.parameters import (
    numbered_names,
    process_of,
    start_states,
    to_values,
)

_FROM_THE_MEAN = Notice(
    code="through_the_cycle",
    message="Every name starts at the long-run mean, and not where it stands today. Send data or "
    "start_values.",
)


def evaluate(
    request: CorrelatedDiffusionEvaluate, inputs: CorrelatedDiffusionInputs | None, context: Context
) -> Outcome:
    parameters, transform = request.parameters, request.applied_transform
    book = book_of(request.portfolio, context.attached)
    names = _names(request, inputs, book)
    process, horizons = process_of(parameters, names), np.array(request.horizons, dtype=float)
    if inputs is None:
        starts = start_states(request.start_values, len(names), process, transform)
        fitted = request.covariance is not None or bool(parameters.names)
        unstarted = fitted and request.start_values is None
        fit, history = None, Part(warnings=[_FROM_THE_MEAN] * unstarted)
    else:
        latest = dict(zip(inputs.names, inputs.values[-1], strict=True))
        starts = np.array([latest[name] for name in names])
        fit, history = _review(request, inputs, process_of(parameters, inputs.names), context)
    defaults = assess_defaults(request, process, names, starts, book, context)
    listing = {"name": names, "start_value": to_values(starts, transform)}
    return Outcome(
        parameters=request.parameters.model_copy(update={"transform": transform}),
        fit=fit,
        summary=CorrelatedDiffusionSummary(
            portfolio_size=len(names),
            structure=parameters.structure,
            as_of=last_date(inputs.time_column) if inputs else None,
            **history.figures,
            **defaults.figures,
        ),
        tables={
            "forecast": forecast_table(process, names, starts, horizons, transform),
            **defaults.tables,
            "names": {**listing, **defaults.tables.get("names", {})},
            **history.tables,
        },
        warnings=history.warnings + defaults.warnings,
        settings={
            "dynamics": request.parameters.dynamics,
            "structure": parameters.structure,
            "transform": transform,
            "portfolio_size": len(names),
            **defaults.settings,
        },
    )


def _names(
    request: CorrelatedDiffusionEvaluate,
    inputs: CorrelatedDiffusionInputs | None,
    book: Book | None,
) -> list[str]:
    """The names to forecast: with a book, its obligors in their order."""
    known, among = request.parameters.names, "the parameters' names"
    if inputs is not None:
        known = list(compress(inputs.names, ~np.isnan(inputs.values[-1])))
        among = "the names with a value on the last date"
    if book is None:
        return known or numbered_names(request.names)
    names = [known[k] for k in book.places(known, among)] if known else list(book.names.labels)
    try:
        request.check_book(names)
    except ValueError as error:
        raise ProblemError("invalid_request", f"With this portfolio, {error}.") from None
    return names


def _review(
    request: CorrelatedDiffusionEvaluate,
    inputs: CorrelatedDiffusionInputs,
    process: Process,
    context: Context,
) -> tuple[Fit, Part]:
    """The likelihood of the data, and its description. One date alone has a likelihood of 1."""
    panel = Panel(inputs.values, inputs.steps)
    single_steps, history = sum_intervals(panel), Part()
    if single_steps.observations:
        history = describe(inputs, single_steps, process, context, stage(context.progress, 0, 0.1))
    sums = single_steps if request.lag == 1 else sum_intervals(panel, request.lag)
    if request.lag > 1:
        history.warnings.append(overlap_warning(request.lag))
    rho = process.correlation
    if sums.widest > 1 and min(1 - rho, 1 + (sums.widest - 1) * rho) < 1e-14:
        message = "With the correlation on an end of its range, the data has no log-likelihood."
        history.warnings.append(Notice(code="singular_correlation", message=message))
        return fit_statistics("mle", None, sums.observations), history
    if single_steps.observations:
        residuals = {
            "the names' common part": common_factor(single_steps, process).residual,
            "the names' own parts": own_residuals(single_steps, process).ravel(),
        }
        history.warnings.extend(residual_misfit(residuals))
    return fit_statistics("mle", log_likelihood(sums, process), sums.observations), history
