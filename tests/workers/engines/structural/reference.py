"""The paper's formulas as printed, and slow, obvious versions of the likelihoods."""

from collections import namedtuple

import numpy as np
from scipy.linalg import toeplitz
from scipy.optimize import brentq
from scipy.special import ndtr

from workers.engines.common.merton.firm import Firm

Dense = namedtuple("Dense", "log_likelihood log_survival cover filtered smoothed")


def equity_price(assets, debt, rate, maturity, volatility, payout=0.0, barrier_ratio=0.0):
    """(1.2) and (1.9) of Borkar, Ghosh and Rangarajan."""
    deviation = volatility * np.sqrt(maturity)
    growth = (rate - payout + volatility**2 / 2) * maturity
    held, owed = assets * np.exp(-payout * maturity), debt * np.exp(-rate * maturity)
    d1 = (np.log(assets / debt) + growth) / deviation
    call = held * ndtr(d1) - owed * ndtr(d1 - deviation)
    if barrier_ratio == 0:
        return call
    ratio, power = barrier_ratio * debt / assets, 2 * (rate - payout) / volatility**2
    d3 = (np.log(ratio * barrier_ratio) + growth) / deviation
    return (
        call
        - held * ratio ** (power + 1) * ndtr(d3)
        + owed * ratio ** (power - 1) * ndtr(d3 - deviation)
    )


def log_normal(value, variance):
    return -(value**2) / (2 * variance) - np.log(2 * np.pi * variance) / 2


def simulated_firm(rows=60, volatility=0.08, noise=0.0, barrier_ratio=0.0, seed=1, assets=100.0):
    """The paper's firm, with uneven steps and with debt, rate and maturity that move."""
    random = np.random.default_rng(seed)
    steps = random.choice([0.01, 0.01, 0.02], rows - 1)
    moves = 0.04 * steps + volatility * np.sqrt(steps) * random.standard_normal(rows - 1)
    path = assets * np.exp(np.append(0, moves.cumsum()))
    wave = np.sin(np.arange(rows) / 7)
    debt, rate, maturity = 97 + wave, 0.06 + 0.005 * wave, 1 + 0.1 * wave
    assert (path > barrier_ratio * debt).all()
    equity = equity_price(path, debt, rate, maturity, volatility, 0.03, barrier_ratio)
    equity *= np.exp(noise * random.standard_normal(rows))
    return Firm(np.append(0, steps.cumsum()), equity, debt, rate, maturity, 0.03, barrier_ratio)


def duan_log_likelihood(firm, drift, volatility):
    def value(assets, t):
        terms = firm.debt[t], firm.rate[t], firm.maturity[t]
        return equity_price(assets, *terms, volatility, firm.payout, firm.barrier_ratio)

    def implied(t):
        lowest = max(firm.barrier_ratio, 0.01) * firm.debt[t]
        return brentq(lambda assets: value(assets, t) - firm.equity[t], lowest, 1e4, xtol=1e-13)

    rows = np.arange(len(firm.times))
    assets = np.array([implied(t) for t in rows])
    slope = (value(assets * (1 + 1e-6), rows) - value(assets * (1 - 1e-6), rows)) / 2e-6
    variance = volatility**2 * firm.steps
    surprise = np.diff(np.log(assets)) - drift * firm.steps + variance / 2
    density = np.exp(log_normal(surprise, variance))
    if firm.barrier_ratio:
        distance = np.log(assets / (firm.barrier_ratio * firm.debt))
        density *= 1 - np.exp(-2 * distance[1:] * distance[:-1] / variance)
    return np.log(density / slope[1:]).sum()


def dense_filter(firm, drift, volatility, noise, nodes=900, lowest=75.0, highest=125.0):
    """The exact filter on one fixed grid of log covers. Weights are [row, node]."""
    edges = np.linspace(max(np.log(lowest / 97), firm.barrier), np.log(highest / 97), nodes + 1)
    cover, width = edges[1:], edges[1] - edges[0]

    def evidence(t):
        if np.isnan(firm.equity[t]):
            return np.ones(nodes)
        terms = firm.debt[t], firm.rate[t], firm.maturity[t], volatility, firm.payout
        price = equity_price(firm.debt[t] * np.exp(cover), *terms, firm.barrier_ratio)
        error = np.log(firm.equity[t] / np.maximum(price, 1e-300))
        return np.exp(log_normal(error, noise**2)) / firm.equity[t]

    def transition(t):
        variance = volatility**2 * firm.steps[t]
        mean = drift * firm.steps[t] - variance / 2 - np.log(firm.debt[t + 1] / firm.debt[t])
        density = toeplitz(
            *(np.exp(log_normal(s * (cover - cover[0]) - mean, variance)) for s in (-1, 1))
        )
        if firm.barrier_ratio:
            distance = cover - firm.barrier
            density *= -np.expm1(np.maximum(-2 * np.outer(distance, distance) / variance, -50))
        return width * density

    steps = [transition(t) for t in range(len(firm.steps))]
    filtered, total = [evidence(0) / evidence(0).sum()], 0.0
    survivors = filtered[0]
    for t, step in enumerate(steps):
        joint, survivors = filtered[-1] @ step * evidence(t + 1), survivors @ step
        total += np.log(joint.sum())
        filtered.append(joint / joint.sum())
    smoothed, ahead = [filtered[-1]], np.ones(nodes)
    for t in reversed(range(len(steps))):
        ahead = steps[t] @ (ahead * evidence(t + 1))
        ahead /= ahead @ filtered[t]
        smoothed.insert(0, ahead * filtered[t])
    return Dense(total, np.log(survivors.sum()), cover, np.array(filtered), np.array(smoothed))


def financed_filter(firm, drift, volatility, noise):
    """The log-likelihood and the last mean cover, by moving each node of a dense grid."""
    grid = np.linspace(max(-0.25, firm.barrier + 1e-4), 0.3, 1100)
    shares = firm.equity / firm.share_price

    def value(t, debt):
        terms = debt, firm.rate[t], firm.maturity[t], volatility, firm.payout, firm.barrier_ratio
        return np.log(equity_price(debt * np.exp(grid), *terms))

    weights = np.exp(log_normal(np.log(firm.equity[0]) - value(0, firm.debt[0]), noise**2))
    weights, nodes, total = weights / weights.sum(), grid, 0.0
    for t in range(1, len(firm.times)):
        variance = volatility**2 * firm.steps[t - 1]
        mean = drift * firm.steps[t - 1] - variance / 2
        step = np.exp(log_normal(grid - nodes[:, None] - mean, variance)) * (grid[1] - grid[0])
        if firm.barrier_ratio:
            step *= -np.expm1(-2 * np.outer(nodes - firm.barrier, grid - firm.barrier) / variance)
        before, equity = value(t, firm.debt[t - 1]), shares[t - 1] * firm.share_price[t]
        weights = weights @ step * np.exp(log_normal(np.log(equity) - before, noise**2)) / equity
        total, weights = total + np.log(weights.sum()), weights / weights.sum()
        nodes = np.interp(before + np.log(shares[t] / shares[t - 1]), value(t, firm.debt[t]), grid)
    return total, weights @ nodes
