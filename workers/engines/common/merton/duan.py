"""Duan's (1994) estimator of a constant drift and volatility, with its intervals."""

import math
from dataclasses import dataclass

from workers.engines.common.arrays import Matrix
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.common.merton.constants import Constants, Found, constants_of
from workers.engines.common.merton.density import log_density
from workers.engines.common.merton.firm import Firm, Motion
from workers.engines.common.merton.firms import Firms
from workers.engines.common.merton.profile import density_at, maximise_profiles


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


def fit_duan_each(firms: Firms, drift: float | None = None, robust: bool = False) -> Constants:
    """Maximises over a constant `volatility`, and over the `drift` unless it is given."""
    given = math.nan if drift is None else drift
    found = Found(*maximise_profiles(firms.bounds, firms.rows, firms.barrier, given))
    refusals = {
        firm: EngineError("no_feasible_start", "No volatility gives assets that price this equity.")
        for firm, volatility in enumerate(found.by_firm[1].tolist())
        if math.isnan(volatility)
    }
    return constants_of(firms, found, drift is None, robust, refusals)


def fit_duan(
    firm: Firm, progress: Progress = no_progress, drift: float | None = None, robust: bool = False
) -> Fitted:
    """The same for one firm."""
    progress(0.0)
    fits = fit_duan_each(firm.alone, drift, robust)
    if fits.refusals:
        raise fits.refusals[0]
    height = density_at(firm.alone.rows, firm.barrier, *fits.values[0])[0] + firm.log_jacobian
    return Fitted(fits.estimates.of(0), height, fits.converged[0], fits.influence[:-1])
