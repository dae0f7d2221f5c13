"""95% intervals of scores, by a bootstrap over units: names, or origins in blocks."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

import numpy as np
from scipy.special import ndtr, stdtrit

# From weights [sample, unit] to [sample].
Statistic = Callable[[np.ndarray], np.ndarray]

SAMPLES = 2_000
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Score:
    """A model's score, its baseline's, and the first less the second, each with its interval."""

    value: float
    lower: float
    upper: float
    baseline: float
    baseline_lower: float
    baseline_upper: float
    difference: float
    difference_lower: float
    difference_upper: float


def mean(sums: np.ndarray, sizes: np.ndarray, units: np.ndarray) -> Statistic:
    """Σ sums / Σ sizes, both [row], where `units` [row] gives each row's unit."""
    above, below = np.bincount(units, sums), np.bincount(units, sizes)
    return lambda weights: (weights @ above) / (weights @ below)


def compare(
    pairs: Mapping[str, tuple[Statistic, Statistic]],
    units: int,
    block: int,
    random: np.random.Generator,
) -> dict[str, Score]:
    """Each pair's `Score`. Both sides see the same samples, which are runs of `block` units.

    The percentiles are widened for a small number n of blocks as Student's interval is, to
    Φ(−√(n / (n − 1)) t_{n−1}) (Hesterberg 2015). With under two blocks there is no interval.
    """
    blocks = units / block
    drawn: dict[str, list[np.ndarray]] = {name: [] for name in pairs}
    with np.errstate(all="ignore"):
        for weights in chain([np.ones((1, units))], _weights(units, block, random)):
            for name, pair in pairs.items():
                drawn[name].append(np.array([statistic(weights) for statistic in pair]))
    scores = {}
    for name, parts in drawn.items():
        model, baseline = np.hstack(parts)
        sides = (_with_interval(side, blocks) for side in (model, baseline, model - baseline))
        scores[name] = Score(*(number for side in sides for number in side))
    return scores


def _with_interval(values: np.ndarray, blocks: float) -> tuple[float, float, float]:
    """The first value is the whole sample's. One with no default has no AUC, and is skipped."""
    samples = values[1:][np.isfinite(values[1:])]
    if not samples.size:
        return float(values[0]), np.nan, np.nan
    tail = ndtr(np.sqrt(blocks / (blocks - 1)) * stdtrit(blocks - 1, 0.025))
    lower, upper = np.quantile(samples, [tail, 1 - tail]).tolist()
    return float(values[0]), lower, upper


def _weights(units: int, block: int, random: np.random.Generator) -> Iterator[np.ndarray]:
    """[sample, unit]: how often each unit is drawn, in runs that wrap round."""
    if units < 2 * block:
        return
    at_once = max(min(_CELLS_AT_ONCE // units, SAMPLES // 8), 1)
    for _ in range(SAMPLES // at_once):
        starts = random.integers(units, size=(at_once, -(-units // block), 1))
        drawn = (starts + np.arange(block)).reshape(at_once, -1)[:, :units] % units
        cells = drawn + units * np.arange(at_once)[:, None]
        yield np.bincount(cells.ravel(), minlength=at_once * units).reshape(at_once, -1) * 1.0
