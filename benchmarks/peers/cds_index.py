"""`cds-index` in plain NumPy and SciPy. No other implementation is known, so this is the baseline.

It shares no code with the engine, and the tests hold the engine against it.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm
from scipy.optimize import brentq

Floats = NDArray[np.float64]


def plain_filter(
    spreads: Floats,
    steps: Floats,
    defaults: Floats,
    switching: Floats,
    intensities: Floats,
    signal: float,
) -> tuple[Floats, Floats]:
    """Each step's log density and each row's belief, at the paper's terms of the index."""
    size, triangle = 125, 5 / (0.6 * 3)
    drifts = signal * np.log(intensities)
    survival = expm((switching - np.diag(intensities)) * 5).sum(axis=1)

    def reprice(prior: Floats, tilts: Floats, step: float, target: float) -> tuple[float, Floats]:
        def belief(y: float) -> Floats:
            exponents = tilts * y - tilts**2 * step / 2
            weights = prior * np.exp(exponents - exponents.max())
            return weights / weights.sum()

        y = brentq(lambda y: belief(y) @ survival - target, -50, 50, xtol=1e-13)
        return y, belief(y)

    targets, regimes = np.exp(-triangle * spreads), len(intensities)
    beliefs = [reprice(np.ones(regimes), np.arange(regimes, dtype=float), 0, targets[0])[1]]
    densities, moves = [], {}
    for step, before, after, target in zip(
        steps, defaults, defaults[1:], targets[1:], strict=False
    ):
        if (step, before) not in moves:
            moves[step, before] = expm((switching - (size - before) * np.diag(intensities)) * step)
        prior = beliefs[-1] @ moves[step, before] * intensities ** (after - before)
        prior /= prior.sum()
        y, belief = reprice(prior, drifts, step, target)
        density = prior @ np.exp(-((y - drifts * step) ** 2) / (2 * step))
        covariance = belief @ ((drifts - belief @ drifts) * survival)
        jacobian = triangle * target / abs(covariance)
        densities.append(np.log(density * jacobian / np.sqrt(2 * np.pi * step)))
        beliefs.append(belief)
    return np.array(densities), np.array(beliefs)


def plain_default_count(
    switching: Floats, intensities: Floats, belief: Floats, names: int, horizon: float
) -> Floats:
    """The law of the number of defaults, from the exponential of the chain of count and regime."""
    alive = np.arange(names, -1, -1.0)
    deaths = np.diag(alive[:-1], 1) - np.diag(alive)
    generator = np.kron(np.eye(names + 1), switching) + np.kron(deaths, np.diag(intensities))
    return (belief @ expm(generator * horizon)[: len(belief)]).reshape(names + 1, -1).sum(axis=1)
