"""Standard errors and intervals.

The loading's interval is normal in its logarithm, and the persistence's in its inverse hyperbolic
tangent. Near 0 the loading is far from normal on any scale, so it gets the profile likelihood's
interval, which at 0 is one-sided.
"""

from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

from workers.engines.common.estimation.estimates import (
    NORMAL_95,
    Estimates,
    from_covariance,
    invert_information,
    on_bounds,
)
from workers.engines.common.estimation.robust import cosine_std_errors
from workers.engines.default_hazard.fitting import MAX_LOADING, Fit
from workers.engines.default_hazard.likelihood import LOADING, PERSISTENCE

# A factor that adds this much to the log-likelihood is four standard errors from 0.
_CLEAR_GAIN = 8.0


def estimates_of(fit: Fit, *, robust: bool) -> Estimates:
    """Those of the free parameters."""
    values, free = fit.values, fit.free
    scores, information = fit.point.derivatives
    inside = free & ~on_bounds(fit.parameters, values)
    inverse, identified = np.zeros_like(information), np.ones(len(values), bool)
    inverse[np.ix_(inside, inside)], identified[inside] = invert_information(
        information[inside][:, inside]
    )
    parameters = [p for p, estimated in zip(fit.parameters, free, strict=True) if estimated]
    widenings = np.ones(len(values))
    if robust:
        # Widened while centred, or a band would depend on where each covariate's 0 lies.
        std_errors = np.sqrt(np.where(inverse.diagonal() > 0, inverse.diagonal(), np.inf))
        widenings = np.fmax(cosine_std_errors(scores @ inverse) / std_errors, 1)
    stretch = fit.uncentring * widenings
    covariance = (stretch @ inverse @ stretch.T)[free][:, free]
    estimates = from_covariance(
        parameters, values[free], covariance, (identified & ~fit.separating)[free]
    )
    return _with_shapes(fit, estimates, widenings[LOADING])


def _with_shapes(fit: Fit, estimates: Estimates, widening: float) -> Estimates:
    loading, persistence = fit.point.values[LOADING:]
    margins = dict(zip(estimates.names, NORMAL_95 * estimates.std_errors, strict=True))
    if fit.free[PERSISTENCE]:
        margin = np.array([-1, 1]) * margins["persistence"] / (1 - persistence**2)
        estimates = estimates.with_interval(
            "persistence", *np.tanh(np.arctanh(persistence) + margin)
        )
    if not fit.free[LOADING] or fit.separating.any():
        return estimates
    if fit.point.log_likelihood - fit.baseline.log_likelihood < _CLEAR_GAIN:
        ends = loading + widening * (np.array(_profile_interval(fit)) - loading)
    else:
        ends = loading * np.exp(np.array([-1, 1]) * margins["loading"] / loading)
    return estimates.with_interval("loading", *np.clip(ends, 0, MAX_LOADING))


def _profile_interval(fit: Fit) -> tuple[float, float]:
    """The persistence is held, since it means nothing as the loading goes to 0."""
    best, search = fit.point, fit.search
    loading = best.values[LOADING]
    quantile = NORMAL_95 if loading else ndtri(0.95)
    linear = np.append(fit.free[:LOADING], [False, False])

    @cache
    def excess(value: float) -> float:
        start = best.values.copy()
        start[LOADING] = value
        point = search.climb(search.at(start, best), linear)[0] if value else fit.baseline
        return np.sqrt(2 * max(best.log_likelihood - point.log_likelihood, 0)) - quantile

    low, high = loading, max(2 * loading, 0.05)
    while high < MAX_LOADING and excess(high) < 0:
        low, high = high, 2 * high
    upper = brentq(excess, low, high, rtol=1e-3) if high < MAX_LOADING else MAX_LOADING
    return (brentq(excess, 0, loading, rtol=1e-3) if excess(0) > 0 else 0.0), upper
