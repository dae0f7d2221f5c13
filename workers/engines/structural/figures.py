"""A firm's figures, averaged over what is believed of its assets, with 95% intervals.

An interval holds two errors, added in squares: the belief's own spread, and the error of the
estimates. Volatility moves the assets behind a price, and far from linearly, so the second comes
from scenarios at the ends of the estimates' own intervals, not from the delta method. Assets get
their interval in logs, and a default probability p in its normal score Φ⁻¹(p).
"""

import math

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.normal import log_normal_cdf
from workers.engines.common.merton.pricing import price
from workers.engines.structural.credit import (
    default_score,
    log_debt_value,
    log_default_probability,
)

BANDED = (
    "asset_value",
    "driftless_distance_to_default",
    "driftless_default_probability",
    "default_probability",
)
# The rows of what `compute_figures` gives. Each of BANDED has its interval's ends after it.
FIGURES = (
    *(name + end for name in BANDED for end in ("", "_lower", "_upper")),
    "distance_to_default",
    "survival_probability",
    "risk_neutral_default_probability",
    "equity_value",
    "equity_std",
    "debt_value",
    "credit_spread",
)
_COUNT = len(FIGURES)


@subkernel
def _on_scale(figure: int, cover: float, gain: float, deviation: float, barrier: float) -> float:
    """One of BANDED, on the scale of its interval."""
    if figure < 2:
        return cover / deviation if figure else cover
    return default_score(cover, gain if figure == 3 else 0.0, deviation, barrier)


@subkernel
def _interval(
    figure: int,
    lower: float,
    upper: float,
    covers: Vector,
    gain: Vector,
    deviation: Vector,
    barrier: float,
) -> tuple[float, float]:
    """Between two log covers, and widened by each pair of scenarios, on the figure's scale."""
    one = _on_scale(figure, lower, gain[0], deviation[0], barrier)
    other = _on_scale(figure, upper, gain[0], deviation[0], barrier)
    centre = _on_scale(figure, covers[0], gain[0], deviation[0], barrier)
    below = above = (other - one) ** 2 / 4
    for k in range(1, len(covers), 2):
        up = _on_scale(figure, covers[k], gain[k], deviation[k], barrier) - centre
        down = _on_scale(figure, covers[k + 1], gain[k + 1], deviation[k + 1], barrier) - centre
        below, above = below + min(up, down, 0.0) ** 2, above + max(up, down, 0.0) ** 2
    return (one + other) / 2 - math.sqrt(below), (one + other) / 2 + math.sqrt(above)


@kernel
def compute_figures(
    starts: Integers,
    nodes: Vector,
    weights: Vector,
    lower: Vector,
    upper: Vector,
    covers: Matrix,
    gain: Matrix,
    deviation: Matrix,
    debt: Vector,
    rate: Vector,
    maturity: Vector,
    payout: float,
    barrier: float,
) -> Matrix:
    """[figure, row], from a `Belief` and from three matrices [row, scenario].

    These hold the log cover, and the mean and the standard deviation of its gain until maturity.
    The first scenario is the estimate, and the others come in pairs.
    """
    out = np.empty((_COUNT, len(debt)))
    for t in range(len(debt)):
        mean, spread, carry = gain[t, 0], deviation[t, 0], (rate[t] - payout) * maturity[t]
        assets = cover = driftless = default = survival = neutral = 0.0
        equity = square = shortfall = 0.0
        log_debt = -math.inf
        for k in range(starts[t], starts[t + 1]):
            node, weight = nodes[k], weights[k]
            assets, cover = assets + weight * math.exp(node), cover + weight * node
            driftless += weight * math.exp(log_default_probability(node, 0.0, spread, barrier))
            log_default = log_default_probability(node, mean, spread, barrier)
            default += weight * math.exp(log_default)
            survival -= weight * math.expm1(log_default)
            log_neutral = log_default_probability(node, carry - spread**2 / 2, spread, barrier)
            neutral += weight * math.exp(log_neutral)
            call = math.exp(price(node, carry, spread, barrier)[0])
            equity, square = equity + weight * call, square + weight * call * call
            owed = log_debt_value(node, carry, spread, barrier)
            log_debt = np.logaddexp(log_debt, math.log(weight) + owed)
            shortfall += weight * math.expm1(owed)
        # Nearly safe debt keeps the digits of its spread in the shortfall alone.
        log_debt = math.log1p(shortfall) if abs(log_debt) < 0.1 else log_debt

        values = debt[t] * assets, cover / spread, min(driftless, 1.0), min(default, 1.0)
        for figure in range(len(values)):
            value, terms = values[figure], (covers[t], gain[t], deviation[t], barrier)
            low, high = _interval(figure, lower[t], upper[t], *terms)
            if figure == 0:
                low, high = debt[t] * math.exp(max(low, barrier)), debt[t] * math.exp(high)
            elif figure > 1:
                # A tiny mean probability can come wholly from assets outside their own interval.
                low = min(math.exp(log_normal_cdf(low)), value)
                high = max(math.exp(log_normal_cdf(high)), value)
            out[3 * figure, t], out[3 * figure + 1, t], out[3 * figure + 2, t] = value, low, high
        discounted = debt[t] * math.exp(-rate[t] * maturity[t])
        others = (
            (cover + mean) / spread,
            min(survival, 1.0),
            min(neutral, 1.0),
            discounted * equity,
            math.sqrt(math.log(square / equity**2)) if square > equity**2 > 0 else 0.0,
            discounted * math.exp(log_debt),
            0.0 - log_debt / maturity[t],
        )
        for figure in range(len(others)):
            out[3 * len(values) + figure, t] = others[figure]
    return out
