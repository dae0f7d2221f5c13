"""A column of equity: its warnings, and the share price beside it."""

import numpy as np

from service.models.shared.firms import MAX_MONEY, DebtOptions
from service.tables.core.columns import DAY, show
from service.tables.core.table import quote
from service.tables.selection.clock import DAYS_PER_YEAR
from service.tables.selection.sample import Sample

LEFT_OUT = "They were left out, so a gap is one longer step."
# A feed is dead once it has been quiet for longer than any holiday, and for this many usual steps.
_QUIET_DAYS = 14
_QUIET_STEPS = 2.5
# A feed that came back to life matters only if it was frozen for this share of the rows.
_FROZEN_SHARE = 0.05


def blank_equity(sample: Sample, fate: str = LEFT_OUT) -> np.ndarray:
    """The rows with no equity, which may not be all. A warning tells their `fate`."""
    blank = np.isnan(sample.numbers("equity"))
    if (count := np.count_nonzero(blank)) == blank.size:
        sample.require("equity", ~blank, "be given")
    if count:
        sample.warn(
            "blank_rows",
            f"Equity is blank in {count:,} of the rows, first in "
            f"{sample.place(int(blank.argmax()), 'equity')}. {fate}",
        )
    return blank


def warn_of_stale_equity(sample: Sample) -> bool:
    """For one firm's rows, blank ones too: a price that stopped, or one that was long frozen."""
    if message := staleness(sample.numbers("equity"), sample.moments, last_moment(sample)):
        sample.warn("stale_equity", message)
    return bool(message)


def last_moment(sample: Sample) -> np.datetime64 | float:
    """The request's `data.end`, or else the last row's."""
    end = sample.data.end
    return sample.moments[-1] if end is None else sample.timeline.moment(end, "data.end")


def staleness(equity: np.ndarray, moments: np.ndarray, end: np.datetime64 | float) -> str | None:
    """What is stale about prices that should run up to `end`, if anything."""
    priced = (equity == equity).nonzero()[0]
    if len(equity) < 2 or not priced.size:
        return None
    prices, is_new = equity[priced], np.empty(len(priced) + 1, bool)
    is_new[0], is_new[1:-1], is_new[-1] = True, prices[1:] != prices[:-1], True
    # The positions in `priced` of each new price, and the end of the last one's run.
    edges = is_new.nonzero()[0]
    numbers, least = _with_quiet_spell(moments)
    at = numbers.item
    quiet = max(least, _QUIET_STEPS * (at(-1) - at(0)) / (len(moments) - 1))

    last = priced[edges[-2]]
    if np.array(end).astype(float) - at(last) >= quiet:
        state = "is blank" if priced[-1] < len(moments) - 1 else "has no row"
        state = "does not move" if at(priced[-1]) - at(last) >= quiet else state
        return (
            f"Equity {state} from {show(moments[last])} to {show(end)}, so the figures rest on a "
            f"price that is out of date. Mend the feed, or set data.end to {show(moments[last])}."
        )
    fewest = max(_FROZEN_SHARE * len(priced), _QUIET_STEPS)
    if len(priced) + 1 - len(edges) < fewest:
        return None
    run = int((edges[1:] - edges[:-1]).argmax())
    first, last = priced[edges[run]], priced[edges[run + 1] - 1]
    if at(last) - at(first) < quiet or edges[run + 1] - edges[run] - 1 < fewest:
        return None
    return (
        f"Equity does not move from {show(moments[first])} to {show(moments[last])}, which the "
        "model takes for calm and then a jump. Mend the feed, or empty the repeated cells."
    )


def may_be_stale(
    equity: np.ndarray, moments: np.ndarray, starts: np.ndarray, ends: np.ndarray
) -> np.ndarray:
    """Whether `staleness` could find anything, for many firms with no blank, laid end to end.

    `starts` has each firm's first row, and `ends` the moment up to which its prices should run.
    """
    is_new = np.append(True, equity[1:] != equity[:-1])
    is_new[starts] = True
    at, quiet = _with_quiet_spell(moments)
    since = at[np.maximum.accumulate(is_new * np.arange(len(equity)))]
    lasts = np.append(starts[1:], len(equity)) - 1
    longest = np.maximum.reduceat(at - since, starts)
    return np.maximum(longest, ends.astype(float) - since[lasts]) >= quiet


def _with_quiet_spell(moments: np.ndarray) -> tuple[np.ndarray, float]:
    """The moments as days or as years, and `_QUIET_DAYS` in that unit."""
    if moments.dtype == DAY:
        return moments.view(np.int64), _QUIET_DAYS
    return moments, _QUIET_DAYS / DAYS_PER_YEAR


def read_share_price(sample: Sample, options: DebtOptions) -> np.ndarray | None:
    """The role `adjusted_price`, if financing has a use for it. NaN is a blank."""
    if not sample.has("adjusted_price"):
        return None
    header = quote(sample.header("adjusted_price"))
    if not options.financing:
        sample.warn(
            "column_unused",
            f'The column {header} is not used: with debt_changes "returns", a share issue counts '
            "as a return too.",
        )
        return None
    price = sample.numbers("adjusted_price")
    unusable = (price < 1 / MAX_MONEY) | (price > MAX_MONEY)
    if "adjusted_price" in sample.data.roles:
        sample.require("adjusted_price", ~unusable, "be positive")
    lacking = (unusable | np.isnan(price)) & ~np.isnan(sample.numbers("equity"))
    if lacking.any():
        sample.warn(
            "share_price_missing",
            f"The column {header} has no positive price in {lacking.sum():,} of the rows, first "
            f"in {sample.place(int(lacking.argmax()), 'adjusted_price')}. The steps to and from "
            "those rows take the change in equity as the return.",
        )
    return np.where(lacking, np.nan, price)
