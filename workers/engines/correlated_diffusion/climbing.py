"""The search for the peak of the likelihood, where names have their own parameters.

L-BFGS-B climbs in κ, α, ln σ and artanh √ρ, each scaled to about one standard error. A factor
model can have several peaks, so own correlations start both from the residuals' first principal
component and from equal values.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, minimize

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import Progress
from workers.engines.correlated_diffusion.panel import Sums
from workers.engines.correlated_diffusion.process import MAX_OWN_CORRELATION, Process, Structure
from workers.engines.correlated_diffusion.unequal import Shocks, drift_precision

_HIGHEST = math.atanh(math.sqrt(MAX_OWN_CORRELATION))
# The likelihood is level in a shared loading at 0, so a climb ends beside it and not on it.
_NO_LOADING = 1e-4
# A volatility is searched for within this many factors of e from the residuals' own.
_LOG_REACH = 15.0
_POWER_STEPS = 20


def climb(
    sums: Sums,
    start: Process,
    structure: Structure,
    drift_terms: int,
    top_speed: float,
    progress: Progress,
) -> tuple[Process, float]:
    """The likeliest process and its log-likelihood, from one whose `level` is the sums' centre."""
    residuals = Shocks(sums, replace(start, volatility=1.0, correlation=0.0)).residuals
    counts, squares = sums.cells.counts, (residuals**2).sum(axis=0) + 1e-200
    each = np.sqrt(squares / counts)
    loadings, total = _principal_loadings(residuals / each, counts), counts.sum(keepdims=True)
    own_volatility = structure in ("own_volatility", "own_both")
    own_correlation = structure in ("own_correlation", "own_both")
    volatility = each if own_volatility else np.sqrt(squares.sum() / total)
    firsts = [loadings, 0 * loadings + 0.5] if own_correlation else [loadings.mean(keepdims=True)]

    held, split = 2 - drift_terms, 2 + len(volatility)
    precision = np.concatenate(
        [
            drift_precision(sums, volatility),
            np.sqrt(2 * (counts if own_volatility else total)),
            np.sqrt(counts if own_correlation else total),
        ]
    )
    lower, upper = np.zeros((2, len(precision)))
    upper[:2], upper[2:split], upper[split:] = (top_speed, np.inf), _LOG_REACH, _HIGHEST
    upper[:held] = 0.0
    lower[:split] = -upper[:split]

    def process_at(scaled: Vector) -> Process:
        point = scaled / precision
        sigma, shares = volatility * np.exp(point[2:split]), np.tanh(point[split:]) ** 2
        rho = np.where(shares > MAX_OWN_CORRELATION - 1e-12, MAX_OWN_CORRELATION, shares)
        return replace(start, reversion_speed=point[0], drift=point[1]).with_shocks(
            sigma if own_volatility else sigma[0], rho if own_correlation else rho[0]
        )

    def loss(scaled: Vector) -> tuple[float, Vector]:
        progress(0.0)
        process = process_at(scaled)
        shocks = Shocks(sums, process)
        gradient = shocks.gradient()
        gradient[split:] *= 1 - process.correlations
        return -shocks.log_likelihood, -gradient / precision

    drift = [start.reversion_speed, start.drift]
    ends = (
        minimize(
            loss,
            precision * np.concatenate([drift, 0 * volatility, np.arctanh(first)]),
            jac=True,
            method="L-BFGS-B",
            bounds=Bounds(lower * precision, upper * precision),
            options={"maxiter": 2000, "ftol": 1e-15, "gtol": 1e-6, "maxcor": 20},
        )
        for first in firsts
    )
    best = min(ends, key=lambda end: end.fun)
    best.x[split:][best.x[split:] < _NO_LOADING * precision[split:]] = 0.0
    return process_at(best.x), -float(best.fun)


def _principal_loadings(residuals: Matrix, counts: Vector) -> Vector:
    """Each name's correlation with the first principal component, kept well inside its range."""
    factor = residuals.sum(axis=1)
    for _ in range(_POWER_STEPS):
        factor = residuals @ (factor @ residuals / counts)
        factor /= math.sqrt(np.mean(factor**2)) or 1.0
    loadings = factor @ residuals / counts
    return np.clip(loadings * np.sign(loadings.sum()), 0.1, 0.9)
