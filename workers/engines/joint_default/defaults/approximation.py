"""Default probabilities under one factor: cheap and smooth, for their slopes in the parameters."""

import numpy as np
from scipy.special import log_ndtr

from workers.engines.common.arrays import Vector
from workers.engines.joint_default.forecast import Forecast

# The factor's nodes reach as far as any probability that a double can hold.
_NODES = np.arange(-38, 10, 0.25)
_WEIGHTS = 0.25 * np.exp(-(_NODES**2) / 2) / np.sqrt(2 * np.pi)
_MAX_LOADING = 0.98


def one_factor(law: Forecast) -> Vector:
    """Loadings that keep each firm's mean correlation with the others, where that is positive."""
    means = np.maximum((law.correlation.sum(axis=1) - 1) / max(len(law.limits) - 1, 1), 0)
    return np.minimum(means / np.sqrt(means.mean() or 1.0), _MAX_LOADING)


def all_and_any(law: Forecast) -> tuple[float, float]:
    """About the chances that every firm defaults, and that at least one does."""
    loadings = one_factor(law)
    scores = (law.limits - np.outer(_NODES, loadings)) / np.sqrt(1 - loadings**2)
    every, none = log_ndtr(scores).sum(axis=1), log_ndtr(-scores).sum(axis=1)
    return float(_WEIGHTS @ np.exp(every)), float(_WEIGHTS @ -np.expm1(none))
