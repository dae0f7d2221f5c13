"""Scores of a forecast law: of a count, or of a value."""

import math

import numpy as np

# What was forecast as impossible scores the logarithm of this, about −36, and not minus infinity.
LEAST_PROBABILITY = float(np.finfo(float).eps)


def count_band(law: np.ndarray, level: float) -> tuple[int, int]:
    """The quantiles (1 ∓ level) / 2 of `law` [k]. Their band holds at least `level`."""
    ends = np.cumsum(law).searchsorted([(1 - level) / 2, (1 + level) / 2])
    lower, upper = np.minimum(ends, len(law) - 1).tolist()
    return lower, upper


def count_log_score(law: np.ndarray, count: float) -> float:
    if math.isnan(count):
        return math.nan
    return math.log(max(law[int(count)] if count < len(law) else 0, LEAST_PROBABILITY))


def independent_count(probabilities: np.ndarray, obligors: np.ndarray) -> np.ndarray:
    """[k]: the chance of k defaults among independent obligors.

    The generating function Π (1 − p + p z)^n is inverted on enough roots of unity that the counts
    beyond them, which wrap round, are 12 standard deviations out.
    """
    mean = probabilities @ obligors
    size = int(min(obligors.sum(), mean + 12 * math.sqrt(mean) + 20)) + 1
    roots = np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size)
    terms = np.array([np.prod((1 + probabilities * (root - 1)) ** obligors) for root in roots])
    return np.fft.irfft(terms, size).clip(min=0)


def interval_score(
    lower: np.ndarray, upper: np.ndarray, observed: np.ndarray, level: float
) -> np.ndarray:
    """The band's width, plus 2 / (1 − level) times any miss (Gneiting and Raftery 2007)."""
    miss = np.maximum(lower - observed, 0) + np.maximum(observed - upper, 0)
    return upper - lower + 2 / (1 - level) * miss
