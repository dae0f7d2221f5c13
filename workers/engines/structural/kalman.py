"""The extended Kalman filter and smoother, (3.8) to (3.11) of Borkar, Ghosh and Rangarajan (2010).

The state is the log cover x, and log equity is seen as y = h(x) + noise × ε. The paper linearises
h at the prediction of x. Its error is then that of a whole step, however small the noise, so here
h is linearised at the updated x, the most likely one (the iterated filter). Without noise that is
the implied x, and the likelihood is Duan's. As h is concave, the mean of x lies above its most
likely value, by −3h′h″P²/(2 noise²) at a variance P. Left out, that would add up to a false drift,
so the mean and the likelihood (Laplace's, row by row) keep their terms in h″.

The first row has a flat prior. A row without equity has no update. Where financing shifts log
equity, the row is seen before the shift, and its law then moves to the covers that price the rest.
"""

import math
from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.density import untouched
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.normal import LOG_ROOT_TWO_PI
from workers.engines.common.merton.pricing import invert, move, price
from workers.engines.structural.process import Process


@dataclass(frozen=True)
class Smoothed:
    """The normal law of the log cover on each of n rows, given the rows so far and given all."""

    filtered_mean: Vector
    filtered_variance: Vector
    mean: Vector
    variance: Vector
    # The covariance of each of the n − 1 pairs of neighbouring rows, given all rows.
    lag_covariance: Vector
    # |h″/h′|: how fast the elasticity changes. 0 on a row without equity.
    curvature: Vector
    # The standardised surprise in each row's equity. NaN on the first, and without equity.
    residuals: Vector
    # ∂x/∂x′: how financing stretches the cover x′ in which the step into a row ends.
    stretch: Vector
    # Each row's term of the log density of log equity.
    terms: Vector
    log_likelihood: float

    @property
    def step_variance(self) -> Vector:
        """The variance of each step, given all rows."""
        stretch = self.stretch[1:]
        ends = self.variance[1:] / stretch**2 + self.variance[:-1]
        return ends - 2 * self.lag_covariance / stretch


@subkernel
def _update(
    log_equity: float,
    carry: float,
    deviation: float,
    barrier: float,
    predicted: float,
    noise_ratio: float,
    guess: float,
) -> tuple[float, float, float]:
    """The x that minimises (y − h(x))² + `noise_ratio` (x − predicted)², with h′ and h″ there."""
    implied, slope, bend = invert(log_equity, carry, deviation, barrier, guess)
    if noise_ratio == 0:
        return implied, slope, bend
    low, high = max(min(implied, predicted), barrier), max(implied, predicted)
    cover = move(implied, (predicted - implied) * noise_ratio / (slope**2 + noise_ratio), barrier)
    for _ in range(100):
        reached, slope, bend = price(cover, carry, deviation, barrier)
        pull = slope * (log_equity - reached) + noise_ratio * (predicted - cover)
        step = pull / (slope**2 - bend * (log_equity - reached) + noise_ratio)
        if abs(step * slope) < 1e-7:
            return cover + step, slope + bend * step, bend
        low, high = (cover, high) if pull > 0 else (low, cover)
        cover = cover + step if low < cover + step < high else (low + high) / 2
    return math.nan, math.nan, math.nan


@kernel
def _filter_and_smooth(
    log_equity: Vector,
    shift: Vector,
    carry: Vector,
    deviation: Vector,
    barrier: float,
    step_mean: Vector,
    step_variance: Vector,
    noise: float,
) -> Matrix:
    rows = len(log_equity)
    out = np.zeros((10, rows))
    filtered, spread, mean, variance = out[0], out[1], out[2], out[3]
    lagged, curvature, residual, stretch, term = out[4], out[5], out[6], out[7], out[8]
    arrival = out[9]
    predicted, uncertainty = math.nan, math.inf
    # The last row with equity, and the variance of the steps since.
    last, elapsed = 0, 0.0
    for t in range(rows):
        if t > 0:
            predicted = filtered[t - 1] + step_mean[t - 1]
            uncertainty = spread[t - 1] + step_variance[t - 1]
            elapsed += step_variance[t - 1]
        filtered[t] = arrival[t] = predicted
        spread[t], residual[t], stretch[t] = uncertainty, math.nan, 1.0
        if math.isnan(log_equity[t]):
            continue
        ratio, terms = noise**2 / uncertainty, (carry[t], deviation[t], barrier)
        mode, slope, bend = _update(log_equity[t] - shift[t], *terms, predicted, ratio, predicted)
        # Precisions, in units of 1/noise²: with h as a straight line, and with its bend.
        straight, miss = slope**2 + ratio, 0.0
        if t > 0:
            update = mode - predicted
            residual[t], miss = update * math.sqrt(straight / uncertainty) / slope, ratio * update
        bent = max(straight - bend * miss / slope, straight / 4)
        spread[t], curvature[t] = noise**2 / bent, abs(bend / slope)
        filtered[t] = arrival[t] = mode - 1.5 * slope * bend * spread[t] / straight
        if t > 0:
            term[t] = -(residual[t] ** 2 + math.log(bent * uncertainty)) / 2 - LOG_ROOT_TWO_PI
        if t > 0 and barrier > -math.inf:
            term[t] += math.log(untouched(filtered[last] - barrier, arrival[t] - barrier, elapsed))
        last, elapsed = t, 0.0
        if shift[t]:
            moved, new_slope, new_bend = invert(price(mode, *terms)[0] + shift[t], *terms, mode)
            stretch[t] = slope / new_slope
            bending = (bend - new_bend * stretch[t] ** 2) / new_slope
            filtered[t] = moved + stretch[t] * (arrival[t] - mode) + bending * spread[t] / 2
            spread[t] *= stretch[t] ** 2
            curvature[t] = max(curvature[t] / stretch[t], abs(new_bend / new_slope))

    mean[-1], variance[-1] = filtered[-1], spread[-1]
    for t in range(rows - 2, -1, -1):
        gain = spread[t] / (spread[t] + step_variance[t])
        reached = arrival[t + 1] + (mean[t + 1] - filtered[t + 1]) / stretch[t + 1]
        mean[t] = filtered[t] + gain * (reached - filtered[t] - step_mean[t])
        variance[t] = gain * step_variance[t] + (gain / stretch[t + 1]) ** 2 * variance[t + 1]
        lagged[t] = gain * variance[t + 1] / stretch[t + 1]
    return out


def smooth(firm: Firm, process: Process) -> Smoothed:
    """One pass forward and one back. The first row must have equity."""
    motion = process.motion(firm)
    terms = firm.log_equity, firm.shift, firm.carry, motion.deviation, firm.barrier
    out = _filter_and_smooth(*terms, motion.mean, motion.variance, process.noise or 0.0)
    laws = out[0], out[1], out[2], out[3], out[4, :-1]
    return Smoothed(*laws, out[5], out[6], out[7], out[8], out[8].sum() + firm.log_jacobian)
