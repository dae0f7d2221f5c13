"""Sums over a block of rows of d f(x) + s f(−x), at x = index + shift, for each of its shifts.

With f = ln F, d the defaults and s the survivors, that is the block's log-likelihood. f comes as a
table of quintics, which is good to 1e-14, and takes a fraction of the time of erfc and a logarithm.
"""

from collections.abc import Callable

import numpy as np

from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

_REACH, _CELLS_PER_UNIT = 40.0, 32.0
_LAST_CELL = int(2 * _REACH * _CELLS_PER_UNIT) - 1


def tabulate(function: Callable[[Floats], Floats]) -> Matrix:
    """[cell, power]: the function about the middle of each cell, in units of the cell's width."""
    knots = np.cos(np.pi * (np.arange(6) + 0.5) / 6) / 2
    middles = np.arange(_LAST_CELL + 1)[:, None] + 0.5
    values = function((middles + knots) / _CELLS_PER_UNIT - _REACH)
    return np.ascontiguousarray(np.linalg.solve(np.vander(knots, increasing=True), values.T).T)


@subkernel
def _look_up(table: Matrix, x: float) -> tuple[float, float, float]:
    """f, f′ and f″. Beyond the table, f goes on as a parabola."""
    inside = x if -_REACH < x < _REACH else (_REACH if x > 0 else -_REACH)
    place = (inside + _REACH) * _CELLS_PER_UNIT
    cell = min(int(place), _LAST_CELL)
    u = place - cell - 0.5
    c1, c2, c3 = table[cell, 1], table[cell, 2], table[cell, 3]
    c4, c5 = table[cell, 4], table[cell, 5]
    value = table[cell, 0] + u * (c1 + u * (c2 + u * (c3 + u * (c4 + u * c5))))
    if x >= _REACH:
        return value, 0.0, 0.0
    slope = (c1 + u * (2 * c2 + u * (3 * c3 + u * (4 * c4 + u * 5 * c5)))) * _CELLS_PER_UNIT
    bend = (2 * c2 + u * (6 * c3 + u * (12 * c4 + u * 20 * c5))) * _CELLS_PER_UNIT**2
    if x == inside:
        return value, slope, bend
    beyond, bend = x - inside, min(bend, 0.0)
    return value + beyond * (slope + beyond * bend / 2), slope + beyond * bend, bend


@kernel
def block_sums(
    table: Matrix,
    starts: Integers,
    index: Vector,
    defaults: Vector,
    survivors: Vector,
    shifts: Matrix,
) -> Matrix:
    """[block, shift]. Block b has the rows from starts[b] up to starts[b + 1]."""
    sums = np.zeros(shifts.shape)
    for block in range(len(shifts)):
        for row in range(starts[block], starts[block + 1]):
            for sign, count in ((1.0, defaults[row]), (-1.0, survivors[row])):
                if count:
                    for j in range(shifts.shape[1]):
                        x = sign * (index[row] + shifts[block, j])
                        sums[block, j] += count * _look_up(table, x)[0]
    return sums


@kernel
def block_slopes(
    table: Matrix,
    starts: Integers,
    index: Vector,
    defaults: Vector,
    survivors: Vector,
    segments: Integers,
    design: Matrix,
    segment_count: int,
    loading: float,
    nodes: Matrix,
    masses: Matrix,
) -> tuple[Cube, Matrix]:
    """The sums' gradients, [block, parameter, node], in the intercepts and the coefficients; and
    [3, row], the means under `masses` of minus each row's second derivative times 1, z and z²."""
    blocks, size = nodes.shape
    slopes = np.zeros((blocks, segment_count + design.shape[1], size))
    bends, own = np.zeros((3, len(index))), np.empty(size)
    for block in range(blocks):
        for row in range(starts[block], starts[block + 1]):
            for sign, count in ((1.0, defaults[row]), (-1.0, survivors[row])):
                if not count:
                    continue
                plain = once = twice = 0.0
                for j in range(size):
                    z = nodes[block, j]
                    _, slope, bend = _look_up(table, sign * (index[row] + loading * z))
                    own[j] = sign * count * slope
                    weight = -count * bend * masses[block, j]
                    plain, once, twice = plain + weight, once + weight * z, twice + weight * z * z
                bends[0, row] += plain
                bends[1, row] += once
                bends[2, row] += twice
                for k in range(-1, design.shape[1]):
                    place = segments[row] if k < 0 else segment_count + k
                    factor = 1.0 if k < 0 else design[row, k]
                    for j in range(size):
                        slopes[block, place, j] += factor * own[j]
    return slopes, bends
