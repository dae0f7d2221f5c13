"""Bond values by regime and rating: slides 30 to 35 of Norberg and Cousin (2016).

With G the generator of the pair and c the rate of payment in each state, the values solve
dv/dt = rv − c − Gv, and equal the principal b at maturity. (Slide 34 ends at 0, and misprints the
differences in Gv.) The coefficients are constant, so with τ years left

    v = exp((G − r)τ) b + ∫ exp((G − r)s) ds c,

and one block exponential gives both terms. A recovery that is paid at default is worth as much as
a stream of its amount times the rate of default, which is added to c. Where the hidden state holds
over each period, the same block is carried forward from period to period.
"""

from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.control import Progress, no_progress
from workers.engines.common.regimes.markov import exponential
from workers.engines.rating_migration.migration import Migration
from workers.engines.rating_migration.stepped import Stepped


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
    migration: Migration | Stepped,
    bonds: Bonds,
    rate: float,
    elapsed: float = 0.0,
    progress: Progress = no_progress,
) -> Cube:
    """[bond, regime, rating]: the value, `elapsed` years from now, of the payments after then."""
    count, size = len(migration.generators), migration.size
    if isinstance(migration, Stepped):
        return _stepped_values(migration, np.eye(count), bonds, rate, elapsed, progress)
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
    migration: Migration | Stepped,
    beliefs: Matrix,
    bonds: Bonds,
    rate: float,
    progress: Progress = no_progress,
) -> Matrix:
    """[belief, bond]: today's value at the bond's own rating, weighed as on slide 35."""
    own = np.arange(len(bonds.ratings)), slice(None), bonds.ratings
    if isinstance(migration, Stepped):
        return _stepped_values(migration, beliefs, bonds, rate, 0.0, progress)[own].T
    values = state_values(migration, bonds, rate, progress=progress)[own].T
    return np.array([belief @ values for belief in beliefs])


def _stepped_values(
    chain: Stepped, beliefs: Matrix, bonds: Bonds, rate: float, elapsed: float, progress: Progress
) -> Cube:
    """[bond, belief, rating]. Beside its discounted law, the chain adds up the discounted time in
    each rating, and the discounted defaults from each."""
    size = chain.size

    def extend(generators: Cube) -> Cube:
        blocks = np.zeros((len(generators), 3 * size, 3 * size))
        blocks[:, :size, :size] = generators - rate * np.eye(size)
        blocks[:, :size, size : 2 * size] = np.eye(size)
        blocks[:, :size, 2 * size :] = generators[:, :, -1:] * np.eye(size)
        return blocks

    values = np.zeros((len(bonds.ratings), len(beliefs) * size))
    live = np.flatnonzero(bonds.maturities > elapsed)
    live = live[np.argsort(bonds.maturities[live], kind="stable")]
    maturities, firsts = np.unique(bonds.maturities[live], return_index=True)
    due = np.split(live, firsts[1:])
    recovered = bonds.recoveries[:, None] * bonds.principals
    amounts = np.hstack([bonds.principals, bonds.coupons, recovered])
    start = np.einsum("bk,ij->kbij", beliefs, np.eye(size, 3 * size))
    start = start.reshape(len(start), -1, 3 * size)
    for places, laws in chain.follow(start, maturities, extend, elapsed) if live.size else ():
        progress(places[0] / len(maturities))
        for place, law in zip(places, laws, strict=True):
            values[due[place]] = amounts[due[place]] @ law.T
    return values.reshape(len(values), len(beliefs), size)
