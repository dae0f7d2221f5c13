"""`joint-default` in plain NumPy and SciPy, the baseline for want of another implementation.

It shares no code with the engine, and the tests hold the engine against it. Every decay must be
above 0. Matrices are (date, firm), with NaN where a firm is not seen.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import ndtr
from scipy.stats import multivariate_normal, norm

Floats = NDArray[np.float64]


def implied_assets(equity: Floats, debt: Floats, pricing: Floats | float) -> tuple[Floats, Floats]:
    """Log assets by (8) of Egami and Kevkhishvili, and ln ∂E/∂ln V."""
    logs, slopes = np.full((2, *equity.shape), np.nan)
    deviations = np.broadcast_to(pricing, equity.shape)
    for cell in zip(*np.nonzero(~np.isnan(equity)), strict=True):
        ratio, m = equity[cell] / debt[cell], deviations[cell]

        def gap(x: float, ratio: float = ratio, m: float = m) -> float:
            return np.exp(x) * ndtr(x / m + m / 2) - ndtr(x / m - m / 2) - ratio

        x = brentq(gap, np.log(ratio) - 1, np.log1p(ratio) + 1, xtol=1e-15)
        logs[cell] = x + np.log(debt[cell])
        slopes[cell] = logs[cell] + np.log(ndtr(x / m + m / 2))
    return logs, slopes


def shock_covariance(times: Floats, decays: Floats, stationary: bool) -> Floats:
    """Of the levels Z of firms with these `decays` at these `times`, one pair for each row."""
    later = np.maximum(times[:, None] - times, 0) * decays[:, None]
    fading = np.exp(-later - later.T)
    if not stationary:
        fading -= np.outer(np.exp(-decays * times), np.exp(-decays * times))
    return 2 * np.sqrt(np.outer(decays, decays)) / (decays[:, None] + decays) * fading


def dense_log_density(
    times: Floats, logs: Floats, parameters: Floats, initial_levels: Floats | None = None
) -> float:
    """Of all changes in log assets at once. The rows of `parameters` are μ, σ, η and δ."""
    firms, dates = np.nonzero(~np.isnan(logs.T))
    (drift, volatility, variance, decay), t = parameters[:, firms], times[dates]
    size = np.sqrt(variance / (2 * decay))
    mean = (drift - volatility**2 / 2) * t
    if initial_levels is not None:
        mean -= size * initial_levels[firms] * np.exp(-decay * t)
    covariance = np.outer(size, size) * shock_covariance(t, decay, initial_levels is None)
    covariance += (firms[:, None] == firms) * volatility**2 * np.minimum.outer(t, t)
    changes = np.diff(np.eye(len(t)), axis=0)[np.diff(firms) == 0]
    surprises = changes @ (logs[dates, firms] - mean)
    return float(multivariate_normal.logpdf(surprises, cov=changes @ covariance @ changes.T))


def log_jacobian(slopes: Floats) -> float:
    return -sum(column[~np.isnan(column)][1:].sum() for column in slopes.T)


def plain_joint_fit(times: Floats, equity: Floats, debt: Floats, starts: int) -> float:
    """The maximum of the two-stage fit, for firms on the same equal steps."""
    step, size = times[1] - times[0], equity.shape[1]

    def duan_loss(log_volatility: float, firm: int) -> float:
        volatility = np.exp(log_volatility)
        logs, slopes = implied_assets(equity[:, firm], debt[:, firm], volatility)
        moves = np.diff(logs)
        return slopes[1:].sum() - norm.logpdf(moves, moves.mean(), volatility * step**0.5).sum()

    pricing = np.exp([minimize_scalar(duan_loss, (-3, -2), args=(k,)).x for k in range(size)])
    logs, slopes = implied_assets(equity, debt, pricing)

    def loss(values: Floats) -> float:
        drift, share, decay = values.reshape(3, size)
        parameters = np.array([drift, pricing * np.sqrt(1 - share), pricing**2 * share, decay])
        return -dense_log_density(times, logs, parameters)

    largest = np.log(2) / step
    bounds = [(None, None)] * size + [(0, 0.999)] * size + [(1e-4, largest)] * size
    points = [np.repeat([0, 0.5, decay], size) for decay in np.geomspace(0.1, largest, starts)]
    return log_jacobian(slopes) - min(minimize(loss, x, bounds=bounds).fun for x in points)


def terminal_law(parameters: Floats, cover: Floats, horizon: float) -> tuple[Floats, Floats]:
    """The mean and covariance of ln(assets/default point), from levels of 0."""
    drift, volatility, variance, decay = parameters
    both = decay[:, None] + decay
    shocks = np.sqrt(np.outer(variance, variance)) * -np.expm1(-both * horizon) / both
    mean = cover + (drift - volatility**2 / 2) * horizon
    return mean, np.diag(volatility**2 * horizon) + shocks


def plain_losses(mean: Floats, covariance: Floats, severities: Floats, scenarios: int) -> Floats:
    generator = np.random.default_rng(0)
    blocks = (
        generator.multivariate_normal(mean, covariance, scenarios // 10, method="cholesky")
        for _ in range(10)
    )
    return np.concatenate([(block <= 0) @ severities for block in blocks])
