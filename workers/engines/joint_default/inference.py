"""Standard errors, intervals and flags of the shot-noise fits.

The `joint` fit holds each m = ln M at its Duan estimate, and that estimate's error passes into the
rest. With I the information of the second stage and C the derivative of its score in m, the
estimates move with m at the rate S = I⁻¹C, so their covariance is I⁻¹ + S V S'. There is no cross
term, since an estimate of m alone is uncorrelated with the scores of the other parameters. V is
the covariance of the first stage, where two firms whose returns have the correlation ρ have
estimates with the correlation ρ², over the dates that they share.
"""

from dataclasses import replace

import numpy as np

from workers.engines.common.arrays import Flags, Matrix, Vector
from workers.engines.common.control import Progress
from workers.engines.common.decay import decayed
from workers.engines.common.estimates import NORMAL_95, Estimates, invert_information
from workers.engines.common.maximise import Optimum
from workers.engines.joint_default.panel import Grid
from workers.engines.joint_default.surface import ANGLE, DECAY, GROWTH, LEVEL, PRICING, Surface

_DIFFERENCE = 1e-5
# Each reported quantity, and the row of the search whose flags it takes.
_REPORTED = {
    "drift": GROWTH,
    "volatility": ANGLE,
    "shock_variance": ANGLE,
    "shock_decay": DECAY,
    "shock_share": ANGLE,
    "pricing_volatility": PRICING,
    "initial_shock_level": LEVEL,
}


def one_stage(surface: Surface, optimum: Optimum) -> list[Estimates]:
    """Each firm's estimates, where the pricing volatility was fitted with the rest."""
    covariance, _, identified = _invert(surface, optimum)
    return _by_firm(surface, optimum, covariance, identified)


def two_stage(
    surface: Surface, optimum: Optimum, first_errors: Vector, progress: Progress
) -> list[Estimates]:
    """Each firm's estimates, where ln M came from a first stage with these standard errors."""
    size, point = surface.panel.size, surface.point(optimum.values)
    covariance, free, identified = _invert(surface, optimum)
    cross = np.zeros((point.size, size))
    for firm in range(size):
        progress(firm / size)
        step = np.zeros_like(point)
        step[PRICING, firm] = _DIFFERENCE
        change = surface.climb(point + step)[1] - surface.climb(point - step)[1]
        cross[free, firm] = change.ravel()[free] / (2 * _DIFFERENCE)
    moves = covariance @ cross
    moves[PRICING * size : (PRICING + 1) * size] = np.eye(size)
    first = np.outer(first_errors, first_errors) * _first_stage_correlation(surface, point)
    return _by_firm(surface, optimum, covariance + moves @ first @ moves.T, identified)


def _first_stage_correlation(surface: Surface, point: Matrix) -> Matrix:
    industry, step = surface.industry(point), surface.panel.usual_step
    decay, scale = industry.shock_decay, np.sqrt(industry.shock_variance)
    returns = np.outer(scale, scale) * decayed(decay[:, None] + decay, step)
    returns += industry.own_covariance * step
    counted = surface.panel.counted.astype(float)
    moments = returns**2 * (counted.T @ counted)
    return moments / np.sqrt(np.outer(moments.diagonal(), moments.diagonal()))


def _invert(surface: Surface, optimum: Optimum) -> tuple[Matrix, Flags, Flags]:
    """Over a whole flattened point: the covariance, what is off its bounds, and what is pinned."""
    inside = ~optimum.estimates.at_bound
    free = surface.point(inside.astype(float)).ravel() > 0
    covariance, identified = np.zeros((len(free), len(free))), np.ones(len(free), dtype=bool)
    information = optimum.information[np.ix_(inside, inside)]
    covariance[np.ix_(free, free)], identified[free] = invert_information(information)
    return covariance, free, identified


def _reported(surface: Surface, point: Matrix) -> Matrix:
    industry = surface.industry(point)
    return np.array(
        [
            industry.drift,
            industry.volatility,
            industry.shock_variance,
            industry.shock_decay,
            np.sin(point[ANGLE]) ** 2,
            industry.pricing_volatility,
            point[LEVEL] if industry.initial_levels is None else industry.initial_levels,
        ]
    )


def _by_firm(
    surface: Surface, optimum: Optimum, covariance: Matrix, pinned: Flags
) -> list[Estimates]:
    size, point = surface.panel.size, surface.point(optimum.values)
    at_bound = surface.point(optimum.estimates.at_bound.astype(float)) > 0
    identified = _identified(surface, point, covariance, pinned.reshape(point.shape), at_bound)
    count = len(_REPORTED) - (LEVEL not in surface.free)
    names, rows = tuple(_REPORTED)[:count], list(_REPORTED.values())[:count]
    # A firm's quantities depend on its own column alone, so one step serves all firms.
    slopes = np.array(
        [
            _reported(surface, point + step) - _reported(surface, point - step)
            for step in _DIFFERENCE * np.eye(len(point))[:, :, None]
        ]
    )[:, :count] / (2 * _DIFFERENCE)
    estimates = []
    for firm, values in enumerate(_reported(surface, point)[:count].T):
        own = slopes[:, :, firm].T @ covariance[firm::size, firm::size] @ slopes[:, :, firm]
        bound, known = at_bound[rows, firm], identified[rows, firm]
        flagged = bound | ~known
        own = np.where(flagged[:, None] | flagged, np.nan, own)
        bare = Estimates(names, values, own, values, values, bound & known, known)
        estimates.append(_with_intervals(bare, surface))
    return estimates


def _identified(
    surface: Surface, point: Matrix, covariance: Matrix, pinned: Grid, at_bound: Grid
) -> Grid:
    """Also denies a value whose 95% interval would be wider than its whole range, twice over."""
    errors = np.sqrt(np.maximum(covariance.diagonal(), 0)).reshape(point.shape)
    ranges = np.full((len(point), 1), np.inf)
    ranges[ANGLE], ranges[DECAY] = np.pi / 2, surface.max_decay * surface.root_step
    identified = pinned & (NORMAL_95 * errors < ranges)
    # A shock that is not there has no decay, and of one that barely is, only √η Z₀ is known.
    identified[DECAY] &= point[ANGLE] > 0
    identified[LEVEL] &= identified[ANGLE] & ~(at_bound[ANGLE] & (point[ANGLE] < np.pi / 4))
    return identified


def _with_intervals(estimates: Estimates, surface: Surface) -> Estimates:
    """Each interval is symmetric on a scale where the standard error hardly moves with the value:
    logs for M, roots for η and δ, and the arcsine for the share."""
    margins = NORMAL_95 * estimates.std_errors * np.array([[-1.0], [1.0]])
    ends = estimates.values + margins
    with np.errstate(all="ignore"):
        for k, (name, value) in enumerate(zip(estimates.names, estimates.values, strict=True)):
            margin, root = margins[:, k], np.sqrt(value)
            if name == "pricing_volatility":
                ends[:, k] = value * np.exp(margin / value)
            elif name == "volatility":
                ends[:, k] = np.maximum(ends[:, k], 0)
            elif name == "shock_share":
                angle = np.arcsin(root) + margin / (2 * root * np.sqrt(1 - value))
                ends[:, k] = np.sin(np.clip(angle, 0, np.pi / 2)) ** 2
            elif name in ("shock_variance", "shock_decay"):
                ceiling = surface.max_decay if name == "shock_decay" else np.inf
                ends[:, k] = np.minimum(np.maximum(root + margin / (2 * root), 0) ** 2, ceiling)
    return replace(estimates, lower=ends[0], upper=ends[1])
