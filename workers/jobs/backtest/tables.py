"""A backtest's tables `origins`, `reliability` and `accuracy_profile`."""

from itertools import pairwise

import numpy as np

from workers.engines.common.scoring.defaults import (
    accuracy_profile,
    jeffreys_interval,
    jeffreys_p_value,
)
from workers.engines.common.scoring.laws import count_band, independent_count
from workers.handlers.common.outcome import Columns, with_blanks
from workers.jobs.backtest.records import Records
from workers.jobs.backtest.scores import baseline_chances, baseline_risks

_BUCKETS = (0, 0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1)
_PROFILE_POINTS = 201
# The column of `origins` for each column of the forecasts.
_ORIGIN_COLUMNS = {
    "forecast": "expected",
    "forecast_lower": "lower",
    "forecast_upper": "upper",
    "observed": "observed",
    "baseline": "baseline",
    "baseline_lower": "baseline_lower",
    "baseline_upper": "baseline_upper",
}


def origins_of_counts(records: Records) -> Columns:
    table = records.table()
    labels = {name: table[name] for name in ("origin", "group") if name in table}
    return labels | {column: table[name] for name, column in _ORIGIN_COLUMNS.items()}


def origins_of_values(records: Records) -> Columns:
    """Means over the names: those with an outcome, at an origin that has any."""
    origins, places = records.origins
    seen = np.isfinite(records["observed"])
    used = seen | (np.bincount(places, seen) == 0)[places]
    names = np.bincount(places[used])
    means = {
        column: with_blanks(np.bincount(places[used], records[name][used]) / names)
        for name, column in _ORIGIN_COLUMNS.items()
    }
    return {"origin": origins, **means, "names": names}


def origins_of_probabilities(records: Records, level: float) -> Columns:
    """The count's band, for a model that gives no law of it, is that of independent defaults."""
    origins, places = records.origins
    chances, obligors = records["forecast"], records.obligors
    bounds = places.searchsorted(np.arange(len(origins) + 1))
    laws = (independent_count(chances[a:b], obligors[a:b]) for a, b in pairwise(bounds))
    lower, upper = np.array([count_band(law, level) for law in laws]).T
    return {
        "origin": origins,
        "expected": np.bincount(places, chances * obligors),
        "lower": lower,
        "upper": upper,
        "observed": with_blanks(np.bincount(places, records["observed"])),
        "obligors": np.bincount(places, obligors),
    }


def reliability(records: Records) -> Columns:
    """By grade, safest first, or else by bucket of probability."""
    chances, obligors = records["forecast"], records.obligors
    if "grade" in records.columns:
        labels, places = np.unique(records["grade"].astype(str), return_inverse=True)
    else:
        labels = np.array([f"{100 * a:g}% to {100 * b:g}%" for a, b in pairwise(_BUCKETS)])
        places = np.searchsorted(_BUCKETS[1:-1], chances, "right")
    parts = obligors, records["observed"], chances * obligors, baseline_chances(records) * obligors
    sums = np.array([np.bincount(places, part, len(labels)) for part in parts])
    rows = np.flatnonzero(sums[0])
    rows = rows[np.argsort(sums[2, rows] / sums[0, rows], kind="stable")]
    counts, defaults, expected, baseline = sums[:, rows]
    lower, upper = jeffreys_interval(counts, defaults)
    return {
        "grade": labels[rows],
        "forecast": expected / counts,
        "baseline": baseline / counts,
        "observed": defaults / counts,
        "observed_lower": lower,
        "observed_upper": upper,
        "obligors": counts,
        "defaults": defaults,
        "p_value": jeffreys_p_value(expected / counts, counts, defaults),
    }


def profile(records: Records) -> Columns:
    """The cumulative accuracy profile, beside that of a forecast which knew the outcomes."""
    obligors, defaults = records.obligors, records["observed"]
    shares = np.linspace(0, 1, _PROFILE_POINTS)
    return {
        "share": shares,
        "forecast": accuracy_profile(records["forecast"], obligors, defaults, shares),
        "baseline": accuracy_profile(baseline_risks(records), obligors, defaults, shares),
        "perfect": np.minimum(shares * obligors.sum() / defaults.sum(), 1),
    }
