"""The warnings about a column of equity, for one firm or for several."""

from collections.abc import Sequence

import numpy as np

from service.tables.core.table import listing
from service.tables.selection.sample import Sample

LEFT_OUT = "They were left out, so a gap is one longer step."
# Listed firms lie well within these multiples of their debt.
_USUAL_EQUITY_TO_DEBT = (1e-3, 1e3)


def blank_equity(sample: Sample, fate: str = LEFT_OUT) -> np.ndarray:
    """The rows with no equity, which may not be all. A warning tells their `fate`."""
    blank = np.isnan(sample.numbers("equity"))
    if blank.all():
        sample.require("equity", ~blank, "be given")
    if blank.any():
        sample.warn(
            "blank_rows",
            f"Equity is blank in {blank.sum():,} of the rows, first in "
            f"{sample.place(int(blank.argmax()), 'equity')}. {fate}",
        )
    return blank


def warn_of_leverage(sample: Sample, multiples: np.ndarray, names: Sequence[str] = ()) -> None:
    """For equity over debt, by date or by date and name, that suggests two units of money."""
    least, most = _USUAL_EQUITY_TO_DEBT
    odd = (np.nanmax(multiples, axis=0) < least) | (np.nanmin(multiples, axis=0) > most)
    if odd.any():
        whose = f" of {listing(np.array(names)[odd].tolist())}" if names else ""
        sample.warn(
            "unusual_leverage",
            f"The equity{whose} is never between {least:g} and {most:g} times the debt. Check "
            "that it is the value of all the shares, not the price of one, and that both are in "
            "one unit of money.",
        )
