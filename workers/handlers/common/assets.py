"""The warnings about the assets that a firm's equity implies, and about their drift."""

from collections.abc import Iterator, Sequence

import numpy as np

from service.schemas.notices import Notice
from service.tables.core.columns import show
from workers.engines.common.estimation.jumps import LARGEST_RESIDUAL
from workers.handlers.common.probabilities import percent

# Over the debt's present value. Creditors seldom leave a firm to its owners below this.
_LEAST_COVER = 0.8
# Two default probabilities part when one is this many times the other, and worth a thought.
_TENFOLD, _MATERIAL_PROBABILITY = 10, 1e-3


def jump_notices(moments: np.ndarray, jumps: Sequence[float], whose: str = "") -> Iterator[Notice]:
    """For what `find_jumps` found in the residuals. `whose` is empty, or such as ` of JPM`."""
    count, place, size = jumps
    if count:
        yield Notice(
            code="asset_jumps",
            message=f"The assets{whose} jump by over {LARGEST_RESIDUAL:g} times their usual "
            f"standard deviation in {count:,.0f} of the steps, the most "
            f"({size:+.1f}) at {show(moments[int(place)])}. The model has no jumps, and "
            "takes them for volatility. Check the data there. If the number of shares changed, "
            "give the share price as data.roles.adjusted_price.",
        )


def cover_notices(cover: float, financing: bool, whose: str = "") -> Iterator[Notice]:
    """For a `cover`, the last assets over the debt's present value, far below 1."""
    if cover < _LEAST_COVER:
        borrowing = "" if financing else 'new debt counted as a return (debt_changes "returns"), '
        yield Notice(
            code="assets_below_debt",
            message=f"The assets{whose} come out at {cover:.0%} of the debt's present value, which "
            f"a firm seldom survives. The likely causes are {borrowing}a share issue or a wrong "
            "share count (see data.roles.adjusted_price), equity and debt in different units, or "
            "a firm that has already failed or been rescued.",
        )


def drift_notices(drifting: float, driftless: float, whose: str = "") -> Iterator[Notice]:
    """For a default probability at the drift that is far from the one without it."""
    if max(drifting, driftless) > max(_TENFOLD * min(drifting, driftless), _MATERIAL_PROBABILITY):
        yield Notice(
            code="drift_dominates",
            message=f"The default probability{whose} is {percent(drifting)} at the drift, and "
            f"{percent(driftless)} without it. A drift that is fitted to a few years forecasts "
            "worse than none, so quote the driftless figure unless you have reason to believe it.",
        )
