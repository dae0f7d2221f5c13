"""Bond values by regime and rating: slides 30 to 35 of Norberg and Cousin (2016).

With G the generator of the pair and c the rate of payment in each state, the values solve
dv/dt = rv − c − Gv, and equal the principal b at maturity. (Slide 34 ends at 0, and misprints the
differences in Gv.) The coefficients are constant, so with τ years left

    v = exp((G − r)τ) b + ∫ exp((G − r)s) ds c,

and one block exponential gives both terms. A recovery that is paid at default is worth as much as
a stream of its amount times the rate of default, which is added to c.
"""

from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.markov import exponential
from workers.engines.rating_migration.migration import Migration


@dataclass(frozen=True)
class Bonds:
    """Every array has the bond as its first index."""

    # Bonds with the same number have one issuer, and so migrate together. Numbers count from 0.
    issuers: Integers
    ratings: Integers
    # [bond, rating]: the amount per year while so rated, and the amount at maturity if so rated.
    coupons: Matrix
    principals: Matrix
    maturities: Vector
    # The share of the last rating's principal that is paid at default.
    recoveries: Vector


def state_values(
    migration: Migration,
    bonds: Bonds,
    rate: float,
    elapsed: float = 0.0,
    progress: Progress = no_progress,
) -> Cube:
    """[bond, regime, rating]: the value, `elapsed` years from now, of the payments after then."""
    count, size = len(migration.switching), migration.size
    states = count * size
    by_rating = np.tile(np.eye(size), (count, 1))
    block = np.zeros((states + 2 * size, states + 2 * size))
    block[:states, :states] = migration.joint - rate * np.eye(states)
    default_rates = migration.generators[:, :, -1].reshape(states, 1)
    block[:states, states:] = np.hstack([by_rating, default_rates * by_rating])
    streams = np.hstack([bonds.coupons, bonds.recoveries[:, None] * bonds.principals])

    values = np.zeros((len(bonds.ratings), states))
    maturities = np.unique(bonds.maturities[bonds.maturities > elapsed])
    for done, maturity in enumerate(maturities):
        progress(done / len(maturities))
        due = bonds.maturities == maturity
        solution = exponential(block, maturity - elapsed)[:states]
        values[due] = bonds.principals[due] @ (solution[:, :states] @ by_rating).T
        values[due] += streams[due] @ solution[:, states:].T
    return values.reshape(-1, count, size)


def present_values(
    migration: Migration, bonds: Bonds, rate: float, progress: Progress = no_progress
) -> Matrix:
    """[bond, regime]: today's value at the bond's own rating. Slide 35 weighs it by the belief."""
    values = state_values(migration, bonds, rate, progress=progress)
    return values[np.arange(len(values)), :, bonds.ratings]
