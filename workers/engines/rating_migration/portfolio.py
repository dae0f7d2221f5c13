"""A bond portfolio's value at a horizon, by exact simulation of the regime and of every rating.

The value is the payments received, reinvested at the riskless rate, plus the bonds' remaining value
in the regime and the ratings of that day. Issuers are independent given the regime's path, which
they share. The mean is today's value grown at the riskless rate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.special import exprel

from workers.engines.common.arrays import Cube, Floats, Integers, Vector
from workers.engines.common.control import Progress, no_progress, stage
from workers.engines.rating_migration.bonds import Bonds, state_values
from workers.engines.rating_migration.jumps import Jumps, draw_targets, migrate, waiting_times
from workers.engines.rating_migration.migration import Migration
from workers.engines.rating_migration.stepped import Stepped

_BONDS_PER_PASS = 200_000


def simulate_values(
    migration: Migration | Stepped,
    bonds: Bonds,
    belief: Vector,
    rate: float,
    horizon: float,
    scenarios: int,
    random: np.random.Generator,
    progress: Progress = no_progress,
) -> Vector:
    """[scenario]: the value at the horizon."""
    remaining = state_values(migration, bonds, rate, horizon, stage(progress, 0.0, 0.1))
    payments = _Payments(bonds, rate, horizon)
    values = np.empty(scenarios)
    size = max(_BONDS_PER_PASS // len(bonds.ratings), 1)
    for first in range(0, scenarios, size):
        done = 0.1 + 0.9 * first / scenarios
        regimes = random.choice(len(belief), min(size, scenarios - first), p=belief)
        paid, ratings = _run(migration, payments, regimes, random, stage(progress, done, done))
        held = remaining[np.arange(len(remaining)), regimes[:, None], ratings[:, bonds.issuers]]
        values[first : first + size] = paid * np.exp(rate * horizon) + held.sum(axis=1)
    return values


@dataclass(frozen=True)
class _Payments:
    """The present value of what the bonds pay up to the horizon."""

    bonds: Bonds
    rate: float
    horizon: float

    @cached_property
    def holdings(self) -> csr_array:
        """[issuer, bond]: who issued what."""
        count = len(self.bonds.issuers)
        return csr_array((np.ones(count), (self.bonds.issuers, np.arange(count))))

    @cached_property
    def unchanged(self) -> float:
        """If no rating moves."""
        every = np.arange(len(self.bonds.ratings))
        return float(self._from(every, self.bonds.ratings, np.zeros(len(every))).sum())

    def changes(self, jumps: Jumps) -> tuple[Integers, Vector]:
        """For each bond that a jump touches: the jump's cell, and what it adds to the payments."""
        jump, bond = self.holdings[jumps.issuers % self.holdings.shape[0]].nonzero()
        alive = jumps.times[jump] < self.bonds.maturities[bond]
        jump, bond = jump[alive], bond[alive]
        times, sources, targets = jumps.times[jump], jumps.sources[jump], jumps.targets[jump]
        recovered = self.bonds.recoveries[bond] * self.bonds.principals[bond, sources]
        recovered *= (targets == self.bonds.principals.shape[1] - 1) * np.exp(-self.rate * times)
        change = self._from(bond, targets, times) - self._from(bond, sources, times) + recovered
        return jumps.issuers[jump], change

    def _from(self, bond: Integers, rating: Integers, time: Vector) -> Floats:
        """If the bond keeps the rating from the time on."""
        maturity = self.bonds.maturities[bond]
        span = np.minimum(maturity, self.horizon) - time
        annuity = np.exp(-self.rate * time) * span * exprel(-self.rate * span)
        discount = np.exp(-self.rate * maturity) * (maturity <= self.horizon)
        return self.bonds.coupons[bond, rating] * annuity + (
            self.bonds.principals[bond, rating] * discount
        )


def _run(
    migration: Migration | Stepped,
    payments: _Payments,
    regimes: Integers,
    random: np.random.Generator,
    tick: Progress,
) -> tuple[Vector, Integers]:
    """The payments, and the ratings [scenario, issuer] at the horizon. `regimes` moves in place."""
    count = payments.holdings.shape[0]
    ratings = np.empty((len(regimes), count), dtype=np.int64)
    ratings[:, payments.bonds.issuers] = payments.bonds.ratings
    paid = np.full(len(regimes), payments.unchanged)
    for generators, running, starts, ends in _spells(migration, regimes, payments.horizon, random):
        tick(0.0)
        now = np.repeat(regimes[running], count)
        times = np.repeat(starts, count), np.repeat(ends, count)
        cells = ratings[running].ravel()
        for jumps in migrate(generators, now, cells, *times, random):
            tick(0.0)
            moved, changes = payments.changes(jumps)
            np.add.at(paid, running[moved // count], changes)
        ratings[running] = cells.reshape(-1, count)
    return paid, ratings


def _spells(
    migration: Migration | Stepped, regimes: Integers, horizon: float, random: np.random.Generator
) -> Iterator[tuple[Cube, Integers, Vector, Vector]]:
    """The generators, the scenarios still running, and the times between which their regimes hold.

    `regimes` moves on in place between one spell and the next.
    """
    running, starts = np.arange(len(regimes)), np.zeros(len(regimes))
    if isinstance(migration, Stepped):
        for period in range(int(migration.place(horizon)) + 1):
            if period:
                regimes[:] = draw_targets(migration.transition[regimes], random)
            ends = np.minimum(starts + migration.period, horizon)
            yield migration.generators_in(period), running, starts, ends
            starts = ends
        return
    while running.size:
        now = regimes[running]
        ends = starts + waiting_times(migration.switching[now, now], random)
        yield migration.generators, running, starts, ends.clip(max=horizon)
        running, starts = running[ends < horizon], ends[ends < horizon]
        regimes[running] = draw_targets(migration.switching[regimes[running]], random)
