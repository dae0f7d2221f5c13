"""A history of the economy, the defaults, the signal and the market's belief (Figure 1).

The chain, the default times and the signal are exact. The belief takes the steps of the filter,
by Bayes' rule, so it stays in [0, 1], which the paper's Euler scheme (4.3.4) does not.
"""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.pricing import Index
from workers.engines.cds_index.quotes import distinct_steps
from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.clustering import cluster
from workers.engines.common.control import EngineError
from workers.engines.common.kernels import kernel
from workers.engines.common.regimes.markov import simulate_chain
from workers.engines.common.shocks import NORMAL, ShockLaw


@dataclass(frozen=True)
class Path:
    """A row for each time. Regimes count from 0, and the signal Z starts at 0."""

    times: Vector
    regimes: Integers
    defaults: Integers
    signal: Vector
    beliefs: Matrix
    # [row, maturity], without pricing errors.
    spreads: Matrix
    # With those that fall within one step.
    switches: int


def simulate_history(
    economy: Economy,
    index: Index,
    initial: Vector,
    steps: int,
    length: float,
    random: np.random.Generator,
    shocks: ShockLaw = NORMAL,
    asset_correlation: float = 0.0,
) -> Path:
    """Draws the first regime from `initial`, which is also the market's first belief.

    The market knows nothing of other `shocks` to the signal, or of defaults that cluster.
    """
    times, lengths = np.arange(steps + 1, dtype=np.float64) * length, np.full(steps, length)
    chain = simulate_chain(economy.switching, initial, times[-1], random)
    pieces, intensities = cluster(chain, economy.intensities, times[-1], asset_correlation, random)
    knots = np.append(pieces.times, times[-1])

    def integral(rates: Vector) -> Vector:
        return np.interp(times, knots, np.append(0, np.cumsum(rates * np.diff(knots))))

    # As in (2.1.1), a name defaults when the integral of the intensity passes its threshold.
    thresholds = np.sort(random.standard_exponential(index.size))
    defaults = np.searchsorted(thresholds, integral(intensities))
    noise = length**0.5 * shocks.draw(random, steps)
    increments = np.diff(integral(economy.signal_drifts[pieces.states])) + noise

    distinct = distinct_steps(lengths, defaults.astype(float), index.size)
    beliefs = _believe(
        initial,
        distinct.moves(economy)[0],
        distinct.kinds,
        length,
        economy.signal_drifts,
        increments,
    )
    if not np.isfinite(beliefs).all():
        raise EngineError(
            "infeasible_parameters",
            "One step holds too many defaults for the market's belief to follow. "
            "Raise periods_per_year, or lower the intensities.",
        )
    shared_drift = economy.signal * math.log(economy.intensities[0])
    return Path(
        times=times,
        regimes=chain.at(times),
        defaults=defaults,
        signal=np.append(0, np.cumsum(increments)) + shared_drift * times,
        beliefs=beliefs,
        spreads=index.spreads(beliefs @ economy.survival(index.maturities).T),
        switches=len(chain.times) - 1,
    )


@kernel
def _believe(
    initial: Vector, moves: Cube, kinds: Integers, length: float, drifts: Vector, increments: Vector
) -> Matrix:
    size = len(initial)
    beliefs = np.zeros((len(kinds) + 1, size))
    for k in range(size):
        beliefs[0, k] = initial[k]
    for step in range(len(kinds)):
        belief, top, mass = beliefs[step + 1], -np.inf, 0.0
        for k in range(size):
            for i in range(size):
                belief[k] += beliefs[step, i] * moves[kinds[step], i, k]
            belief[k] = np.log(belief[k]) + drifts[k] * (increments[step] - drifts[k] * length / 2)
            top = max(top, belief[k])
        for k in range(size):
            belief[k] = math.exp(belief[k] - top)
            mass += belief[k]
        for k in range(size):
            belief[k] /= mass
    return beliefs
