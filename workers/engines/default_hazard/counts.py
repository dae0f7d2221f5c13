"""The exact law of the number of defaults within one period.

Given the factor, the count is a sum of binomials, whose law is the inverse Fourier transform of
Π (1 − p + p exp(−iω))ⁿ. The factor's nodes lie so close that these laws overlap, at any size.
"""

import numpy as np
from scipy.fft import irfft, next_fast_len

from workers.engines.common.arrays import Flags, Integers, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.factor.chain import Chain
from workers.engines.default_hazard.outlook import Outlook

_NEGLIGIBLE = 1e-14
# A term of the transform that has fallen by this much, in logs, is lost in rounding.
_FADED = 36.0


def count_law(
    outlook: Outlook,
    index: Vector,
    exposed: Flags,
    obligors: Integers,
    years: float,
    progress: Progress = no_progress,
) -> Vector:
    """[k]: the chance of k defaults, up to the last count that is not negligible."""
    nodes, masses = np.zeros(1), np.ones(1)
    if outlook.loading:
        rates = outlook.given(index, exposed, outlook.chain.nodes[None], years)
        pace = np.diff(rates @ obligors) / np.diff(outlook.chain.nodes)
        spread = np.sqrt((rates * (1 - rates)) @ obligors + 1)
        sharpest = (pace / np.minimum(spread[1:], spread[:-1])).max()
        chain = Chain.of(outlook.persistence, 0.8 / max(sharpest, 2 * outlook.loading, 2))
        nodes, masses = chain.nodes, chain.after(outlook.belief)
    law = np.zeros(obligors.sum() + 1)
    for done in np.flatnonzero(masses > _NEGLIGIBLE):
        progress(done / len(nodes))
        rates = outlook.given(index, exposed, nodes[None, done : done + 1], years)[0]
        first, own = _binomial_sum(obligors, rates)
        law[first : first + len(own)] += masses[done] * own
    law = np.maximum(law, 0)
    return law[: np.count_nonzero(np.cumsum(law[::-1]) > 100 * _NEGLIGIBLE)]


def _binomial_sum(obligors: Integers, rates: Vector) -> tuple[int, Vector]:
    """The least count that matters, and the chances from there on."""
    mean, variance = obligors @ rates, obligors @ (rates * (1 - rates))
    reach = 9 * np.sqrt(variance) + 20
    first, last = int(max(mean - reach, 0)), int(min(mean + reach, obligors.sum()))
    size = next_fast_len(last - first + 1, real=True)
    angles = 2 * np.pi * np.arange(size // 2 + 1) / size
    angles = angles[variance * (1 - np.cos(angles)) < _FADED]
    halves = np.sin(angles / 2)[:, None] ** 2
    with np.errstate(divide="ignore"):
        moduli = np.maximum(np.log1p(-4 * rates * (1 - rates) * halves), -1e3) @ obligors / 2
    phases = np.arctan2(rates * np.sin(angles)[:, None], 1 - 2 * rates * halves) @ obligors
    law = irfft(np.exp(moduli + 1j * (first * angles - phases)), size)
    return first, law[: last - first + 1]
