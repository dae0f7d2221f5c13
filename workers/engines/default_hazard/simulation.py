"""Draws the hidden factor, and covariates that move as it does."""

from itertools import accumulate

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.factor.chain import Belief
from workers.engines.common.shocks import NORMAL, ShockLaw


def draw_factor(
    persistence: float,
    periods: int,
    random: np.random.Generator,
    belief: Belief | None = None,
    shocks: ShockLaw = NORMAL,
) -> Vector:
    """A standard AR(1), in the periods after the belief's, or from its stationary law."""
    if belief is None:
        start = random.standard_normal()
    else:
        start = random.choice(belief.nodes, p=belief.masses / belief.masses.sum())
    moves = np.sqrt(1 - persistence**2) * shocks.draw(random, periods)
    path = accumulate(moves, lambda last, move: persistence * last + move, initial=start)
    return np.array(list(path))[1:]
