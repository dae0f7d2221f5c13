"""Finite Markov chains in continuous time.

A generator Q holds the rates of moving, per year, off its diagonal, and its rows sum to 0. The
rows of a sub-generator may sum to less. States count from 0 here, and from 1 in names.
"""

import math
from bisect import bisect_right
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Cube, Flags, Integers, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

# The rows and the columns of the moves that a chain may make.
Moves = tuple[Integers, Integers]

_ROUNDING = 2.0**-54
_MAX_TERMS = 60
# The stationary law takes a slower rate as this one, so that products of rates do not underflow.
_SLOWEST = 1e-100


@dataclass(frozen=True)
class ChainPath:
    """A chain is in `states[i]` from `times[i]` on. The first time is 0."""

    times: Vector
    states: Integers

    def at(self, times: Vector) -> Integers:
        """The state at each time."""
        return self.states[np.searchsorted(self.times, times, side="right") - 1]


def allowed_moves(size: int, *, neighbours_only: bool = False) -> Moves:
    """The moves between `size` states, row by row. `generator[moves]` lists their rates."""
    distance = np.abs(np.subtract.outer(np.arange(size), np.arange(size)))
    rows, columns = np.nonzero(distance == 1 if neighbours_only else distance > 0)
    return rows, columns


def rate_names(moves: Moves) -> list[str]:
    """`q12`, `q21`, ...: the names of the moves' rates."""
    return [f"q{row + 1}{column + 1}" for row, column in zip(*moves, strict=True)]


def generator_from(rates: Vector, moves: Moves, size: int) -> Matrix:
    """The generator that makes the moves at these rates."""
    generator = np.zeros((size, size))
    generator[moves] = rates
    np.fill_diagonal(generator, 0.0 - generator.sum(axis=1))
    return generator


def stationary_law(generator: Matrix) -> Vector:
    """The law π with πQ = 0.

    A reducible chain may have many. Then this is the one that it reaches from a uniform start.
    """
    size = len(generator)
    generator = np.where(generator > 0, np.maximum(generator, _SLOWEST), 0.0)
    if np.count_nonzero(generator > 0) == size * (size - 1):
        return _irreducible_law(generator)
    reaches = reachable(generator)
    recurrent = np.count_nonzero(reaches > reaches.T, axis=1) == 0
    arrivals = _first_arrivals(generator, recurrent)
    law = np.zeros(size)
    for members in np.unique(reaches[recurrent], axis=0):
        law[members] = arrivals[members].sum() * _irreducible_law(generator[members][:, members])
    return law / law.sum()


def reachable(generator: Matrix) -> Flags:
    """[from, to]: whether the chain can get there, in any number of moves or none."""
    reaches = (generator > 0) | np.eye(len(generator), dtype=bool)
    for _ in range(len(generator).bit_length()):
        reaches = reaches @ reaches
    return reaches


def _irreducible_law(generator: Matrix) -> Vector:
    """Eliminates states one by one without a subtraction (Grassmann, Taksar and Heyman, 1985)."""
    rates = np.array(generator, dtype=float)
    size = len(rates)
    leaving = np.ones(size)
    for last in range(size - 1, 0, -1):
        leaving[last] = max(rates[last, :last].sum(), np.finfo(float).tiny)
        rates[:last, :last] += rates[:last, last, None] * (rates[last, :last] / leaving[last])
    law = np.ones(size)
    for state in range(1, size):
        law[state] = law[:state] @ rates[:state, state]
        law[:state] *= leaving[state]
        law[: state + 1] /= law[: state + 1].sum()
    return law


def _first_arrivals(generator: Matrix, recurrent: Flags) -> Vector:
    """Where a chain that starts uniformly first meets a recurrent state."""
    size = len(generator)
    flows = np.vstack([generator, np.full(size, 1 / size)])
    for state in np.flatnonzero(~recurrent):
        flows[state, state] = 0.0
        onward = flows[state] / max(flows[state].sum(), np.finfo(float).tiny)
        flows += np.outer(flows[:, state], onward)
        flows[:, state] = 0.0
    return flows[-1]


@subkernel
def multiply(left: Matrix, right: Matrix, product: Matrix) -> None:
    """Writes the product of two square matrices into a third."""
    size = len(left)
    for i in range(size):
        for j in range(size):
            product[i, j] = 0.0
        for k in range(size):
            if left[i, k] != 0.0:
                for j in range(size):
                    product[i, j] += left[i, k] * right[k, j]


@subkernel
def exponentiate(generator: Matrix, time: float, result: Matrix, work: Cube) -> float:
    """Writes exp(generator × time) / exp(s) into `result`, and returns s.

    The factor exp(s) is kept apart so that a sub-generator's decay cannot underflow. `work` is
    scratch space of shape (3, size, size). Adding c = max(−Qᵢᵢ) to the diagonal leaves no negative
    entry, so the Taylor series, taken over time / 2ⁿ and squared n times, never subtracts: even a
    tiny entry keeps its sign and its digits. Any matrix that is non-negative off its diagonal does.
    """
    size = len(generator)
    step, term, product = work[0], work[1], work[2]
    shift, top = -np.inf, -np.inf
    for i in range(size):
        shift = max(shift, -generator[i, i])
        total = 0.0
        for j in range(size):
            total += generator[i, j]
        top = max(top, total)
    squarings = max(math.frexp((top + shift) * time)[1], 0)
    time = math.ldexp(time, -squarings)
    for i in range(size):
        for j in range(size):
            step[i, j] = (generator[i, j] + shift * (i == j)) * time
            result[i, j] = term[i, j] = 1.0 * (i == j)

    for order in range(1, _MAX_TERMS):
        multiply(term, step, product)
        settled = True
        for i in range(size):
            for j in range(size):
                term[i, j] = product[i, j] / order
                result[i, j] += term[i, j]
                settled &= term[i, j] <= _ROUNDING * result[i, j]
        if settled:
            break

    log_scale = -shift * time
    for _ in range(squarings):
        multiply(result, result, product)
        largest = 0.0
        for i in range(size):
            for j in range(size):
                largest = max(largest, product[i, j])
        for i in range(size):
            for j in range(size):
                result[i, j] = product[i, j] / largest
        log_scale = 2 * log_scale + math.log(largest)
    return log_scale


@kernel
def exponential(generator: Matrix, time: float) -> Matrix:
    """exp(generator × time), for Python. A kernel's loop calls `exponentiate` instead."""
    size = len(generator)
    result = np.empty((size, size))
    scale = math.exp(exponentiate(generator, time, result, np.empty((3, size, size))))
    for i in range(size):
        for j in range(size):
            result[i, j] *= scale
    return result


def simulate_chain(
    generator: Matrix, initial: Vector, years: float, random: np.random.Generator
) -> ChainPath:
    """An exact path over `years`. It takes a microsecond or two for each switch."""
    cumulative = np.cumsum(np.maximum(generator, 0.0), axis=1).tolist()
    state = int(random.choice(len(initial), p=initial))
    times, states = [0.0], [state]
    while (leaving := cumulative[state][-1]) > 0:
        time = times[-1] + random.standard_exponential() / leaving
        if time >= years:
            break
        state = bisect_right(cumulative[state], random.random(), key=lambda rate: rate / leaving)
        times.append(time)
        states.append(state)
    return ChainPath(np.array(times), np.array(states))
