"""Residuals far beyond the usual ones, whose size no jump can inflate."""

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.kernels import kernel, subkernel

# A normal residual passes this once in 1e15 rows.
LARGEST_RESIDUAL = 8.0
# Of normal residuals, this share lie within this many standard deviations of their median.
_USUAL_SHARE, _USUAL_SIZE = 0.8, 1.2816
_LEAST_RESIDUALS = 8


@subkernel
def _ranked(values: Vector, rank: int) -> float:
    """The value of that rank, by Hoare's selection. `np.partition` takes 5 s to compile."""
    first, stop = 0, len(values)
    while True:
        pivot, below = values[(first + stop) // 2], first
        for t in range(first, stop):
            value = values[t]
            values[t], values[below] = values[below], value
            below += int(value < pivot)
        if rank < below:
            stop = below
            continue
        first = below
        for t in range(below, stop):
            value = values[t]
            values[t], values[first] = values[first], value
            first += int(not value > pivot)
        if rank < first:
            return float(pivot)


@kernel
def find_jumps(residuals: Vector) -> tuple[float, float, float]:
    """How many there are, and the place and the size of the largest. NaN is a blank."""
    known, count = np.empty(len(residuals)), 0
    for residual in residuals:
        known[count] = residual
        count += int(residual == residual)
    centre, scale = 0.0, 1.0
    if count >= _LEAST_RESIDUALS:
        centre = _ranked(known[:count], count // 2)
        for t in range(count):
            known[t] = abs(known[t] - centre)
        usual = _ranked(known[:count], int(_USUAL_SHARE * count))
        # Where nearly all prices repeat, the usual residual is mere rounding.
        scale = usual / _USUAL_SIZE if usual > 1e-6 else 1.0
    jumps = place = largest = 0.0
    for t in range(len(residuals)):
        size = (residuals[t] - centre) / scale
        if abs(size) > LARGEST_RESIDUAL:
            jumps += 1
            if abs(size) > abs(largest):
                place, largest = float(t), size
    return jumps, place, largest
