"""A panel, and the sums per interval that are all the likelihood needs of it.

The paper's moments Σx'x and Σx'x̃ cancel when values are large beside their changes. These sums
are of changes, are centred on each date's own means, and keep the squares left by each date's
own regression, so that nothing is ever the small difference of two large numbers.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.kernels import kernel


@dataclass(frozen=True)
class Panel:
    """Values (date, name), with NaN for a blank, and the years from each date to the next."""

    values: Matrix
    steps: Vector


@dataclass(frozen=True)
class Cells:
    """(interval, name): 1 where a name is seen at both ends, its x and its d; all 0 elsewhere."""

    seen: Matrix
    starts: Matrix
    changes: Matrix

    @cached_property
    def counts(self) -> Vector:
        """The intervals of each name."""
        return self.seen.sum(axis=0)


@dataclass(frozen=True)
class Sums:
    """For each interval with a name at both ends: its names' starts x and changes d."""

    panel: Panel
    lag: int
    # The index of the date on which the interval starts.
    rows: np.ndarray
    years: Vector
    counts: Vector
    # Starts are measured from here, the mean of them all.
    centre: float
    mean_start: Vector
    mean_change: Vector
    # Σ(x − x̄)², the slope of d on x across the names, and the squares which that line leaves.
    start_squares: Vector
    slope: Vector
    residual_squares: Vector

    @cached_property
    def cells(self) -> Cells:
        """What was summed, which names with their own parameters need whole."""
        starts = self.panel.values[self.rows]
        changes = self.panel.values[self.rows + self.lag] - starts
        seen = ~np.isnan(changes)
        return Cells(
            seen * 1.0, np.where(seen, starts - self.centre, 0), np.where(seen, changes, 0)
        )

    @cached_property
    def observations(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def widest(self) -> int:
        return int(self.counts.max(initial=0))

    @cached_property
    def is_even(self) -> bool:
        """Whether the intervals are of one length, to rounding."""
        return bool(self.years.max() <= self.years.min() * (1 + 1e-9))


def sum_intervals(panel: Panel, lag: int = 1) -> Sums:
    """Sums over the intervals from each date to the one `lag` later, which overlap if lag > 1."""
    rows, centre, table = _sum_intervals(panel.values, panel.steps, lag)
    return Sums(panel, lag, rows, table[0], table[1], centre, *table[2:])


@kernel
def _sum_intervals(values: Matrix, steps: Vector, lag: int) -> tuple[np.ndarray, float, Matrix]:
    dates, names = values.shape
    rows = np.empty(max(dates - lag, 0), dtype=np.int64)
    table = np.empty((7, len(rows)))
    starts, changes = np.empty(names), np.empty(names)
    origin, shift, total, used = math.nan, 0.0, 0, 0
    for t in range(dates - lag):
        count, x_mean, d_mean = 0, 0.0, 0.0
        for i in range(names):
            change = values[t + lag, i] - values[t, i]
            if not math.isnan(change):
                if math.isnan(origin):
                    origin = values[t, i]
                starts[count], changes[count] = values[t, i] - origin, change
                x_mean += starts[count]
                d_mean += change
                count += 1
        if count == 0:
            continue
        shift, total = shift + x_mean, total + count
        x_mean, d_mean = x_mean / count, d_mean / count
        squares = products = left = years = 0.0
        for i in range(count):
            squares += (starts[i] - x_mean) ** 2
            products += (starts[i] - x_mean) * (changes[i] - d_mean)
        slope = products / squares if squares > 0 else 0.0
        for i in range(count):
            left += (changes[i] - d_mean - slope * (starts[i] - x_mean)) ** 2
        for k in range(lag):
            years += steps[t + k]
        for k, figure in enumerate((years, float(count), x_mean, d_mean, squares, slope, left)):
            table[k, used] = figure
        rows[used] = t
        used += 1
    centre = origin + shift / max(total, 1)
    for j in range(used):
        table[2, j] -= centre - origin
    return rows[:used], centre, table[:, :used]
