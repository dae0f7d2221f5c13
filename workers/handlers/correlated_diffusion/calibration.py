"""`calibrate`: the estimates, the test of zero drift, and the description of the panel."""

import math
from collections.abc import Iterator

import numpy as np

from service.models.correlated_diffusion.inputs import CorrelatedDiffusionInputs
from service.models.correlated_diffusion.requests import CorrelatedDiffusionCalibrate
from service.models.correlated_diffusion.summaries import CorrelatedDiffusionSummary
from service.schemas.notices import Notice
from workers.engines.common.control import EngineError, stage
from workers.engines.common.estimates import Estimates
from workers.engines.correlated_diffusion.bootstrap import Bootstrap, Correction, remove_bias
from workers.engines.correlated_diffusion.fitting import Peak, fit
from workers.engines.correlated_diffusion.inference import (
    MIN_INTERVALS_PER_LAG,
    Inference,
    estimates_of,
    infer,
)
from workers.engines.correlated_diffusion.likelihood import log_likelihood
from workers.engines.correlated_diffusion.panel import Panel, Sums, sum_intervals
from workers.handlers.common.outcome import Columns, Context, Outcome, fit_statistics, with_blanks
from workers.handlers.correlated_diffusion.history import describe, overlap_warning
from workers.handlers.correlated_diffusion.parameters import parameters_of
from workers.handlers.correlated_diffusion.zero_drift import (
    DEFAULT_REPLICATIONS,
    compare_with_zero_drift,
)

# Below this many intervals the paper's own Table 3 has BHHH errors far above the true ones.
_SHORT_INTERVALS = 20


def calibrate(
    request: CorrelatedDiffusionCalibrate, inputs: CorrelatedDiffusionInputs, context: Context
) -> Outcome:
    dynamics, lag, progress = request.dynamics, request.lag, context.progress
    panel = Panel(inputs.values, inputs.steps)
    sums = sum_intervals(panel, lag)
    peak = fit(sums, dynamics, stage(progress, 0, 0.1))
    parameters = parameters_of(peak.process, dynamics, request.transform)
    inference = infer(sums, peak, dynamics, request.std_errors, lag)
    test = compare_with_zero_drift(request, panel, sums, peak, context, stage(progress, 0.1, 0.5))

    process, height, correction = peak.process, peak.log_likelihood, None
    if request.bias_correction:
        correction = _correct(request, panel, sums, peak, context)
        process, height = correction.process, log_likelihood(sums, correction.process)
        parameters = parameters_of(process, dynamics, request.transform)
    estimates = estimates_of(process, dynamics, inference, peak, sums.widest)
    single_steps = sums if lag == 1 else sum_intervals(panel)
    history = describe(inputs, single_steps, process, stage(progress, 0.9, 1), context.brief)
    speed = parameters.reversion_speed
    return Outcome(
        parameters=parameters,
        estimates=[estimates],
        fit=fit_statistics(
            "bias_corrected_mle" if correction else "mle",
            None if peak.correlation == "singular" else height,
            sums.observations,
            estimated=len(estimates.names) if lag == 1 else None,
            converged=inference.converged,
        ),
        summary=CorrelatedDiffusionSummary(
            portfolio_size=len(inputs.names),
            common_share=process.correlation if process.correlation >= 0 else None,
            half_life=math.log(2) / speed if speed else None,
            **history.figures,
            **test.figures,
        ),
        tables={} if context.brief else _tables(estimates, correction) | history.tables,
        warnings=[
            *_warnings(request, sums, peak, inference, correction),
            *test.warnings,
            *history.warnings,
        ],
        settings={
            "std_errors": "sandwich" if lag > 1 else request.std_errors,
            "bias_replications": _replications(request) if correction else 0,
            **test.settings,
        },
    )


def _replications(request: CorrelatedDiffusionCalibrate) -> int:
    return request.bootstrap_replications or DEFAULT_REPLICATIONS


def _correct(
    request: CorrelatedDiffusionCalibrate, panel: Panel, sums: Sums, peak: Peak, context: Context
) -> Correction:
    if peak.correlation != "free":
        raise EngineError(
            "bias_not_estimable",
            f"The bias cannot be removed, because the correlation, {peak.process.correlation:.4g}, "
            "is on a bound. Drop bias_correction to see why.",
        )
    bootstrap = Bootstrap(panel, request.lag, _replications(request), context.random())
    progress = stage(context.progress, 0.5, 0.9)
    return remove_bias(bootstrap, peak.process, request.dynamics, sums.widest, progress)


def _tables(estimates: Estimates, correction: Correction | None) -> dict[str, Columns]:
    names, std_errors = estimates.names, estimates.std_errors
    correlation = estimates.covariance / np.outer(std_errors, std_errors)
    tables: dict[str, Columns] = {
        "estimate_correlation": {
            "estimate_a": [name for name in names for _ in names],
            "estimate_b": list(names) * len(names),
            "correlation": with_blanks(np.clip(correlation, -1, 1).ravel()),
        }
    }
    if correction is not None:
        tables["bias"] = {
            "name": list(names),
            "uncorrected": estimates.values + correction.bias,
            "bias": correction.bias,
            "bias_std_error": correction.bias_std_error,
            "corrected": estimates.values,
        }
    return tables


def _warnings(
    request: CorrelatedDiffusionCalibrate,
    sums: Sums,
    peak: Peak,
    inference: Inference,
    correction: Correction | None,
) -> Iterator[Notice]:
    intervals = len(sums.counts)
    if peak.correlation != "free":
        yield _bound_warning(peak, sums.widest)
    if request.lag > 1:
        yield overlap_warning(request.lag)
    if peak.correlation != "singular" and np.isnan(inference.covariance).all():
        cure = (
            f"Allowing for the overlap takes {MIN_INTERVALS_PER_LAG * request.lag:,}."
            if request.lag > 1
            else "Set std_errors to hessian."
        )
        yield Notice(
            code="no_std_errors",
            message=f"There are no standard errors, because {intervals:,} intervals are too few "
            f"for them. {cure}",
        )
    if intervals < _SHORT_INTERVALS:
        bias = "" if correction else " and the correlation is biased down (see bias_correction)"
        yield Notice(
            code="short_panel",
            message=f"With only {intervals} intervals, standard errors are rough{bias}.",
        )
    if correction is not None and correction.failures:
        yield Notice(
            code="bootstrap_failures",
            message=f"{correction.failures:,} of {_replications(request):,} drawn panels had a "
            "slope at or below 0. The bias is that of the others, and understates the speed's.",
        )


def _bound_warning(peak: Peak, widest: int) -> Notice:
    if peak.correlation == "held":
        return Notice(
            code="correlation_held",
            message=f"The likelihood rises all the way to the lowest correlation that {widest:,} "
            "names can have, and the drift would there be fitted to their one or two dates alone. "
            "The correlation is held just above it: read it as near that limit or lower.",
        )
    finding = (
        "The series move exactly as one. Check that one is not repeated under several names"
        if peak.process.correlation > 0
        else "The series' average does not move by chance. Check that it was not taken out of them"
    )
    return Notice(
        code="singular_correlation",
        message=f"{finding}. Such data has no likelihood, and its estimates no standard errors.",
    )
