"""A firm's credit risk, averaged over what is believed of its assets, with 95% intervals.

An interval holds two errors, added in squares: the belief's own spread, and the error of the
estimates. Volatility moves the assets behind a price, and far from linearly, so the second comes
from moving the estimates to the ends of their own intervals, not from the delta method. Assets get
their interval in logs, and the default probability p in its normal score Φ⁻¹(p).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri_exp

from workers.engines.common.arrays import Cube, Integers, Matrix, Vector
from workers.engines.common.estimates import NORMAL_95
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.pricing import log_equities
from workers.engines.structural.belief import Belief, from_normal, from_points
from workers.engines.structural.credit import log_debt_value, log_default_probability
from workers.engines.structural.filtering import filter_posterior
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process

# Past this normal score a probability is 0 or 1 in floating point.
_MAX_SCORE = 40.0


@dataclass(frozen=True)
class State:
    """The log cover on each row, given the rows so far and given all."""

    filtered: Belief
    # None where equity leaves no doubt about the assets.
    smoothed: Belief | None = None
    likelihood_error: float | None = None


@dataclass(frozen=True)
class Banded:
    """Values, with their intervals if anything is known to be uncertain."""

    value: Vector
    lower: Vector | None = None
    upper: Vector | None = None


@dataclass(frozen=True)
class Risk:
    """One value for each row and maturity that was asked for. Values are in the firm's money."""

    asset_value: Banded
    smoothed_asset_value: Banded | None
    distance_to_default: Vector
    default_probability: Banded
    survival_probability: Vector
    risk_neutral_default_probability: Vector
    equity_value: Vector
    debt_value: Vector
    credit_spread: Vector


def infer_state(firm: Firm, process: Process, extended: bool = False) -> State:
    """By inversion where that is exact, and else by the exact filter or the `extended` Kalman."""
    if _is_invertible(firm, process):
        return State(from_points(_covers(firm, process)[0]))
    if extended:
        kalman = smooth(firm, process)
        filtered = from_normal(kalman.filtered_mean, kalman.filtered_variance, firm.barrier)
        return State(filtered, from_normal(kalman.mean, kalman.variance, firm.barrier))
    posterior = filter_posterior(firm, process)
    return State(posterior.filtered, posterior.smoothed, posterior.error)


def assess(
    firm: Firm,
    process: Process,
    state: State,
    rows: Integers,
    maturity: Vector,
    covariance: Matrix | None = None,
) -> Risk:
    """The risk on `rows` if the debt fell due after `maturity`.

    `covariance` is that of `process.values`, with zeros for those that are taken as known.
    """
    terms, belief = replace(firm.take(rows), maturity=maturity), state.filtered.take(rows)
    gain, variance = process.gain(terms.times, maturity)
    gain, deviation, carry = map(belief.by_node, (gain, np.sqrt(variance), terms.carry))
    cover, barrier = belief.covers, firm.barrier
    log_default = log_default_probability(cover, gain, deviation, barrier)
    log_neutral = log_default_probability(cover, carry - deviation**2 / 2, deviation, barrier)
    log_debt = belief.log_average(log_debt_value(cover, carry, deviation, barrier))
    equity = belief.average(np.exp(log_equities(cover, carry, deviation, barrier)[0]))
    discounted = terms.debt * np.exp(-terms.rate * maturity)

    def sensitive(moved: Process) -> Matrix:
        filtered = smoothed = cover
        if state.smoothed or (moved.volatility.values != process.volatility.values).any():
            filtered, smoothed = (covers[rows] for covers in _covers(firm, moved))
        return np.array([filtered, smoothed, _default_score(terms, moved, filtered)])

    errors = (None,) * 3 if covariance is None else _margins(sensitive, process, covariance)
    smoothed = _assets(terms, state.smoothed.take(rows), errors[1]) if state.smoothed else None
    default, survival, neutral = (
        np.minimum(belief.average(chance), 1.0)
        for chance in (np.exp(log_default), -np.expm1(log_default), np.exp(log_neutral))
    )
    return Risk(
        asset_value=_assets(terms, belief, errors[0]),
        smoothed_asset_value=smoothed,
        distance_to_default=belief.average((cover + gain) / deviation),
        default_probability=_probability(terms, process, belief, default, errors[2]),
        survival_probability=survival,
        risk_neutral_default_probability=neutral,
        equity_value=discounted * equity,
        debt_value=discounted * np.exp(log_debt),
        credit_spread=0.0 - log_debt / maturity,
    )


def _is_invertible(firm: Firm, process: Process) -> bool:
    return not process.noise and bool(firm.observed.all())


def _covers(firm: Firm, process: Process) -> tuple[Vector, Vector]:
    """The filtered and the smoothed log cover, cheaply: all that a sensitivity needs."""
    if _is_invertible(firm, process):
        implied, _ = firm.implied(process.deviation(firm.times, firm.maturity))
        return implied, implied
    kalman = smooth(firm, process)
    return kalman.filtered_mean, kalman.mean


def _default_score(terms: Firm, process: Process, cover: Vector) -> Vector:
    gain, variance = process.gain(terms.times, terms.maturity)
    if terms.barrier_ratio == 0:
        return -(cover + gain) / np.sqrt(variance)
    log_default = log_default_probability(cover, gain, np.sqrt(variance), terms.barrier)
    return np.minimum(ndtri_exp(log_default), _MAX_SCORE)


def _margins(function: Callable[[Process], Matrix], process: Process, covariance: Matrix) -> Cube:
    """How far below and above its value each output's interval reaches: [output, 2, row].

    The estimates move to the ends of their intervals along independent directions, the columns of
    Cholesky's factor with volatility first.
    """
    values, parameters = process.values, process.parameters
    logs = np.array([parameter.log for parameter in parameters])
    lowest, highest = np.array([(parameter.lower, parameter.upper) for parameter in parameters]).T
    centre, scale, left = function(process), np.where(logs, values, np.inf), covariance
    below = above = np.zeros_like(centre)
    for k in np.argsort(~logs, kind="stable"):
        if not left[k, k] > 0:
            continue
        direction = left[k] / np.sqrt(left[k, k])
        left = left - np.outer(direction, direction)
        moves = NORMAL_95 * np.array([direction, -direction])
        ends = np.where(logs, values * np.exp(moves / scale), values + moves).clip(lowest, highest)
        one, other = (function(process.with_values(end)) - centre for end in ends)
        below = np.hypot(below, np.minimum(np.minimum(one, other), 0))
        above = np.hypot(above, np.maximum(np.maximum(one, other), 0))
    return np.stack([below, above], axis=1)


def _assets(terms: Firm, belief: Belief, margin: Matrix | None) -> Banded:
    value = terms.debt * belief.average(np.exp(belief.covers))
    if belief.is_exact and margin is None:
        return Banded(value)
    lower, upper = _widen(belief.lower, belief.upper, margin)
    lower = np.maximum(lower, terms.barrier)
    return Banded(value, terms.debt * np.exp(lower), terms.debt * np.exp(upper))


def _probability(
    terms: Firm, process: Process, belief: Belief, value: Vector, margin: Matrix | None
) -> Banded:
    if belief.is_exact and margin is None:
        return Banded(value)
    lowest = _default_score(terms, process, belief.upper)
    highest = lowest if belief.is_exact else _default_score(terms, process, belief.lower)
    lower, upper = map(ndtr, _widen(lowest, highest, margin))
    # A tiny mean probability can come wholly from assets outside their own 95% interval.
    return Banded(value, np.minimum(lower, value), np.maximum(upper, value))


def _widen(lower: Vector, upper: Vector, margin: Matrix | None) -> tuple[Vector, Vector]:
    if margin is None:
        return lower, upper
    middle, half = (lower + upper) / 2, np.hypot((upper - lower) / 2, margin)
    return middle - half[0], middle + half[1]
