"""Integration over the unit cube by randomly shifted lattice rules, with an error estimate.

Each shift gives an unbiased estimate, and their spread bounds the error of their mean. The shifts
are fixed, so an integral does not depend on the seed of the request.
"""

from functools import lru_cache

import numpy as np

from workers.engines.common.arrays import Cube, Floats, Integers

SHIFTS = 8
# The sizes on offer, which are primes, each with a primitive root.
_PRIMITIVE_ROOTS = {509: 2, 2039: 7, 8191: 17}
# Student's t for a two-sided 99% bound, with one degree of freedom fewer than there are shifts.
_STUDENT_99 = 3.4995


def lattice_points(size: int, dimensions: int) -> Cube:
    """Points (shift, point, dimension) strictly inside the cube, most even in the first axes."""
    shifts = np.random.default_rng(0).random((SHIFTS, 1, dimensions))
    points = np.outer(np.arange(size), _generating_vector(size, dimensions)) % size / size + shifts
    # The tent transform makes any integrand periodic, which doubles the order of the rule.
    return np.clip(np.abs(2 * (points - np.floor(points)) - 1), 1e-16, 1 - 1e-16)


def mean_and_error(estimates: Floats) -> tuple[Floats, Floats]:
    """The mean of the shifts' estimates, along the first axis, and a 99% bound on its error."""
    mean = estimates.mean(axis=0)
    # Relative, because the square of a probability of 1e-200 underflows.
    spread = (estimates / np.where(mean == 0, 1, mean)).std(axis=0, ddof=1)
    return mean, _STUDENT_99 * spread * np.abs(mean) / np.sqrt(SHIFTS)


@lru_cache(maxsize=64)
def _generating_vector(size: int, dimensions: int) -> Integers:
    """Chooses each component in turn to minimise the worst-case error, with weights 1/j².

    Ordered by the powers of a primitive root, the errors of all candidates are one circular
    correlation, which is taken by FFT.
    """
    powers = np.array([pow(_PRIMITIVE_ROOTS[size], k, size) for k in range(size // 2)])
    bernoulli = 2 * np.pi**2 * ((powers / size) ** 2 - powers / size + 1 / 6)
    spectrum = np.fft.rfft(bernoulli)
    product = np.ones(len(powers))
    vector = np.empty(dimensions, dtype=np.int64)
    for j in range(dimensions):
        errors = np.fft.irfft(spectrum * np.fft.rfft(product).conj(), len(powers))
        # Candidates tie by symmetry, and rounding must not be what picks one.
        best = int(np.argmax(errors <= errors.min() + 1e-9))
        vector[j] = powers[best]
        product *= 1 + np.roll(bernoulli, -best) / (j + 1) ** 2
    return vector
