"""The risk-free rate: on the last date, for the default point, and on each, for financing."""

import numpy as np

from service.models.shared.debt import read_rate
from service.tables.core.table import quote
from service.tables.selection.panels import LongPanel
from service.tables.selection.sample import Sample


def rates_by_date(
    sample: Sample, layout: LongPanel, given: float | None, last: float
) -> np.ndarray:
    """(date, firm). A blank takes the other firms' rate, or else that of the date before."""
    if given is not None or not sample.has("rate"):
        return np.full(layout.rows.shape, last)
    rates = sample.numbers("rate")
    sample.require("rate", ~(np.abs(rates) > 1), "be within 100% a year (see data.units.rate)")
    own = layout.matrix(rates)
    shared = _mean_by_date(own)
    if (blank := np.isnan(shared)).any():
        sample.warn(
            "rate_filled",
            f"The column {quote(sample.header('rate'))} is blank on {blank.sum():,} of the dates. "
            "They take the last known rate, or else the first.",
        )
        if blank[0]:
            earlier = _mean_by_date(layout.matrix(sample.filled("rate", "previous")))
            shared[0] = np.append(earlier[~np.isnan(earlier)], last)[0]
        shared = shared[np.maximum.accumulate(np.where(blank, 0, np.arange(len(shared))))]
    return np.where(np.isnan(own), shared[:, None], own)


def _mean_by_date(rates: np.ndarray) -> np.ndarray:
    counts = np.isfinite(rates).sum(axis=1)
    return np.nansum(rates, axis=1) / np.where(counts, counts, np.nan)


def last_rate(sample: Sample, rate: float | None) -> float | None:
    if rate is None and not sample.has("rate"):
        return None
    last = sample.keep(sample.moments == sample.moments[-1])
    if rate is None:
        # A rate that stands on only one firm's row of a date holds for all of them.
        given = ~np.isnan(last.numbers("rate"))
        last = last.keep(given) if given.any() else last
    rates = read_rate(last, rate)
    if np.ptp(rates) == 0:
        return float(rates[0])
    sample.warn(
        "rates_differ",
        f"On the last date the firms' rates run from {rates.min():.2%} to {rates.max():.2%}. "
        "Their mean sets every default point; set rate to choose another.",
    )
    return float(rates.mean())
