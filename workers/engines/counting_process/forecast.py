"""The events to come, given today's belief about the regime, at unchanged exposures."""

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.markov import exponential

# More expected events than this make one certain, and would cost the exponential its digits.
_CERTAIN = 1e7


def expected_counts(
    switching: Matrix, intensities: Matrix, belief: Vector, horizon: float
) -> Vector:
    """[type]: the mean number of events, belief × ∫ exp(Qt) dt × intensities [regime, type]."""
    size = len(belief)
    block = np.block([[switching, np.eye(size)], [np.zeros((size, 2 * size))]])
    return belief @ exponential(block, horizon)[:size, size:] @ intensities


def event_probabilities(
    switching: Matrix, intensities: Matrix, belief: Vector, horizon: float
) -> Vector:
    """[type]: the chance of at least one event, as that of reaching an added absorbing state."""
    size = len(belief)
    generator = np.zeros((size + 1, size + 1))
    probabilities = []
    for hazards in np.minimum(intensities.T * horizon, _CERTAIN):
        generator[:size, :size] = switching * horizon - np.diag(hazards)
        generator[:size, size] = hazards
        law = belief @ exponential(generator, 1.0)[:size]
        probabilities.append(law[size] / law.sum())
    return np.array(probabilities)
