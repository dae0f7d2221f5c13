"""The intervals of a fit whose hidden state holds over each period."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.common.estimation.estimates import Estimates, Parameter, from_information
from workers.engines.common.estimation.robust import robust, widen

# Per year.
_SMALL_RATE = 0.01


def intervals(
    parameters: Sequence[Parameter],
    values: Vector,
    information: Matrix,
    scores: Matrix | None,
    *,
    alike: Sequence[Flags] = (),
) -> Estimates:
    """Robust ones, given each period's `scores`.

    Between snapshots a rare move may as well be two common ones, so its rate can be near 0. Its
    logarithm is then unknown, though the rate is known to be small: its interval starts at 0.

    The intervals of each group in `alike` are stretched by one factor, the root mean square of
    their own. A cycle needs that: its rates share a large error that the factor offsets, as do its
    loadings, and unequal stretches would undo the offset and blow up every band.
    """
    known = from_information(parameters, values, information).identified
    parameters = [
        each if sure or value > _SMALL_RATE or "rate" not in each.name else replace(each, log=False)
        for each, value, sure in zip(parameters, values, known, strict=True)
    ]
    estimates = from_information(parameters, values, information)
    if scores is None:
        return estimates
    widened = robust(estimates, parameters, scores)
    if not alike:
        return widened
    std_errors = estimates.std_errors.copy()
    for group in alike:
        if (group := group & (std_errors > 0)).any():
            std_errors[group] *= np.sqrt(np.mean((widened.std_errors / std_errors)[group] ** 2))
    return widen(estimates, parameters, std_errors)
