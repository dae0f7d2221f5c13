"""The estimates of a constant drift and volatility, whichever method has found them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.control import EngineError
from workers.engines.common.estimation.estimates import Estimates, from_covariances
from workers.engines.common.estimation.robust import cosine_std_errors, widen
from workers.engines.common.kernels import kernel
from workers.engines.common.merton.firm import DRIFT, VOLATILITY
from workers.engines.common.merton.firms import STEP, Firms


class Found(NamedTuple):
    """What a method's kernel gives."""

    # By firm: the drift, the volatility, its variance or NaN, and the drift's slope in it.
    by_firm: Matrix
    # By row of `Firms`: the step's surprise, and its share in the error of the volatility.
    by_step: Matrix


@dataclass(frozen=True)
class Constants:
    """The fits of many firms."""

    # Of the volatility, after the drift if that is free.
    estimates: Estimates
    # [firm, (drift, volatility)], whether the drift is free or not.
    values: Matrix
    converged: list[bool]
    # Each step's share in the error of each estimate: [row, estimate].
    influence: Matrix
    # By the place of each firm that has no fit.
    refusals: Mapping[int, EngineError]


def constants_of(
    firms: Firms, found: Found, free: bool, robust: bool, refusals: Mapping[int, EngineError]
) -> Constants:
    """`free` says whether the drift was estimated."""
    parameters, values = [DRIFT, VOLATILITY] if free else [VOLATILITY], found.by_firm[:2].T
    covariance, influence, errors = _errors(firms.bounds, firms.rows[STEP], *found, free)
    estimates = from_covariances(parameters, values if free else values[:, 1:], covariance)
    drifts, _, variances, _ = found.by_firm.tolist()
    wild = {
        firm: EngineError(
            "infeasible_parameters",
            f"The data implies a drift of {drift:.3g} a year. Check that its time is in years.",
        )
        for firm, drift in enumerate(drifts)
        if free and not DRIFT.lower < drift < DRIFT.upper
    }
    converged = [variance >= 0 for variance in variances]
    estimates = widen(estimates, parameters, errors) if robust else estimates
    return Constants(estimates, values, converged, influence, {**wild, **refusals})


@kernel
def _errors(
    bounds: Integers, steps: Vector, by_firm: Matrix, by_step: Matrix, free: bool
) -> tuple[Cube, Matrix, Matrix]:
    """Each firm's covariance, its steps' influence, and its robust standard errors."""
    firms, size = len(bounds) - 1, 1 + int(free)
    covariance, errors = np.empty((firms, size, size)), np.empty((firms, size))
    influence = np.zeros((len(steps), size))
    for firm in range(firms):
        first, stop = bounds[firm], bounds[firm + 1] - 1
        volatility, variance, slope = by_firm[1, firm], by_firm[2, firm], by_firm[3, firm]
        covariance[firm, -1, -1], span = variance, 0.0
        for t in range(first, stop):
            influence[t, -1], span = by_step[1, t], span + steps[t]
        if free:
            # Given the volatility, the drift has variance σ² over the years observed.
            covariance[firm, 0, 1] = covariance[firm, 1, 0] = joint = slope * variance
            covariance[firm, 0, 0] = slope * joint + volatility**2 / span
            for t in range(first, stop):
                influence[t, 0] = slope * by_step[1, t] + by_step[0, t] / span
        for k, error in enumerate(cosine_std_errors(influence[first:stop])):
            errors[firm, k] = error
    return covariance, influence, errors
