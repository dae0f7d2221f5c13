"""Scores of default probabilities. A row stands for `obligors`, of whom `defaults` defaulted."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.special import betainc, betaincinv

from workers.engines.common.scoring.laws import LEAST_PROBABILITY


def squared_errors(chance: np.ndarray, obligors: np.ndarray, defaults: np.ndarray) -> np.ndarray:
    """[row]: Σ (outcome − p)² over its obligors. The mean over all obligors is Brier's score."""
    return defaults * (1 - chance) ** 2 + (obligors - defaults) * chance**2


def log_chances(chance: np.ndarray, obligors: np.ndarray, defaults: np.ndarray) -> np.ndarray:
    """[row]: Σ ln P(outcome) over its obligors."""
    chance = chance.clip(LEAST_PROBABILITY, 1 - LEAST_PROBABILITY)
    return defaults * np.log(chance) + (obligors - defaults) * np.log1p(-chance)


def auc(
    risk: np.ndarray, obligors: np.ndarray, defaults: np.ndarray, units: np.ndarray
) -> Callable[[np.ndarray], np.ndarray]:
    """The chance that a defaulter was ranked riskier than a survivor, with ties as a half.

    It is a function from weights [sample, unit] to [sample], where `units` [row] gives each row's
    unit. Only a survivor's place among the defaulters' risks matters: below one, or level with it.
    """
    levels = np.unique(risk[defaults > 0])
    places = levels.searchsorted(risk, "left") + levels.searchsorted(risk, "right")
    shape = (2 * len(levels) + 1, units.max() + 1)
    failing, surviving = (
        sparse.csr_array((counts, (places, units)), shape)
        for counts in (defaults, obligors - defaults)
    )
    failing.eliminate_zeros()

    def area(weights: np.ndarray) -> np.ndarray:
        bad, good = failing @ weights.T, surviving @ weights.T
        below = good.cumsum(axis=0) - good / 2
        return (bad * below).sum(axis=0) / (bad.sum(axis=0) * good.sum(axis=0))

    return area


def accuracy_profile(
    risk: np.ndarray, obligors: np.ndarray, defaults: np.ndarray, shares: np.ndarray
) -> np.ndarray:
    """The share of all defaults among each of the `shares` of obligors that ranked riskiest."""
    _, ranks = np.unique(-risk, return_inverse=True)
    taken, caught = (np.append(0, np.bincount(ranks, n).cumsum()) for n in (obligors, defaults))
    return np.interp(shares, taken / taken[-1], caught / caught[-1])


def jeffreys_p_value(chance: np.ndarray, obligors: np.ndarray, defaults: np.ndarray) -> np.ndarray:
    """P(true rate ≤ chance) under Beta(d + ½, n − d + ½). It is small if `chance` is too low."""
    return betainc(defaults + 0.5, obligors - defaults + 0.5, chance)


def jeffreys_interval(trials: np.ndarray, hits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The 95% interval of a rate, which reaches 0 with no hit and 1 with no miss."""
    lower, upper = (betaincinv(hits + 0.5, trials - hits + 0.5, end) for end in (0.025, 0.975))
    return np.where(hits > 0, lower, 0), np.where(hits < trials, upper, 1)
