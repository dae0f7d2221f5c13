"""The warnings about the assets that a firm's equity implies."""

from collections.abc import Iterator

import numpy as np

from service.schemas.notices import Notice
from service.tables.core.columns import show
from workers.engines.common.arrays import Vector

# A normal residual passes this once in 1e15 rows.
_LARGEST_RESIDUAL = 8.0
# Of normal residuals, this share lie within this many standard deviations of their median.
_USUAL_SHARE, _USUAL_SIZE = 0.8, 1.2816
_LEAST_RESIDUALS = 8
# Over the debt's present value. Creditors seldom leave a firm to its owners below this.
_LEAST_COVER = 0.8


def jump_notices(moments: np.ndarray, residuals: Vector, whose: str = "") -> Iterator[Notice]:
    """For a residual far beyond the usual ones, whose size no jump can inflate. NaN is a blank.

    `whose` is empty, or such as ` of JPM`.
    """
    ordered = np.sort(residuals[residuals == residuals])
    centre, scale = 0.0, 1.0
    if len(ordered) >= _LEAST_RESIDUALS:
        centre = ordered[len(ordered) // 2]
        usual = np.sort(np.abs(ordered - centre))[int(_USUAL_SHARE * len(ordered))]
        # Where nearly all prices repeat, the usual residual is mere rounding.
        scale = usual / _USUAL_SIZE if usual > 1e-6 else 1.0
    sizes = (residuals - centre) / scale
    jumps = np.flatnonzero(np.abs(sizes) > _LARGEST_RESIDUAL)
    if len(jumps):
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
