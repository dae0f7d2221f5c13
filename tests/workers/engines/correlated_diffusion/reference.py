"""Slow and obvious versions, and the panels that the tests share."""

import numpy as np
from scipy.stats import multivariate_normal

from workers.engines.correlated_diffusion.panel import Panel
from workers.engines.correlated_diffusion.process import Process
from workers.engines.correlated_diffusion.simulation import simulate_panel

PROCESS = Process(reversion_speed=1.0, level=5.0, volatility=1.0, correlation=0.25)


def drawn_panel(process=PROCESS, names=6, steps=30, *, holes=0.0, uneven=False, seed=1):
    random = np.random.default_rng(seed)
    years = random.uniform(0.02, 0.8, steps) if uneven else np.full(steps, 0.25)
    values = simulate_panel(process, random.uniform(0, 10, names), years, random)[0].values
    return Panel(np.where(random.random(values.shape) < holes, np.nan, values), years)


def dense_log_densities(panel, process, lag=1):
    """Equation (10), an interval at a time, with the whole covariance matrix."""
    kappa, ones = process.reversion_speed, np.ones(panel.values.shape[1])
    sigma, rho = process.volatilities * ones, process.correlations * ones
    correlation = np.sign(process.correlation) * np.sqrt(np.outer(rho, rho))
    np.fill_diagonal(correlation, 1)
    densities = []
    for t in range(len(panel.values) - lag):
        start, end, h = panel.values[t], panel.values[t + lag], panel.steps[t : t + lag].sum()
        seen = ~np.isnan(start + end)
        if not seen.any():
            continue
        if kappa:
            mu = process.long_run_mean
            mean = mu + (start[seen] - mu) * np.exp(-kappa * h)
            variance = (1 - np.exp(-2 * kappa * h)) / (2 * kappa)
        else:
            mean, variance = start[seen] + process.drift * h, h
        covariance = variance * (np.outer(sigma, sigma) * correlation)[np.ix_(seen, seen)]
        densities.append(multivariate_normal.logpdf(end[seen], mean, covariance))
    return np.array(densities)


def process_at(values):
    """The process whose two, three or four estimates these are."""
    *terms, volatility, correlation = values
    names = ("reversion_speed", "level") if len(terms) == 2 else ("drift",)
    drift = dict(zip(names, terms, strict=False))
    return Process(**drift, volatility=volatility, correlation=correlation)


def jacobian(function, point, step=1e-4):
    moves = step * np.eye(len(point))
    return np.array([(function(point + m) - function(point - m)) / (2 * step) for m in moves])
