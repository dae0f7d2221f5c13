"""The warnings about a firm's default probability that does not mean what it seems to."""

from collections.abc import Iterator

import numpy as np

from service.schemas.notices import Notice
from service.schemas.results import LEAST_SHOWN, NEGLIGIBLE
from workers.engines.common.arrays import Vector

# Even the best-rated firms default about once in ten thousand years.
_REMOTE = 1e-6
# A fall matters from this probability on, if it is to under this share of it.
_MATERIAL, _KEPT_SHARE = 1e-3, 0.8


def percent(probability: float) -> str:
    """A probability in a message, as a report would show it."""
    return NEGLIGIBLE if probability < LEAST_SHOWN else f"{float(f'{100 * probability:.2g}'):g}%"


def remote_notices(probability: float, whose: str = "") -> Iterator[Notice]:
    """For a probability far below any default rate. `whose` is empty, or such as ` of JPM`."""
    if probability < _REMOTE:
        yield Notice(
            code="remote_probability",
            message=f"The default probability{whose} is {percent(probability)}. That says only "
            "that normal shocks of the size seen so far cannot reach the debt. Firms fail by jumps "
            "and by changes of regime, so read it as a rank, and not as a default rate.",
        )


def falling_notices(horizons: Vector, probabilities: Vector, whose: str = "") -> Iterator[Notice]:
    """For a probability that falls as the horizon grows. The horizons may be in any order."""
    order = np.argsort(horizons)
    years, chances = horizons[order], probabilities[order]
    peaks = np.maximum.accumulate(chances)
    if (fallen := np.flatnonzero((peaks > _MATERIAL) & (chances < _KEPT_SHARE * peaks))).size:
        low = fallen[-1]
        high = chances[:low].argmax()
        yield Notice(
            code="falling_probability",
            message=f"The default probability{whose} falls from {percent(chances[high])} at "
            f"year {years[high]:g} to {percent(chances[low])} at year {years[low]:g}. It is the "
            "chance that the assets are below the debt on that day, and lets a firm that sank "
            "before recover. The chance of default by then is at least the larger figure.",
        )
