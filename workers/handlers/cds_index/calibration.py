"""`cds-index.calibrate`."""

from collections.abc import Iterator

import numpy as np

from service.schemas.common import Notice
from service.schemas.models.cds_index.parameters import CdsIndexParameters
from service.schemas.models.cds_index.requests import CdsIndexCalibrate
from service.schemas.models.cds_index.summaries import CdsIndexSummary
from service.tables.inputs.cds_index import CdsIndexInputs
from workers.engines.cds_index.filtering import (
    LEAST_PRICING_ERROR,
    mispricing,
    residuals,
    run_filter,
    smooth,
)
from workers.engines.cds_index.fitting import DEFAULT_STARTS, Fitted, fit_paper, fit_spreads
from workers.engines.cds_index.paper import implied_noise
from workers.engines.cds_index.quotes import Quotes
from workers.engines.cds_index.space import Space
from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError
from workers.engines.common.estimates import Estimates, Parameter, from_covariance
from workers.handlers.cds_index.conversion import pricing_error_name, quotes_of
from workers.handlers.cds_index.history import History
from workers.handlers.cds_index.outlook import outlook_figures, outlook_tables
from workers.handlers.common import Context, Outcome, fit_statistics

_DISTINCT_RATIO = 1.01


def calibrate(request: CdsIndexCalibrate, inputs: CdsIndexInputs, context: Context) -> Outcome:
    quotes, bounds = quotes_of(request, inputs), request.applied_bounds()
    starts, as_paper = (
        request.starts or DEFAULT_STARTS[request.regimes],
        request.likelihood == "paper",
    )
    fitted = (fit_paper if as_paper else fit_spreads)(
        quotes, Space(request.regimes, bounds), starts, context.generator(), context.progress
    )
    economy = fitted.economy
    filtered = run_filter(quotes, economy)
    if filtered.rows_repriced < len(quotes.spreads):
        raise EngineError(
            "infeasible_spread",
            f"The estimates only just produce the spread {inputs.when(filtered.rows_repriced)}, "
            'so the filter cannot pass it. Set likelihood to "spread", or tighten bounds.',
        )
    errors, noise = mispricing(quotes, filtered), residuals(quotes, economy, filtered)
    if as_paper and (implied := implied_noise(quotes, economy)):
        noise[quotes.counted] = implied.residuals(economy.signal)
    history = History(
        request=request,
        inputs=inputs,
        quotes=quotes,
        economy=economy,
        beliefs=filtered.beliefs,
        smoothed=smooth(filtered.beliefs, filtered.moves[0], quotes.steps.kinds),
        residuals=noise,
        log_likelihood=filtered.log_likelihood + errors.log_likelihood,
    )
    belief, deviations = filtered.beliefs[-1], np.delete(errors.deviations, request.anchor)
    tables = {}
    if not context.brief:
        tables = history.tables() | outlook_tables(economy, quotes.index, belief, request.horizons)
    return Outcome(
        parameters=CdsIndexParameters(
            switching=economy.switching.tolist(),
            intensities=economy.intensities.tolist(),
            signal=economy.signal,
            initial=belief.tolist(),
            pricing_errors=dict(zip(request.noisy_columns, deviations.tolist(), strict=True))
            or None,
        ),
        estimates=[fitted.estimates, _error_estimates(request, quotes, deviations)],
        fit=fit_statistics(
            request.likelihood,
            history.log_likelihood,
            len(quotes.spreads),
            estimated=sum(lower < upper for lower, upper in bounds.values()) + len(deviations),
            terms=int(quotes.scored.sum()),
            converged=fitted.converged,
        ),
        summary=CdsIndexSummary(
            **outlook_figures(economy, quotes.index, belief, request.horizon),
            **history.figures(),
            paper_log_likelihood=fitted.maximum if as_paper else None,
        ),
        tables=tables,
        warnings=[*_doubts(request, fitted), *history.warnings()],
        settings={"starts": starts, "bounds": {name: list(ends) for name, ends in bounds.items()}},
    )


def _doubts(request: CdsIndexCalibrate, fitted: Fitted) -> Iterator[Notice]:
    """What a reader of these estimates should know, beyond their flags."""
    if request.likelihood == "paper":
        yield Notice(
            code="paper_likelihood",
            message="The paper's likelihood is the density of probabilities that move with the "
            "parameters, so its estimates are biased and its intervals do not hold. Use it to "
            'reproduce the paper, and likelihood "spread" to estimate.',
        )
        return
    intensities = fitted.economy.intensities
    ratios = intensities[1:] / intensities[:-1]
    if ratios.min() < _DISTINCT_RATIO:
        yield Notice(
            code="regimes_merge",
            message=f"Regimes {ratios.argmin() + 1} and {ratios.argmin() + 2} have nearly the same "
            f"intensity, so the data may not support {request.regimes} regimes.",
        )
    if fitted.estimates.at_bound[fitted.estimates.names.index("lambda1")]:
        yield Notice(
            code="signal_depends_on_bound",
            message="lambda1 is on a bound, and the data tells the signal only times the log of a "
            "ratio of intensities. The signal, its interval, and any intensity close to lambda1 "
            "would change with that bound.",
        )


def _error_estimates(request: CdsIndexCalibrate, quotes: Quotes, deviations: Vector) -> Estimates:
    """The sizes of the pricing errors. Each is a root mean square, with variance σ²/2n."""
    parameters = [
        Parameter(pricing_error_name(column), LEAST_PRICING_ERROR, log=True)
        for column in request.noisy_columns
    ]
    counts = np.delete(quotes.noisy.sum(axis=0), request.anchor)
    return from_covariance(parameters, deviations, np.diag(deviations**2 / (2 * counts)))
