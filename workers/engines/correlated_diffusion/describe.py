"""What a panel looks like: the statistics of Table 5, and the common factor of (21) and (25)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.decay import decayed
from workers.engines.common.kernels import kernel
from workers.engines.correlated_diffusion.likelihood import mean_residuals
from workers.engines.correlated_diffusion.panel import Panel, Sums
from workers.engines.correlated_diffusion.process import Process
from workers.engines.correlated_diffusion.unequal import Shocks


@dataclass(frozen=True)
class Changes:
    """All names' changes from one date to the next, pooled, about their own average drift."""

    drift: float
    volatility: float
    # Between a name's change and its next one. NaN if no name has two in a row.
    autocorrelation: float
    excess_kurtosis: float


@dataclass(frozen=True)
class CommonFactor:
    """For each interval of the sums. What needs a factor is NaN unless ρ > 0."""

    # The names' mean residual, and how far their own shocks put it from the common one.
    change: Vector
    change_std_error: Vector
    # The change of the standard Brownian motion z₀.
    brownian_change: Vector
    # The mean residual over its standard deviation: standard normal if the model holds.
    residual: Vector

    @property
    def varies(self) -> bool:
        """Whether the residuals are enough, and far enough apart, to have statistics."""
        return len(self._known) > 2 and bool(np.ptp(self._known) > 1e-50)

    @property
    def autocorrelation(self) -> float:
        if not self.varies:
            return math.nan
        centred = self._known - self._known.mean()
        return float(centred[1:] @ centred[:-1] / (centred @ centred))

    @cached_property
    def _known(self) -> Vector:
        return self.residual[np.isfinite(self.residual)]


def describe_changes(panel: Panel, sums: Sums, process: Process | None = None) -> Changes:
    """The changes of the panel, whose `sums` have lag 1, less what `process` expects of them."""
    process = process or Process(volatility=1.0, correlation=0.0)
    average = float(sums.counts @ mean_residuals(sums, process) / (sums.counts @ sums.years))
    reach = decayed(process.reversion_speed, panel.steps)
    offset = process.drift * reach + average * panel.steps
    pull = process.reversion_speed * reach
    weights = np.ones(panel.values.shape[1]) / process.scales
    moments = _moments(panel.values, offset, pull, process.level, panel.steps, weights)
    return Changes(average, *moments)


def common_factor(sums: Sums, process: Process) -> CommonFactor:
    """The common factor's moves, from `sums` with lag 1."""
    if process.structure != "common":
        return _weighted_factor(sums, process)
    rho, change = process.correlation, mean_residuals(sums, process)
    deviation = process.deviation(sums.years)
    variance = (1 + (sums.counts - 1) * rho) / sums.counts
    residual = change / (deviation * np.sqrt(np.where(variance > 1e-14, variance, np.nan)))
    loading, own = (math.sqrt(rho), math.sqrt(1 - rho)) if rho > 0 else (math.nan, math.nan)
    return CommonFactor(
        change=change,
        change_std_error=own * deviation / np.sqrt(sums.counts),
        brownian_change=change * np.sqrt(sums.years) / (loading * deviation),
        residual=residual,
    )


def _weighted_factor(sums: Sums, process: Process) -> CommonFactor:
    """By weighted least squares on the names' loadings, and in the units of an average name."""
    shocks = Shocks(sums, process)
    information = np.where(shocks.precision > 1, shocks.precision - 1, np.nan)
    shock = shocks.common * shocks.precision / information
    unit = process.deviation(sums.years) * math.sqrt(process.correlation)
    return CommonFactor(
        change=np.nan_to_num(shock * unit),
        change_std_error=unit / np.sqrt(information),
        brownian_change=shock * np.sqrt(sums.years),
        residual=shock / np.sqrt(1 + 1 / information),
    )


@kernel
def _moments(
    values: Matrix, offset: Vector, pull: Vector, level: float, steps: Vector, weights: Vector
) -> tuple[float, float, float]:
    previous = np.full(values.shape[1], np.nan)
    count = squares = fourths = products = earlier = later = 0.0
    for t in range(len(steps)):
        scale = 1 / math.sqrt(steps[t])
        for i in range(values.shape[1]):
            expected = offset[t] + pull[t] * (level - values[t, i])
            y = (values[t + 1, i] - values[t, i] - expected) * scale * weights[i]
            if not math.isnan(y):
                count, squares, fourths = count + 1, squares + y * y, fourths + y * y * y * y
                if not math.isnan(previous[i]):
                    products += y * previous[i]
                    earlier, later = earlier + previous[i] ** 2, later + y * y
            previous[i] = y
    variance = squares / count
    autocorrelation = products / math.sqrt(earlier * later)
    return math.sqrt(variance), autocorrelation, fourths / count / variance**2 - 3
