"""Geometric Brownian assets: independent, as in the paper's baseline, or correlated (Lehar 2005).

Each firm's drift and volatility are its own Duan estimates. A pair's correlation is that of its
implied asset returns between the dates on which both firms are seen.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.control import EngineError, Progress, no_progress, stage
from workers.engines.common.estimation.estimates import (
    NORMAL_95,
    Estimates,
    Parameter,
    from_covariance,
)
from workers.engines.common.estimation.robust import cosine_std_errors
from workers.engines.common.merton.duan import fit_duan
from workers.engines.common.merton.firm import VOLATILITY
from workers.engines.joint_default.likelihood import log_likelihood
from workers.engines.joint_default.model import Industry
from workers.engines.joint_default.panel import Panel

# Among more firms than this, the error of a pair's correlation is not tied to any other error, or
# carried into a band. Either would grow as the fourth power of the firms.
MAX_PAIRED_FIRMS = 20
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
    # The correlations of the first entries' estimates. The other entries are independent.
    dependence: Matrix | None = None
    # For Duan's estimates, each date's share in their errors: (date, firm, estimate).
    influence: Cube | None = None

    @property
    def all_estimates(self) -> list[Estimates]:
        """The estimates, with the entries that depend on each other as one group."""
        if self.dependence is None:
            return self.estimates
        ends = np.cumsum([len(entry.names) for entry in self.estimates])
        tied = self.estimates[: ends.searchsorted(len(self.dependence), "right")]
        joined = {
            field: np.concatenate([getattr(entry, field) for entry in tied])
            for field in ("values", "std_errors", "lower", "upper", "at_bound", "identified")
        }
        errors = joined.pop("std_errors")
        names = tuple(name for entry in tied for name in entry.names)
        group = Estimates(names, covariance=np.outer(errors, errors) * self.dependence, **joined)
        return [group, *self.estimates[len(tied) :]]


def correlations_of(covariance: Matrix) -> Matrix:
    """With none for a quantity that does not vary."""
    errors = np.sqrt(np.maximum(covariance.diagonal(), 0))
    errors[~(errors > 0)] = np.inf
    correlation = np.clip(np.nan_to_num(covariance / errors / errors[:, None]), -1, 1)
    np.fill_diagonal(correlation, 1.0)
    return correlation


def labelled(estimates: Estimates, label: str) -> Estimates:
    """Names each estimate as in `volatility[JPM]`."""
    return replace(estimates, names=tuple(f"{name}[{label}]" for name in estimates.names))


def fit_independent(
    panel: Panel,
    names: list[str],
    progress: Progress = no_progress,
    *,
    drift: float | None = None,
    robust: bool = False,
) -> Fitted:
    """A `drift` that is given is every firm's."""
    fits = []
    influence = np.zeros((len(panel.times), panel.size, 1 + (drift is None)))
    for firm, name in enumerate(names):
        try:
            fit = fit_duan(panel.firm(firm), stage(progress, firm / panel.size, 1), drift, robust)
        except EngineError as error:
            raise EngineError(error.code, f"{name}: {error}") from error
        if not VOLATILITY.lower < fit.estimates.value("volatility") < VOLATILITY.upper:
            raise EngineError(
                "infeasible_parameters",
                f"The assets of {name} have no volatility between {VOLATILITY.lower:g} and "
                f"{VOLATILITY.upper:g}. Check that its equity moves, and that time is in years.",
            )
        fits.append(fit)
        influence[panel.counted[:, firm], firm] = fit.influence
    values = np.array([fit.estimates.values for fit in fits]).T
    drifts = values[0] if drift is None else np.full(panel.size, drift)
    return Fitted(
        Industry(drifts, values[-1], np.zeros(panel.size), np.zeros(panel.size)),
        [labelled(fit.estimates, name) for fit, name in zip(fits, names, strict=True)],
        sum(fit.log_likelihood for fit in fits),
        estimated=values.size,
        influence=influence,
        converged=all(fit.converged for fit in fits),
    )


def fit_correlated(
    panel: Panel, names: list[str], independent: Fitted, robust: bool = False
) -> Fitted:
    sample, counts, influence = return_correlation(panel, independent.industry.volatility)
    correlation = _positive_definite(sample)
    industry = replace(independent.industry, correlation=correlation)
    least = cosine_std_errors(influence) * robust
    pairs = [
        labelled(
            _correlation_estimate(correlation[i, j], counts[i, j], least[k]),
            f"{names[i]},{names[j]}",
        )
        for k, (i, j) in enumerate(combinations(range(panel.size), 2))
    ]
    assert independent.influence is not None
    own = independent.influence.reshape(len(influence), -1)
    influence = np.hstack([own, influence]) if panel.size <= MAX_PAIRED_FIRMS else own
    return Fitted(
        industry,
        independent.estimates + pairs,
        log_likelihood(panel, industry),
        estimated=independent.estimated + len(pairs),
        converged=independent.converged,
        correlation_change=float(np.abs(correlation - sample).max()),
        dependence=correlations_of(influence.T @ influence),
    )


def return_correlation(panel: Panel, pricing_volatility: Vector) -> tuple[Matrix, Matrix, Matrix]:
    """Each pair's correlation of asset returns, 0 if it has none; the number of returns that it
    rests on; and each date's share in its error, (date, pair)."""
    logs = panel.assets(pricing_volatility).logs
    correlation, counts = np.eye(panel.size), np.diag(panel.counted.sum(axis=0)).astype(float)
    pairs = list(combinations(range(panel.size), 2))
    influence = np.zeros((len(logs), len(pairs)))
    for pair, (i, j) in enumerate(pairs):
        shared = panel.seen[:, i] & panel.seen[:, j]
        steps, changes = np.diff(panel.times[shared]), np.diff(logs[:, [i, j]][shared], axis=0)
        if len(steps) < 3:
            continue
        surprises = changes - np.outer(steps, changes.sum(axis=0) / steps.sum())
        moments = surprises.T @ (surprises / steps[:, None])
        scale = np.sqrt(moments[0, 0] * moments[1, 1])
        correlation[i, j] = correlation[j, i] = moments[0, 1] / scale if scale > 0 else 0.0
        counts[i, j] = counts[j, i] = len(steps)
        if scale > 0:
            x, y = (surprises / np.sqrt(np.outer(steps, moments.diagonal()))).T
            influence[np.flatnonzero(shared)[1:], pair] = (
                x * y - correlation[i, j] * (x * x + y * y) / 2
            )
    return correlation, counts, influence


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


def _correlation_estimate(value: float, count: float, least_error: float) -> Estimates:
    """With Fisher's interval, in which artanh ρ has the variance 1/(count − 3), or more."""
    error = max(1 / np.sqrt(count - 3), least_error / (1 - value**2))
    estimate = from_covariance(
        [Parameter("correlation", -1.0, 1.0)],
        np.array([value]),
        np.array([[((1 - value**2) * error) ** 2]]),
    )
    ends = np.tanh(np.arctanh(value) + NORMAL_95 * error * np.array([-1, 1]))
    return estimate.with_interval("correlation", *ends)
