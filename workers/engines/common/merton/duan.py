"""Duan's (1994) estimator of a constant drift and volatility, with its intervals."""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.estimation.estimates import Estimates, from_covariance
from workers.engines.common.estimation.robust import cosine_std_errors, widen
from workers.engines.common.merton.density import log_density
from workers.engines.common.merton.firm import DRIFT, VOLATILITY, Firm, Motion
from workers.engines.common.merton.profile import maximise_profile
from workers.engines.common.merton.realised import realised_volatility, riskless_volatility


@dataclass(frozen=True)
class Fitted:
    """Estimates, with the log-likelihood of equity at them."""

    estimates: Estimates
    log_likelihood: float
    converged: bool
    # Each step's share in the error of each estimate: [step, estimate].
    influence: Matrix


def duan_log_likelihood(firm: Firm, motion: Motion) -> float:
    """The log density of equity, in its own units, given the first row."""
    implied = firm.implied_steps(motion.deviation)
    return log_density(*implied, motion.mean, motion.variance, firm.barrier)[0] + firm.log_jacobian


def fit_duan(
    firm: Firm, progress: Progress = no_progress, drift: float | None = None, robust: bool = False
) -> Fitted:
    """Maximises over a constant `volatility`, and over the `drift` unless it is given."""
    progress(0.0)
    # The volatility of the assets under riskless debt, and under worthless debt.
    starts = riskless_volatility(firm), realised_volatility(firm.equity_changes, firm.steps)
    density, found, volatility, variance, drift_slope, by_step = maximise_profile(
        *firm.terms, math.nan if drift is None else drift, *starts
    )
    if math.isinf(density):
        raise EngineError("no_feasible_start", "No volatility gives assets that price this equity.")
    free = (found, drift_slope, by_step[0]) if drift is None else None
    estimates, influence = paired_estimates(firm, volatility, variance, by_step[1], free, robust)
    return Fitted(estimates, density + firm.log_jacobian, not math.isnan(variance), influence)


def paired_estimates(
    firm: Firm,
    volatility: float,
    variance: float,
    influence: Vector,
    free_drift: tuple[float, float, Vector] | None,
    robust: bool,
) -> tuple[Estimates, Matrix]:
    """The estimates and the steps' influence on them, from those of the volatility.

    `free_drift` is an estimated drift, its slope in the volatility, and each step's surprise.
    """
    if free_drift is None:
        parameters, values = [VOLATILITY], [volatility]
        covariance, influences = np.array([[variance]]), influence[:, None]
    else:
        drift, slope, surprises = free_drift
        if not DRIFT.lower < drift < DRIFT.upper:
            raise EngineError(
                "infeasible_parameters",
                f"The data implies a drift of {drift:.3g} a year. Check that its time is in years.",
            )
        parameters, values = [DRIFT, VOLATILITY], [drift, volatility]
        # Given the volatility, the drift has variance σ² over the years observed.
        span, joint = firm.times.item(-1) - firm.times.item(0), slope * variance
        covariance = np.array([[slope * joint + volatility**2 / span, joint], [joint, variance]])
        influences = np.array([slope * influence + surprises / span, influence]).T
    estimates = from_covariance(parameters, np.array(values), covariance)
    if robust:
        estimates = widen(estimates, parameters, cosine_std_errors(influences))
    return estimates, influences
