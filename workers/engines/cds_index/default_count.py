"""The exact law of the number of defaults by a horizon, and the loss that they cause.

The regime and the count N of m names form one Markov chain, in which N rises at the rate
(m − N)λ. Its law is a Poisson mixture of the powers of a stochastic matrix (uniformisation). No
term is negative, so the far tail keeps its digits, which the alternating sum over joint survival
probabilities loses from about 30 names on.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln, xlogy

from workers.engines.cds_index.economy import Economy
from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.common.kernels import kernel
from workers.engines.common.losses.distribution import (
    LossSummary,
    summarise_distribution,
    summarise_sample,
)

# In multiplications: about ten seconds in all, and a tenth of a second between reports of progress.
_MAX_WORK = 4e9
_CHUNK_WORK = 5e7
# Smaller probabilities are taken as 0, because arithmetic on subnormal numbers is very slow.
_NEGLIGIBLE = 1e-280


def default_count(
    economy: Economy, belief: Vector, names: int, horizon: float, progress: Progress = no_progress
) -> Vector:
    """The probabilities of 0 to `names` defaults, among names that are alive today."""
    pace = float(np.max(names * economy.intensities - economy.switching.diagonal()))
    if not names * pace > 0:
        return np.ones(1)
    mean = pace * horizon
    terms, work = int(mean + 10 * mean**0.5) + names + 30, (names + 1) * economy.regimes**2
    if terms * max(work, 1000) > _MAX_WORK:
        raise EngineError(
            "too_large",
            f"The law of the defaults among {names:,} names takes too long at rates this high. "
            "Shorten `horizon`, or use fewer names.",
        )
    state, law = np.outer(np.arange(names + 1) == 0, belief), np.zeros(names + 1)
    chunk = int(_CHUNK_WORK / max(work, 1000)) + 1
    for first in range(0, terms, chunk):
        progress(first / terms)
        jumps = np.arange(first, min(first + chunk, terms))
        weights = np.exp(xlogy(jumps, mean) - mean - gammaln(jumps + 1))
        state, part = _mix(state, economy.switching / pace, economy.intensities / pace, weights)
        law += part
    return law / law.sum()


@kernel
def _mix(
    start: Matrix, switching: Matrix, intensities: Vector, weights: Vector
) -> tuple[Matrix, Vector]:
    """The law [count, regime] after a jump for each weight, and the weighted laws of the count."""
    counts, size = start.shape
    state, law, moved = np.empty((counts, size)), np.zeros(counts), np.empty(size)
    for n in range(counts):
        for k in range(size):
            state[n, k] = start[n, k]
    for weight in weights:
        for n in range(counts - 1, -1, -1):
            alive = counts - 1 - n
            for k in range(size):
                law[n] += weight * state[n, k]
                moved[k] = state[n, k] * max(1 + switching[k, k] - alive * intensities[k], 0.0)
                if n:
                    moved[k] += state[n - 1, k] * (alive + 1) * intensities[k]
                for i in range(size):
                    moved[k] += state[n, i] * switching[i, k] * (i != k)
            for k in range(size):
                state[n, k] = moved[k] if moved[k] > _NEGLIGIBLE else 0.0
    return state, law


def portfolio_loss(
    law: Vector,
    losses: Vector,
    levels: Sequence[float],
    scenarios: int,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> LossSummary:
    """The loss of names that each lose `losses` at default, with this `law` of their count.

    It is exact if the names lose alike. Otherwise each scenario draws the count, and then which
    names those are: the model makes every choice equally likely.
    """
    if len(np.unique(losses)) <= 1:
        return summarise_distribution(np.append(0, np.cumsum(losses)), law, levels)
    left = random.choice(len(law), scenarios, p=law)
    totals = np.zeros(scenarios)
    for position, loss in enumerate(losses):
        progress(position / len(losses))
        hit = random.random(scenarios) * (len(losses) - position) < left
        totals += loss * hit
        left -= hit
    return summarise_sample(totals, levels)
