"""The doubt that equity and debt are in one unit of money."""

from collections.abc import Sequence

import numpy as np

from service.tables.core.table import listing, quote
from service.tables.meaning.wording import money_scale
from service.tables.selection.sample import Sample

# Few listed firms stay beyond these multiples of their debt, but a factor of 1,000 puts most there.
_USUAL = (1e-2, 1e2)
# Narrower, where only one of the two headers states a scale.
_USUAL_BESIDE_A_SCALE = (2e-2, 2e1)
_EXTREME = (1e-3, 1e3)
_DEBT_ROLES = ("debt", "long_term_debt")


def warn_of_leverage(sample: Sample, multiples: np.ndarray, names: Sequence[str] = ()) -> None:
    """For equity over debt, by date or by date and name, that suggests two units of money."""
    debt, (least, most) = _debt_role(sample), usual_multiples(sample)
    odd = is_never_usual(multiples, least, most)
    if not np.count_nonzero(odd) or sample.data.scales:
        return
    if debt:
        # A firm whose equity fell this far within the file has had no change of unit.
        extreme = is_never_usual(multiples, *_EXTREME)
        odd &= extreme | ~_was_usual(sample, debt, names, least, most)
    if odd.any():
        whose = f" of {listing(np.array(names)[odd].tolist())}" if names else ""
        beside = f"the debt in {quote(sample.header(debt))}" if debt else "the debt"
        sample.warn(
            "unusual_leverage",
            f"The equity{whose} in {quote(sample.header('equity'))} is never between {least:g} and "
            f"{most:g} times {beside}. Check that it is the value of all the shares, not the "
            "price of one. If the two are in different units, such as millions and thousands, "
            f"give the factor in data.scales.{debt or 'equity'}; a factor of 1 says they are not.",
        )


def usual_multiples(sample: Sample) -> tuple[float, float]:
    """The least and the most that equity usually is, over debt."""
    debt = _debt_role(sample)
    stated = debt and {not money_scale(sample.header(role)) for role in ("equity", debt)}
    return _USUAL_BESIDE_A_SCALE if stated and len(stated) == 2 else _USUAL


def is_never_usual(multiples: np.ndarray, least: float, most: float) -> np.ndarray:
    """Whether each name's multiples stay on one side of the range."""
    return (np.fmax.reduce(multiples) < least) | (np.fmin.reduce(multiples) > most)


def _debt_role(sample: Sample) -> str | None:
    return next(filter(sample.has, _DEBT_ROLES), None)


def _was_usual(
    sample: Sample, debt: str, names: Sequence[str], least: float, most: float
) -> np.ndarray:
    """Whether each name's multiple was a usual one on a row before the sample's."""
    table, line = sample.table, sample.timeline
    earlier = line.order[: line.moments.searchsorted(sample.moments[0])]
    equity, owed = (table.columns[sample.header(r)].numbers()[earlier] for r in ("equity", debt))
    usual = earlier[(equity > least * owed) & (equity < most * owed)]
    if not names:
        return np.array(usual.size > 0)
    seen = table.text(sample.header("name")).take(usual).compact().labels
    return np.isin(names, seen)
