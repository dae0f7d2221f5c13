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
    loans = groups.astype(np.int64), ends / length, rates * length, declines * length
    return np.array([_integrate(own, own @ _TO_MASSES, *loans) for own in density])


@kernel
def _integrate(
    density: Cube, masses: Cube, groups: Integers, ends: Vector, rates: Vector, declines: Vector
) -> Vector:
    """Time is counted in pieces. `density` and `masses` are [group, piece, term]."""
    losses, discounts = np.empty(len(groups)), np.empty(_DEGREE)
    for loan in range(len(groups)):
        group, rate, decline = groups[loan], rates[loan], declines[loan]
        whole = min(int(ends[loan]), masses.shape[1] - 1)
        for q in range(_DEGREE):
            discounts[q] = math.exp(-rate * _NODES[q])
        total, discount, step = 0.0, 1.0, math.exp(-rate)
        for piece in range(whole):
            level = moment = 0.0
            for q in range(_DEGREE):
                mass = masses[group, piece, q] * discounts[q]
                level += mass
                moment += mass * _NODES[q]
            total += discount * ((1 - decline * piece) * level - decline * moment)
            discount *= step
        rest = ends[loan] - whole
        for q in range(_DEGREE):
            at, height = rest * _NODES[q], 0.0
            for k in range(_DEGREE - 1, -1, -1):
                height = height * at + density[group, whole, k]
            weight = rest * _WEIGHTS[q] * discount * math.exp(-rate * at)
            total += weight * height * (1 - decline * (whole + at))
        losses[loan] = total
    return losses
