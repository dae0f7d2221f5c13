"""Geometric Brownian assets: independent, as in the paper's baseline, or correlated (Lehar 2005).

Each firm's drift and volatility are its own Duan estimates. A pair's correlation is that of its
implied asset returns between the dates on which both firms are seen.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError, Progress, no_progress, stage
from workers.engines.common.estimates import NORMAL_95, Estimates, Parameter, from_covariance
from workers.engines.common.merton.duan import fit_duan
from workers.engines.common.merton.firm import VOLATILITY
from workers.engines.joint_default.likelihood import log_likelihood
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Panel

_SMALLEST_EIGENVALUE = 1e-3


@dataclass(frozen=True)
class Fitted:
    """The estimated firms. `estimates` has an entry for each firm, then one for each pair."""

    industry: Industry
    estimates: list[Estimates]
    log_likelihood: float
    # How many parameters were free.
    estimated: int
    converged: bool
    # The maximum of (9), for the paper's method.
    paper_log_likelihood: float | None = None
    # The largest change to a correlation that it took to make the matrix positive definite.
    correlation_change: float = 0.0


def labelled(estimates: Estimates, label: str) -> Estimates:
    """Names each estimate as in `volatility[JPM]`."""
    return replace(estimates, names=tuple(f"{name}[{label}]" for name in estimates.names))


def fit_independent(panel: Panel, names: list[str], progress: Progress = no_progress) -> Fitted:
    fits = []
    for firm, name in enumerate(names):
        try:
            fit = fit_duan(panel.firm(firm), stage(progress, firm / panel.size, 1))
        except EngineError as error:
            raise EngineError(error.code, f"{name}: {error}") from error
        if not VOLATILITY.lower < fit.estimates.value("volatility") < VOLATILITY.upper:
            raise EngineError(
                "infeasible_parameters",
                f"The assets of {name} have no volatility between {VOLATILITY.lower:g} and "
                f"{VOLATILITY.upper:g}. Check that its equity moves, and that time is in years.",
            )
        fits.append(fit)
    drift, volatility = np.array([fit.estimates.values for fit in fits]).T
    return Fitted(
        Industry(drift, volatility, np.zeros(panel.size), np.zeros(panel.size)),
        [labelled(fit.estimates, name) for fit, name in zip(fits, names, strict=True)],
        sum(fit.log_likelihood for fit in fits),
        estimated=2 * panel.size,
        converged=all(fit.converged for fit in fits),
    )


def fit_correlated(panel: Panel, names: list[str], independent: Fitted) -> Fitted:
    sample, counts = return_correlation(panel, independent.industry.volatility)
    correlation = _positive_definite(sample)
    industry = replace(independent.industry, correlation=correlation)
    pairs = [
        labelled(_correlation_estimate(correlation[i, j], counts[i, j]), f"{names[i]},{names[j]}")
        for i, j in combinations(range(panel.size), 2)
    ]
    return Fitted(
        industry,
        independent.estimates + pairs,
        log_likelihood(panel, industry),
        estimated=independent.estimated + len(pairs),
        converged=independent.converged,
        correlation_change=float(np.abs(correlation - sample).max()),
    )


def return_correlation(panel: Panel, pricing_volatility: Vector) -> tuple[Matrix, Matrix]:
    """Each pair's correlation of asset returns, 0 if it has none, and the returns it rests on."""
    logs = panel.assets(pricing_volatility).logs
    correlation, counts = np.eye(panel.size), np.diag(panel.counted.sum(axis=0)).astype(float)
    for i, j in combinations(range(panel.size), 2):
        shared = panel.seen[:, i] & panel.seen[:, j]
        steps, changes = np.diff(panel.times[shared]), np.diff(logs[:, [i, j]][shared], axis=0)
        if len(steps) < 3:
            continue
        surprises = changes - np.outer(steps, changes.sum(axis=0) / steps.sum())
        moments = surprises.T @ (surprises / steps[:, None])
        scale = np.sqrt(moments[0, 0] * moments[1, 1])
        correlation[i, j] = correlation[j, i] = moments[0, 1] / scale if scale > 0 else 0.0
        counts[i, j] = counts[j, i] = len(steps)
    return correlation, counts


def _positive_definite(correlation: Matrix) -> Matrix:
    """Pairs seen on different dates, or more firms than dates, need not fit one matrix."""
    variances, directions = np.linalg.eigh(correlation)
    if variances[0] >= _SMALLEST_EIGENVALUE:
        return correlation
    root = directions * np.sqrt(np.maximum(variances, _SMALLEST_EIGENVALUE))
    root /= np.linalg.norm(root, axis=1, keepdims=True)
    mended = root @ root.T
    np.fill_diagonal(mended, 1.0)
    return mended


def _correlation_estimate(value: float, count: float) -> Estimates:
    """With Fisher's interval, in which artanh ρ has the variance 1/(count − 3)."""
    error = 1 / np.sqrt(count - 3)
    estimate = from_covariance(
        [Parameter("correlation", -1.0, 1.0)],
        np.array([value]),
        np.array([[((1 - value**2) * error) ** 2]]),
    )
    ends = np.tanh(np.arctanh(value) + NORMAL_95 * error * np.array([-1, 1]))
    return estimate.with_interval("correlation", *ends)
