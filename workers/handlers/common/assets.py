"""The warnings about the assets that a firm's equity implies, and about their drift."""

from collections.abc import Iterator

import numpy as np

from service.schemas.notices import Notice
from service.tables.core.columns import show
from workers.engines.common.arrays import Vector
from workers.handlers.common.probabilities import percent

# A normal residual passes this once in 1e15 rows.
_LARGEST_RESIDUAL = 8.0
# Of normal residuals, this share lie within this many standard deviations of their median.
_USUAL_SHARE, _USUAL_SIZE = 0.8, 1.2816
_LEAST_RESIDUALS = 8
# Over the debt's present value. Creditors seldom leave a firm to its owners below this.
_LEAST_COVER = 0.8
# Two default probabilities part when one is this many times the other, and worth a thought.
_TENFOLD, _MATERIAL_PROBABILITY = 10, 1e-3


def jump_notices(moments: np.ndarray, residuals: Vector, whose: str = "") -> Iterator[Notice]:
    """For a residual far beyond the usual ones, whose size no jump can inflate. NaN is a blank.

    `whose` is empty, or such as ` of JPM`.
    """
    ordered = residuals[residuals == residuals]
    if not len(ordered):
        return
    ordered.sort()
    centre, scale = 0.0, 1.0
    if len(ordered) >= _LEAST_RESIDUALS:
        centre = ordered.item(len(ordered) // 2)
        distances = np.abs(ordered - centre)
        distances.sort()
        usual = distances.item(int(_USUAL_SHARE * len(ordered)))
        # Where nearly all prices repeat, the usual residual is mere rounding.
        scale = usual / _USUAL_SIZE if usual > 1e-6 else 1.0
    if max(ordered.item(-1) - centre, centre - ordered.item(0)) / scale > _LARGEST_RESIDUAL:
        sizes = (residuals - centre) / scale
        jumps = np.flatnonzero(np.abs(sizes) > _LARGEST_RESIDUAL)
        largest = jumps[np.abs(sizes[jumps]).argmax()]
        yield Notice(
            code="asset_jumps",
            message=f"The assets{whose} jump by over {_LARGEST_RESIDUAL:g} times their usual "
            f"standard deviation in {len(jumps):,} of the steps, the most "
            f"({sizes[largest]:+.1f}) at {show(moments[largest])}. The model has no jumps, and "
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
