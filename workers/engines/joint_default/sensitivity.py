"""The likelihood's terms, their scores by date, and the information that the model expects.

A term is the density of a surprise e of variance F. Its score is (e²/F − 1) dF/2F − e de/F, and the
expected information is Σ de de′/F + dF dF′/2F². Unlike the Hessian, that is never negative, and so
it also measures a parameter whose estimate is on a bound.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Integers, Matrix
from workers.engines.common.control import Progress

_DIFFERENCE = 1e-6


@dataclass(frozen=True)
class Terms:
    """(date, firm). A cell with no term has the surprise 0, the variance 1 and no Jacobian."""

    surprises: Matrix
    variances: Matrix
    log_jacobians: Matrix


def scores_and_expected_information(
    terms_at: Callable[[Matrix], Terms], point: Matrix, moved: Integers, progress: Progress
) -> tuple[Matrix, Matrix]:
    """The scores (date, coordinate) and the information, in the flat coordinates `moved`."""
    here = terms_at(point)
    root = np.sqrt(here.variances)
    standard = here.surprises / root
    scores = np.empty((len(root), len(moved)))
    slopes = np.empty((len(moved), 2, *root.shape))
    for k, index in enumerate(moved):
        progress(k / len(moved))
        beside = point.copy()
        beside.flat[index] += _DIFFERENCE
        there = terms_at(beside)
        shift, spread = (
            (there.surprises - here.surprises) / root,
            there.variances / here.variances - 1,
        )
        change = (standard**2 - 1) * spread / 2 - standard * shift
        scores[:, k] = (change + there.log_jacobians - here.log_jacobians).sum(axis=1)
        slopes[k] = shift, spread / np.sqrt(2)
    flat = slopes.reshape(len(moved), -1) / _DIFFERENCE
    return scores / _DIFFERENCE, flat @ flat.T
