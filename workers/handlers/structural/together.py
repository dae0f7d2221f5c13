"""Fits or values many firms in a few calls of the engine. A single request is one of one.

That serves constant parameters and prices with no noise, which is what a market is scored with.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any

import numpy as np

from service.models.structural.inputs import StructuralInputs
from service.models.structural.inputs.maturity import Request
from service.models.structural.parameters import StructuralParameters
from service.models.structural.requests import StructuralCalibrate, StructuralEvaluate
from service.models.structural.summaries import StructuralSummary
from service.schemas.notices import Notice
from workers.engines.common.arrays import Cube, Matrix
from workers.engines.common.control import EngineError
from workers.engines.common.merton.constants import Constants
from workers.engines.common.merton.duan import fit_duan_each
from workers.engines.common.merton.firm import DRIFT, VOLATILITY
from workers.engines.common.merton.firms import DEBT, DEBT_GROWTH, MATURITY, RATE, STEP, Firms
from workers.engines.structural.assessment import Assessment
from workers.engines.structural.kmv import fit_kmv
from workers.engines.structural.process import Process
from workers.engines.structural.standing import standing_of
from workers.engines.structural.state import infer_state
from workers.handlers.common.bands import covariance_among
from workers.handlers.common.misfit import residual_misfit
from workers.handlers.common.outcome import Context, Outcome, Part, fit_statistics
from workers.handlers.structural.findings import DEFAULT, LastRow, horizon_ends, summarise
from workers.handlers.structural.firms import firm_of, firms_of, maturity_setting, unpriced
from workers.handlers.structural.notices import size_notices, trend_notices
from workers.handlers.structural.tables import TABLES, tables_of
from workers.handlers.structural.two_equations import solve, solved_history

# What the evaluations of one call to the engine must share. Calibrations share all but their data.
_terms = attrgetter("payout", "barrier_ratio", "financing", "horizons")


def goes_together(request: Request, inputs: StructuralInputs) -> bool:
    if inputs.knots or request.condition_on_survival:
        return False
    if isinstance(request, StructuralCalibrate):
        return request.method not in ("em", "filter")
    return not request.parameters.noise and not math.isnan(inputs.equity.sum())


def together(
    requests: Sequence[Any], inputs: Sequence[StructuralInputs], context: Context
) -> Iterator[Outcome | EngineError]:
    """For each, its outcome or why it has none."""
    context.progress(0.0)
    if isinstance(requests[0], StructuralCalibrate):
        yield from _calibrate(requests[0], inputs, context)
        return
    for _, places in groupby(range(len(requests)), lambda place: _terms(requests[place])):
        own = list(places)
        yield from _evaluate([requests[k] for k in own], [inputs[k] for k in own], context)


def alone(request: Request, inputs: StructuralInputs, context: Context) -> Outcome:
    (outcome,) = together([request], [inputs], context)
    if isinstance(outcome, EngineError):
        raise outcome
    return outcome


class _Assessed:
    """Firms at given values. A covariance with a NaN, or of zeros, gives no intervals."""

    def __init__(
        self, request: Request, firms: Firms, values: Matrix, covariance: Cube, context: Context
    ) -> None:
        uncertain = np.abs(covariance).sum(axis=(1, 2)) > 0
        self._covariance = np.where(uncertain[:, None, None], covariance, 0.0)
        self._context, self._tabled = context, context.wants(*TABLES) or request.barrier_ratio
        standing = standing_of(firms, values, self._covariance, np.array(horizon_ends(request)))
        self.values: list[list[float]] = values.tolist()
        self.log_likelihood: list[float] = (standing.log_density + firms.log_jacobian).tolist()
        self.feasible, self.residuals = standing.feasible, standing.residuals
        terms = map(firms.last, (DEBT, RATE, MATURITY))
        figures = standing.figures[:, 0], standing.figures[:, 1:, DEFAULT]
        parts = *figures, uncertain, *terms, standing.jumps
        self.last = list(map(LastRow, *(part.tolist() for part in parts)))

    def findings(
        self, request: Request, inputs: StructuralInputs, place: int, first: list[Notice]
    ) -> Part:
        """Those of one firm, whose warnings begin with the `first`."""
        last = self.last[place]
        figures, warnings = summarise(request, inputs, last)
        found = Part(figures, {}, first + warnings, maturity_setting(request, inputs))
        if not self._tabled:
            return found
        firm, process = firm_of(request, inputs), Process.constant(*self.values[place])
        covariance = self._covariance[place] if last.has_intervals else None
        assessment = Assessment(firm, process, infer_state(firm, process), covariance)
        history = solved_history(request, inputs, firm, process)
        horizons, context = request.horizons, self._context
        return found | tables_of(assessment, horizons, inputs, figures, context, history)


def _estimate(
    request: StructuralCalibrate, inputs: Sequence[StructuralInputs], firms: Firms
) -> tuple[Constants, Sequence[Sequence[Notice]]]:
    """The fits, and each one's warnings about its method."""
    if request.method == "two_equation":
        return solve(request, inputs, firms)
    fit = fit_kmv if request.method == "kmv" else fit_duan_each
    return fit(firms, request.drift, request.intervals == "robust"), [()] * len(firms)


def _calibrate(
    request: StructuralCalibrate, inputs: Sequence[StructuralInputs], context: Context
) -> Iterator[Outcome | EngineError]:
    firms = firms_of(request, inputs)
    fits, notes = _estimate(request, inputs, firms)
    free, covariance = len(fits.estimates.names), np.zeros((len(firms), 2, 2))
    covariance[:, -free:, -free:] = fits.estimates.covariance
    assessed, growths = _Assessed(request, firms, fits.values, covariance, context), None
    if DRIFT.name in fits.estimates.names and not request.financing:
        growths = (firms.total(DEBT_GROWTH) / firms.total(STEP)).tolist()
    for place, own in enumerate(inputs):
        if place in fits.refusals:
            yield fits.refusals[place]
            continue
        drift, volatility = assessed.values[place]
        warnings, seen = [*notes[place]], len(own.years)
        if growths:
            warnings += trend_notices(growths[place], assessed.last[place].maturity, volatility)
        warnings += size_notices([drift], [volatility], request.rate, request.payout)
        found = assessed.findings(request, own, place, warnings)
        if request.method == "two_equation":
            found.settings["drift"] = drift
        yield Outcome(
            parameters=StructuralParameters(drift=drift, volatility=volatility, noise=0.0),
            summary=StructuralSummary(**found.figures),
            estimates=[fits.estimates.of(place)],
            fit=fit_statistics(
                request.method,
                assessed.log_likelihood[place] if seen > 1 else None,
                seen,
                estimated=free,
                terms=seen - 1,
                converged=fits.converged[place],
            ),
            tables=found.tables,
            warnings=found.warnings,
            settings=found.settings,
        )


def _evaluate(
    requests: Sequence[StructuralEvaluate], inputs: Sequence[StructuralInputs], context: Context
) -> Iterator[Outcome | EngineError]:
    firms = firms_of(requests[0], inputs)
    values = np.array([(each.parameters.drift, each.parameters.volatility) for each in requests])
    covariance = np.array([covariance_among(x.covariance, (DRIFT, VOLATILITY)) for x in requests])
    assessed = _Assessed(requests[0], firms, values, covariance, context)
    bounds = pairwise(firms.bounds.tolist())
    for place, (request, own, rows) in enumerate(zip(requests, inputs, bounds, strict=True)):
        if not assessed.feasible[place]:
            yield unpriced()
            continue
        drift, volatility = assessed.values[place]
        warnings = [*size_notices([drift], [volatility], request.rate, request.payout)]
        warnings += residual_misfit({"the assets": assessed.residuals[slice(*rows)]})
        found = assessed.findings(request, own, place, warnings)
        yield Outcome(
            parameters=request.parameters,
            summary=StructuralSummary(**found.figures),
            fit=fit_statistics("mle", assessed.log_likelihood[place], len(own.years)),
            tables=found.tables,
            warnings=found.warnings,
            settings=found.settings,
        )
