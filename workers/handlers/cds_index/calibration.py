"""`cds-index.calibrate`."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from service.models.cds_index.inputs import CdsIndexInputs
from service.models.cds_index.parameters import CdsIndexParameters
from service.models.cds_index.requests import CdsIndexCalibrate
from service.models.cds_index.summaries import CdsIndexSummary
from service.schemas.notices import Notice
from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.filtering import LEAST_PRICING_ERROR
from workers.engines.cds_index.fitting import DEFAULT_STARTS, Fitted, fit_paper, fit_spreads
from workers.engines.cds_index.paper import implied_noise
from workers.engines.cds_index.quotes import Quotes
from workers.engines.cds_index.scores import paper_densities, robust_estimates, spread_densities
from workers.engines.cds_index.space import Space
from workers.engines.common.control import stage
from workers.engines.common.estimation.estimates import Estimates, Parameter, from_covariance
from workers.engines.common.estimation.robust import robust
from workers.handlers.cds_index.history import History
from workers.handlers.cds_index.outlook import Today, default_figures, outlook_part
from workers.handlers.cds_index.parameters import pricing_error_name, quotes_of
from workers.handlers.cds_index.reading import read_history
from workers.handlers.common.outcome import Context, Outcome, fit_statistics
from workers.handlers.common.regimes import regime_not_seen

_DISTINCT_RATIO = 1.01


def calibrate(request: CdsIndexCalibrate, inputs: CdsIndexInputs, context: Context) -> Outcome:
    quotes, bounds = quotes_of(request, inputs), request.applied_bounds()
    starts = request.starts or DEFAULT_STARTS[request.regimes]
    fit = fit_paper if request.likelihood == "paper" else fit_spreads
    space = Space(request.regimes, bounds)
    fitted = fit(quotes, space, starts, context.random(), stage(context.progress, 0, 0.9))
    history = _history(request, inputs, quotes, fitted.economy)
    errors = _error_estimates(request, history)
    economy, belief = fitted.economy, history.beliefs[-1]
    estimates = [_estimates(request, fitted, space, history), errors]
    alive = request.portfolio_size - int(inputs.defaults[-1])
    today = Today(economy, belief, quotes.index, alive, estimates)
    outlook = outlook_part(request, today, context)
    unseen = regime_not_seen(
        history.unseen,
        economy.regimes,
        lambda like: default_figures(request, today.with_regimes(like)),
    )
    pricing_errors = dict(zip(request.noisy_columns, errors.values.tolist(), strict=True))
    return Outcome(
        parameters=CdsIndexParameters(
            switching=economy.switching.tolist(),
            intensities=economy.intensities.tolist(),
            signal=economy.signal,
            initial=belief.tolist(),
            pricing_errors=pricing_errors or None,
        ),
        estimates=estimates,
        fit=fit_statistics(
            request.likelihood,
            history.log_likelihood,
            len(quotes.spreads),
            estimated=sum(lower < upper for lower, upper in bounds.values()) + len(pricing_errors),
            terms=int(quotes.scored.sum()),
            converged=fitted.converged,
        ),
        summary=CdsIndexSummary(
            **outlook.figures,
            **history.figures(),
            paper_log_likelihood=fitted.maximum if request.likelihood == "paper" else None,
        ),
        tables={} if context.brief else history.tables() | outlook.tables,
        warnings=[
            *_doubts(request, fitted),
            *history.warnings(),
            *unseen,
        ],
        settings={
            "starts": starts,
            "bounds": {name: list(ends) for name, ends in bounds.items()},
            "unseen_regimes": history.unseen,
        },
    )


def _history(
    request: CdsIndexCalibrate, inputs: CdsIndexInputs, quotes: Quotes, economy: Economy
) -> History:
    """The quotes as the filter reads them, with the residuals of the chosen likelihood."""
    history, obstacle = read_history(request, inputs, quotes, economy)
    if obstacle:
        raise obstacle
    implied = implied_noise(quotes, economy) if request.likelihood == "paper" else None
    if implied is None:
        return history
    residuals = np.full(len(quotes.lengths), np.nan)
    residuals[quotes.counted] = implied.residuals(economy.signal)
    return replace(history, residuals=residuals)


def _estimates(
    request: CdsIndexCalibrate, fitted: Fitted, space: Space, history: History
) -> Estimates:
    if request.intervals == "hessian":
        return fitted.estimates
    quotes, deviations = history.quotes, history.deviations
    assert deviations is not None
    paper = request.likelihood == "paper"
    densities = paper_densities(quotes) if paper else spread_densities(quotes, deviations)
    return robust_estimates(fitted.estimates, space, densities, int(quotes.counted.sum()))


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


def _error_estimates(request: CdsIndexCalibrate, history: History) -> Estimates:
    """The sizes of the pricing errors. Each is a root mean square, with variance σ²/2n."""
    assert history.deviations is not None
    parameters = [
        Parameter(pricing_error_name(column), LEAST_PRICING_ERROR, log=True)
        for column in request.noisy_columns
    ]
    deviations = np.delete(history.deviations, request.anchor)
    counts = np.delete(history.quotes.noisy.sum(axis=0), request.anchor)
    estimates = from_covariance(parameters, deviations, np.diag(deviations**2 / (2 * counts)))
    if request.intervals == "hessian" or not parameters:
        return estimates
    quotes = history.quotes
    errors, noisy = (
        np.delete(x, request.anchor, 1)
        for x in (quotes.spreads - history.model_spreads, quotes.noisy)
    )
    return robust(
        estimates, parameters, np.where(noisy, (errors / deviations) ** 2 - 1, 0) / deviations
    )
