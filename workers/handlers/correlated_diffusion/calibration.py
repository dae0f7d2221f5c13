"""`calibrate`: the estimates, the test of zero drift, and the description of the panel."""

import math
from collections.abc import Iterator

import numpy as np

from service.models.correlated_diffusion.inputs import CorrelatedDiffusionInputs
from service.models.correlated_diffusion.requests import CorrelatedDiffusionCalibrate
from service.models.correlated_diffusion.summaries import CorrelatedDiffusionSummary
from service.schemas.notices import Notice
from workers.engines.common.control import EngineError, stage
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.correlated_diffusion.bootstrap import Bootstrap, Correction, remove_bias
from workers.engines.correlated_diffusion.fitting import Peak
from workers.engines.correlated_diffusion.inference import (
    MIN_INTERVALS_PER_LAG,
    Inference,
    estimates_of,
    infer,
)
from workers.engines.correlated_diffusion.likelihood import log_likelihood
from workers.engines.correlated_diffusion.panel import Panel, Sums, sum_intervals
from workers.engines.correlated_diffusion.scaling import gain_of_logs
from workers.handlers.common.dates import last_date
from workers.handlers.common.outcome import Columns, Context, Outcome, fit_statistics, with_blanks
from workers.handlers.correlated_diffusion.history import describe, overlap_warning
from workers.handlers.correlated_diffusion.parameters import parameters_of
from workers.handlers.correlated_diffusion.structures import choose_structure, own_estimates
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
    peak, choice = choose_structure(request, inputs, sums, stage(progress, 0, 0.1))
    parameters = parameters_of(peak.process, dynamics, request.transform, inputs.names)
    inference = infer(sums, peak, dynamics, request.std_errors, lag, request.intervals == "robust")
    test = compare_with_zero_drift(request, panel, sums, peak, context, stage(progress, 0.1, 0.5))

    process, height, correction = peak.process, peak.log_likelihood, None
    if request.bias_correction:
        correction = _correct(request, panel, sums, peak, context)
        process, height = correction.process, log_likelihood(sums, correction.process)
        parameters = parameters_of(process, dynamics, request.transform, inputs.names)
    estimates = estimates_of(process, dynamics, inference, peak, sums.widest, inputs.names)
    single_steps = sums if lag == 1 else sum_intervals(panel)
    history = describe(inputs, single_steps, process, context, stage(progress, 0.9, 1))
    tables = choice.tables | _tables(estimates, correction) | history.tables
    if parameters.names:
        tables["own_parameters"] = own_estimates(estimates, inputs.names)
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
            structure=process.structure,
            as_of=last_date(inputs.time_column),
            common_share=process.correlations.mean() if process.correlation >= 0 else None,
            half_life=math.log(2) / speed if speed else None,
            **history.figures,
            **test.figures,
        ),
        tables=tables,
        warnings=[
            *_warnings(request, sums, peak, inference, correction),
            *test.warnings,
            *history.warnings,
        ],
        settings={
            "std_errors": "sandwich" if lag > 1 else request.std_errors,
            "bias_replications": _replications(request) if correction else 0,
            "structure": process.structure,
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
    shared = [k for k, name in enumerate(estimates.names) if "[" not in name]
    names, std_errors = [estimates.names[k] for k in shared], estimates.std_errors[shared]
    correlation = estimates.covariance[np.ix_(shared, shared)] / np.outer(std_errors, std_errors)
    tables: dict[str, Columns] = {}
    if shared:
        tables["estimate_correlation"] = {
            "estimate_a": [name for name in names for _ in names],
            "estimate_b": names * len(names),
            "correlation": with_blanks(np.clip(correlation, -1, 1).ravel()),
        }
    if correction is not None:
        tables["bias"] = {
            "name": list(estimates.names),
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
    structure = peak.process.structure
    if request.transform == "none" and (
        gain := gain_of_logs(sums.panel, request.dynamics, structure)
    ):
        yield Notice(
            code="shocks_scale_with_level",
            message="The shocks grow with the level of the values, where the model gives them one "
            "size. The highest values then decide the volatility and the correlation. Set "
            f"transform to log, which gains {gain:.2f} in log-likelihood on each change.",
        )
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
