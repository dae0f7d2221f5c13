"""The expected credit loss of each unit that is lost at default:

    ∫ a(t) exp(−rt) dF(t),    from 0 to the end of the cover,

where F is the cumulative default probability, and a(t) is 1, or 1 − t/maturity for a loan that
amortises. F is smooth within each of the model's periods. On pieces of at most a quarter it is
taken as the polynomial through seven of its values, and integrated by Gauss's rule.
"""

import math

import numpy as np
from numpy.polynomial import legendre, polynomial

from workers.engines.common.arrays import Cube, Floats, Integers, Matrix, Vector
from workers.engines.common.kernels import kernel

_DEGREE = 6
_LONGEST_PIECE = 0.25
# Within a piece, from 0 to 1: where F is asked for, and where the integrand is taken.
_KNOTS = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
_NODES = (legendre.leggauss(_DEGREE)[0] + 1) / 2
_WEIGHTS = legendre.leggauss(_DEGREE)[1] / 2
# From F at the knots to the coefficients of its derivative, and from those to the nodes' masses.
_TO_DENSITY = polynomial.polyder(np.linalg.inv(polynomial.polyvander(_KNOTS, _DEGREE))).T
_TO_MASSES = polynomial.polyvander(_NODES, _DEGREE - 1).T * _WEIGHTS


def piece_length(period: float) -> float:
    """The longest piece that divides the model's period."""
    return period / math.ceil(period / _LONGEST_PIECE - 1e-9)


def curve_times(period: float, years: float) -> Vector:
    """The times, from 0 to at least `years`, at which `unit_losses` needs F."""
    length = piece_length(period)
    pieces = max(math.ceil(years / length - 1e-9), 1)
    return length * np.append((np.arange(pieces)[:, None] + _KNOTS[:-1]).ravel(), pieces)


def unit_losses(
    curves: Cube, period: float, groups: Integers, ends: Vector, rates: Vector, declines: Vector
) -> Matrix:
    """[scenario, loan], from F at `curve_times`: [scenario, group, time].

    `declines` is 1/maturity for a loan that amortises, and else 0.
    """
    windows = np.lib.stride_tricks.sliding_window_view(curves, _DEGREE + 1, axis=2)[:, :, ::_DEGREE]
    density: Floats = (windows - windows[..., :1]) @ _TO_DENSITY
    length = piece_length(period)
    density = np.moveaxis(density, 0, 2)
    masses = (density @ _TO_MASSES).reshape(*density.shape[:2], -1)
    loans = groups.astype(np.int64), ends / length, rates * length, declines * length
    return _integrate(density.reshape(masses.shape), masses, *loans)


@kernel
def _integrate(
    density: Cube, masses: Cube, groups: Integers, ends: Vector, rates: Vector, declines: Vector
) -> Matrix:
    """Time is counted in pieces. `density` and `masses` are [group, piece, scenario and term]."""
    # A copy is known to be contiguous, which lets the compiler vectorise the sums over pieces.
    table, width = masses.copy(), masses.shape[2]
    losses = np.empty((width // _DEGREE, len(groups)))
    plain, declining = np.empty(width), np.empty(width)
    discounts, last_weights = np.empty(_DEGREE), np.empty(_DEGREE)
    for loan in range(len(groups)):
        group, rate, decline = groups[loan], rates[loan], declines[loan]
        whole = min(int(ends[loan]), table.shape[1] - 1)
        plain[:] = declining[:] = last_weights[:] = 0.0
        discount, step = 1.0, math.exp(-rate)
        for piece in range(whole):
            left = discount * (1 - decline * piece)
            for j in range(width):
                plain[j] += discount * table[group, piece, j]
                declining[j] += left * table[group, piece, j]
            discount *= step
        # The last piece is covered in part, and weighs the coefficients of its density.
        rest = ends[loan] - whole
        for q in range(_DEGREE):
            discounts[q] = math.exp(-rate * _NODES[q])
            at = rest * _NODES[q]
            weight = rest * _WEIGHTS[q] * discount * math.exp(-rate * at)
            weight *= 1 - decline * (whole + at)
            for k in range(_DEGREE):
                last_weights[k] += weight
                weight *= at
        for scenario in range(len(losses)):
            total = 0.0
            for q in range(_DEGREE):
                j = scenario * _DEGREE + q
                total += discounts[q] * (declining[j] - decline * _NODES[q] * plain[j])
                total += last_weights[q] * density[group, whole, j]
            losses[scenario, loan] = total
    return losses
