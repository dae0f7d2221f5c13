import numpy as np

from workers.engines.cds_index.economy import Economy
from workers.engines.cds_index.pricing import Index
from workers.engines.cds_index.quotes import Quotes
from workers.engines.cds_index.simulation import simulate_history
from workers.engines.common.regimes.markov import stationary_law

TWO = Economy(np.array([[-0.3, 0.3], [0.6, -0.6]]), np.array([0.004, 0.04]), 0.6)
THREE = Economy(
    np.array([[-0.3, 0.3, 0], [0.5, -0.9, 0.4], [0, 0.7, -0.7]]), np.array([0.002, 0.02, 0.09]), 0.5
)
FIVE_YEARS = Index(125, 0.4, np.array([5.0]), np.array([3.0]))
CURVE = Index(125, 0.4, np.array([3.0, 5, 7, 10]), np.array([2.0, 2.5, 3, 3.2]), 1, 0.03)


def simulated(economy, index=FIVE_YEARS, steps=200, length=1 / 52, seed=0):
    random, initial = np.random.default_rng(seed), stationary_law(economy.switching)
    path = simulate_history(economy, index, initial, steps, length, random)
    lengths, counted = np.full(steps, length), np.ones(steps, bool)
    return Quotes(index, path.spreads, lengths, path.defaults.astype(float), counted), path
