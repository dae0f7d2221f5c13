"""Standard errors, intervals and flags of the shot-noise fits.

The `joint` fit holds each m = ln M at its Duan estimate, and that estimate's error passes into the
rest. With I the information of the second stage and C the derivative of its score in m, the
estimates move with m at the rate S = I⁻¹C, so their covariance is I⁻¹ + S V S'. There is no cross
term, since an estimate of m alone is uncorrelated with the scores of the other parameters. V is
the covariance of the first stage, where two firms whose returns have the correlation ρ have
estimates with the correlation ρ², over the dates that they share.

I⁻¹ holds a share or a decay on its bound fixed, and so understates the error of all that depends on
it. A `robust` error is the widest of that one, the one from the expected information with nothing
held, and the cosine one of both stages' scores.
"""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from workers.engines.common.arrays import Flags, Matrix
from workers.engines.common.control import Progress
from workers.engines.common.decay import decayed
from workers.engines.common.estimation.estimates import NORMAL_95, Estimates, invert_information
from workers.engines.common.estimation.maximise import Optimum
from workers.engines.common.estimation.robust import cosine_std_errors
from workers.engines.joint_default.estimation.baselines import Fitted, correlations_of
from workers.engines.joint_default.estimation.surface import (
    ANGLE,
    DECAY,
    GROWTH,
    LEVEL,
    PRICING,
    Surface,
)
from workers.engines.joint_default.panel import Grid
from workers.engines.joint_default.sensitivity import scores_and_expected_information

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


@dataclass(frozen=True)
class _Doubt:
    """What widens the errors, over a whole flattened point."""

    covariance: Matrix
    # (date, coordinate)
    influence: Matrix


def one_stage(surface: Surface, optimum: Optimum, robust: bool, progress: Progress) -> Estimates:
    """One firm's estimates, where the pricing volatility was fitted with the rest."""
    covariance, _, identified = _invert(surface, optimum)
    doubt = None
    if robust:
        doubt = _Doubt(covariance, _expected(surface, optimum, progress)[0] @ covariance)
    return _by_firm(surface, optimum, covariance, identified, doubt)[0][0]


def two_stage(
    surface: Surface, optimum: Optimum, duan: Fitted, robust: bool, progress: Progress
) -> tuple[list[Estimates], Matrix]:
    """Each firm's estimates and the correlations of all, where M came from a first stage."""
    size, point = surface.panel.size, surface.point(optimum.values)
    inverse, _, identified = _invert(surface, optimum)
    cross = np.zeros((point.size, size))
    for firm in range(size):
        progress(firm / size)
        step = np.zeros_like(point)
        step[PRICING, firm] = _DIFFERENCE
        change = surface.climb(point + step)[1] - surface.climb(point - step)[1]
        cross[:, firm] = np.nan_to_num(change.ravel()) / (2 * _DIFFERENCE)
    errors = np.array([firm.std_errors[-1] / firm.values[-1] for firm in duan.estimates])
    first = np.outer(errors, errors) * _first_stage_correlation(surface, point)

    def with_first_stage(second: Matrix) -> tuple[Matrix, Matrix]:
        moves = second @ cross
        moves[PRICING * size : (PRICING + 1) * size] = np.eye(size)
        return second + moves @ first @ moves.T, moves

    (covariance, moves), doubt = with_first_stage(inverse), None
    if robust:
        assert duan.influence is not None
        scores, expected = _expected(surface, optimum, progress)
        passed_on = duan.influence[:, :, -1] / duan.industry.volatility @ moves.T
        doubt = _Doubt(with_first_stage(expected)[0], (scores @ inverse + passed_on)[1:])
    return _by_firm(surface, optimum, covariance, identified, doubt)


def _expected(surface: Surface, optimum: Optimum, progress: Progress) -> tuple[Matrix, Matrix]:
    """Over a whole flattened point: the scores, and the inverse of the expected information."""
    point = surface.point(optimum.values)
    moved = np.flatnonzero(surface.point(np.ones(len(optimum.values))))
    own, information = scores_and_expected_information(surface.terms, point, moved, progress)
    scores, inverse = np.zeros((len(own), point.size)), np.zeros((point.size, point.size))
    scores[:, moved] = np.nan_to_num(own)
    inverse[np.ix_(moved, moved)] = invert_information(information)[0]
    return scores, inverse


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
    surface: Surface, optimum: Optimum, covariance: Matrix, pinned: Flags, doubt: _Doubt | None
) -> tuple[list[Estimates], Matrix]:
    size, point = surface.panel.size, surface.point(optimum.values)
    at_bound = surface.point(optimum.estimates.at_bound.astype(float)) > 0
    identified = _identified(surface, point, covariance, pinned.reshape(point.shape), at_bound)
    shown = np.isin(list(_REPORTED.values()), [*surface.free, PRICING])
    names, rows = tuple(compress(_REPORTED, shown)), list(compress(_REPORTED.values(), shown))
    # A firm's quantities depend on its own column alone, so one step serves all firms.
    slopes = np.array(
        [
            _reported(surface, point + step) - _reported(surface, point - step)
            for step in _DIFFERENCE * np.eye(len(point))[:, :, None]
        ]
    )[:, shown] / (2 * _DIFFERENCE)
    jacobian = np.einsum("rqf,fg->fqrg", slopes, np.eye(size)).reshape(-1, point.size)
    whole = jacobian @ covariance @ jacobian.T
    variances, dependence = whole.diagonal(), correlations_of(whole)
    if doubt is not None:
        unheld = ((jacobian @ doubt.covariance) * jacobian).sum(axis=1)
        cosine = cosine_std_errors(doubt.influence @ jacobian.T) ** 2
        variances = np.fmax.reduce([variances, unheld, cosine])
    errors = np.sqrt(np.maximum(variances, 0))
    estimates = []
    for firm, values in enumerate(_reported(surface, point)[shown].T):
        part = slice(firm * len(names), (firm + 1) * len(names))
        bound, known = at_bound[rows, firm], identified[rows, firm]
        own = np.where(bound | ~known, np.nan, errors[part])
        block = np.outer(own, own) * dependence[part, part]
        bare = Estimates(names, values, block, values, values, bound & known, known)
        estimates.append(_with_intervals(bare, surface))
    return estimates, dependence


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
