"""The intervals of a fit whose hidden state holds over each period."""

from collections.abc import Sequence
from dataclasses import replace

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.estimates import Estimates, Parameter, from_information
from workers.engines.common.robust import robust

# Per year.
_SMALL_RATE = 0.01


def intervals(
    parameters: Sequence[Parameter], values: Vector, information: Matrix, scores: Matrix | None
) -> Estimates:
    """Robust ones, given each period's `scores`.

    Between snapshots a rare move may as well be two common ones, so its rate can be near 0. Its
    logarithm is then unknown, though the rate is known to be small: its interval starts at 0.
    """
    known = from_information(parameters, values, information).identified
    parameters = [
        each if sure or value > _SMALL_RATE or "rate" not in each.name else replace(each, log=False)
        for each, value, sure in zip(parameters, values, known, strict=True)
    ]
    estimates = from_information(parameters, values, information)
    return estimates if scores is None else robust(estimates, parameters, scores)
