"""`evaluate`: each name's forecast, and with data the likelihood and the common factor."""

from itertools import compress

import numpy as np

from service.models.correlated_diffusion.inputs import CorrelatedDiffusionInputs
from service.models.correlated_diffusion.requests import CorrelatedDiffusionEvaluate
from service.models.correlated_diffusion.summaries import (
    CorrelatedDiffusionSummary,
)
from service.schemas.notices import Notice
from service.schemas.results import Fit
from workers.engines.common.arrays import Vector
from workers.engines.common.control import stage
from workers.engines.common.estimates import NORMAL_95
from workers.engines.correlated_diffusion.likelihood import log_likelihood
from workers.engines.correlated_diffusion.panel import Panel, sum_intervals
from workers.engines.correlated_diffusion.process import Process
from workers.handlers.common.outcome import Columns, Context, Outcome, Part, fit_statistics
from workers.handlers.correlated_diffusion.defaults import assess_defaults, by_name_and_horizon
from workers.handlers.correlated_diffusion.history import describe, overlap_warning
from workers.handlers.correlated_diffusion.parameters import (
    numbered_names,
    process_of,
    start_states,
    to_values,
)


def evaluate(
    request: CorrelatedDiffusionEvaluate, inputs: CorrelatedDiffusionInputs | None, context: Context
) -> Outcome:
    process, transform = process_of(request.parameters), request.applied_transform
    names, starts = _starts(request, inputs, process)
    fit, history = (None, Part()) if inputs is None else _review(request, inputs, process, context)
    defaults = assess_defaults(request, process, names, starts, context)
    listing = {"name": names, "start_value": to_values(starts, transform)}
    return Outcome(
        parameters=request.parameters.model_copy(update={"transform": transform}),
        fit=fit,
        summary=CorrelatedDiffusionSummary(
            portfolio_size=len(names), **history.figures, **defaults.figures
        ),
        tables={
            "forecast": _forecast(request, process, names, starts),
            **defaults.tables,
            "names": {**listing, **defaults.tables.get("names", {})},
            **history.tables,
        },
        warnings=history.warnings + defaults.warnings,
        settings={
            "dynamics": request.parameters.dynamics,
            "transform": transform,
            "portfolio_size": len(names),
            **defaults.settings,
        },
    )


def _starts(
    request: CorrelatedDiffusionEvaluate, inputs: CorrelatedDiffusionInputs | None, process: Process
) -> tuple[list[str], Vector]:
    """The names to forecast, and today's state of each."""
    held = [position.name for position in request.portfolio or ()]
    if inputs is None:
        count, transform = request.names, request.applied_transform
        starts = start_states(request.start_values, count, process, transform)
        return held or numbered_names(count), starts
    latest = dict(zip(inputs.names, inputs.values[-1], strict=True))
    names = held or list(compress(inputs.names, ~np.isnan(inputs.values[-1])))
    return names, np.array([latest[name] for name in names])


def _forecast(
    request: CorrelatedDiffusionEvaluate, process: Process, names: list[str], starts: Vector
) -> Columns:
    horizons, transform = np.array(request.horizons, dtype=float), request.applied_transform
    mean = (starts[:, None] + process.mean_change(starts[:, None], horizons)).ravel()
    std = np.tile(process.deviation(horizons), len(names))
    return {
        **by_name_and_horizon(names, horizons),
        "mean": mean,
        "std": std,
        "value": to_values(mean, transform),
        "value_lower": to_values(mean - NORMAL_95 * std, transform),
        "value_upper": to_values(mean + NORMAL_95 * std, transform),
    }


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
        history = describe(inputs, single_steps, process, stage(context.progress, 0, 0.1))
    sums = single_steps if request.lag == 1 else sum_intervals(panel, request.lag)
    if request.lag > 1:
        history.warnings.append(overlap_warning(request.lag))
    rho = process.correlation
    if sums.widest > 1 and min(1 - rho, 1 + (sums.widest - 1) * rho) < 1e-14:
        message = "With the correlation on an end of its range, the data has no log-likelihood."
        history.warnings.append(Notice(code="singular_correlation", message=message))
        return fit_statistics("mle", None, sums.observations), history
    return fit_statistics("mle", log_likelihood(sums, process), sums.observations), history
