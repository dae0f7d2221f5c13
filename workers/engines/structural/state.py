"""What a firm's equity says of its assets, at given parameters."""

from dataclasses import dataclass

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.merton.density import log_density
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.profile import density_at
from workers.engines.structural.belief import Belief, from_normal, from_points
from workers.engines.structural.filtering import filter_posterior
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process


@dataclass(frozen=True)
class State:
    """The log cover on each row, given the rows so far and given all."""

    filtered: Belief
    # The standardised surprise in each row's equity. NaN on the first, and without equity.
    residuals: Vector
    # None where equity leaves no doubt about the assets.
    smoothed: Belief | None = None
    likelihood_error: float | None = None


def infer_state(firm: Firm, process: Process, extended: bool = False) -> State:
    """By inversion where that is exact, and else by the exact filter or the `extended` Kalman."""
    if not process.noise and firm.is_complete:
        if not process.varies:
            _, covers, residuals = density_at(firm.alone.rows, firm.barrier, *process.levels)
            return State(from_points(covers), residuals)
        motion, residuals = process.motion(firm), np.full(len(firm.times), np.nan)
        implied = firm.implied_steps(motion.deviation)
        _, surprises, _ = log_density(*implied, motion.mean, motion.variance, firm.barrier)
        residuals[1:] = surprises / np.sqrt(motion.variance)
        return State(from_points(implied[0]), residuals)
    kalman = smooth(firm, process)
    if extended:
        filtered = from_normal(kalman.filtered_mean, kalman.filtered_variance, firm.barrier)
        smoothed = from_normal(kalman.mean, kalman.variance, firm.barrier)
        return State(filtered, kalman.residuals, smoothed)
    posterior = filter_posterior(firm, process)
    return State(posterior.filtered, kalman.residuals, posterior.smoothed, posterior.error)
