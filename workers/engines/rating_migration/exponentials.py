"""Exponentials of whole stacks of small matrices, and their derivatives.

As in `common.markov`, a shift of the diagonal leaves no negative entry, so the Taylor series and
the squarings never subtract, and a tiny probability keeps its digits.
"""

import numpy as np

from workers.engines.common.arrays import Floats

# After scaling to this norm, the terms beyond these are below 1e-16.
_NORM, _TERMS = 0.125, 10
# Enough for the series to reach across the longest scale, one rating at a time.
_FEWEST_SQUARINGS = 2


def exponentials(matrices: Floats) -> Floats:
    """exp(A) for each A of [..., n, n], which must not be negative off its diagonal."""
    step, decay, squarings = _scaled(matrices)
    result = identity = np.eye(step.shape[-1])
    for order in range(_TERMS, 0, -1):
        result = step @ result
        result /= order
        result += identity
    result *= decay
    for _ in range(squarings):
        result = result @ result
    return result


def derivatives(matrices: Floats, directions: Floats) -> Floats:
    """The derivative of exp(A + εE) in ε, at 0."""
    step, decay, squarings = _scaled(matrices)
    identity = np.eye(step.shape[-1])
    result, slope = identity + step / _TERMS, directions / _TERMS
    for order in range(_TERMS - 1, 0, -1):
        slope = step @ slope + directions @ result
        slope /= order
        result = step @ result
        result /= order
        result += identity
    result, slope = result * decay, slope * (decay / 2**squarings)
    for _ in range(squarings):
        result, slope = result @ result, result @ slope + slope @ result
    return slope


def _scaled(matrices: Floats) -> tuple[Floats, Floats, int]:
    """(A + c) / 2ⁿ, exp(−c / 2ⁿ) and n, where c is the largest of −Aᵢᵢ."""
    shift = -matrices.diagonal(axis1=-2, axis2=-1).min(axis=-1)[..., None, None]
    shifted = matrices + shift * np.eye(matrices.shape[-1])
    norm = min(shifted.sum(axis=-1).max(initial=0), shifted.sum(axis=-2).max(initial=0))
    squarings = max(int(np.frexp(norm / _NORM)[1]), _FEWEST_SQUARINGS)
    return shifted / 2**squarings, np.exp(-shift / 2**squarings), squarings
