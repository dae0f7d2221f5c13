"""From real-world survival probabilities to index spreads, and back (section 4.1 of the paper).

Between one quoted maturity and the next, the hazard is constant, and the market's is β times the
real one. With the premium paid continuously and a flat rate r, the par spread is

    S(T) = (1 − φ) ∫ h(t) w(t) dt / ∫ w(t) dt,    w(t) = exp(−∫ (h + r)),

over 0 to T, for the market's hazard h. At the first maturity that is the credit triangle (4.1.7),
S = −(1 − φ) β ln(survival) / T.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import exprel

from workers.engines.cds_index.economy import Economy
from workers.engines.common.arrays import Cube, Matrix, Vector
from workers.engines.common.kernels import kernel, subkernel

# No quoted curve needs a market hazard beyond this, per year.
_MAX_HAZARD = 1e3
_BISECTIONS = 70


@dataclass(frozen=True)
class Index:
    """The index and how it is quoted. The spread at `maturities[anchor]` is repriced exactly."""

    size: int
    recovery: float
    # Increasing, in years, each with the β of the interval that it ends.
    maturities: Vector
    risk_premiums: Vector
    anchor: int = 0
    rate: float = 0.0

    @cached_property
    def segments(self) -> Matrix:
        """[maturity]: the interval's length, its β, the rate, and the loss given default."""
        lengths = np.diff(self.maturities, prepend=0.0)
        terms = np.broadcast_arrays(lengths, self.risk_premiums, self.rate, 1 - self.recovery)
        return np.column_stack(terms)

    @property
    def triangle(self) -> float:
        """k, for which survival to the first maturity is exp(−k × spread)."""
        return float(self.maturities[0] / ((1 - self.recovery) * self.risk_premiums[0]))

    def spreads(self, survival: Matrix) -> Matrix:
        """[row, maturity]: the par spreads of each row's survival probabilities."""
        return par_spreads(survival, self.segments)[0]

    def regime_spreads(self, economy: Economy) -> Matrix:
        """[regime, maturity]: the spreads of a market that is sure of the regime."""
        return self.spreads(economy.survival(self.maturities).T)

    def spread_curve(self, economy: Economy, belief: Vector, horizons: Vector) -> Vector:
        """The spread at any horizons. Each ends a curve through the maturities before it."""
        curve = np.empty(len(horizons))
        for position, horizon in enumerate(horizons):
            before = int(np.searchsorted(self.maturities, horizon))
            maturities = np.append(self.maturities[:before], horizon)
            premiums = np.append(self.risk_premiums, self.risk_premiums[-1])[: before + 1]
            index = replace(self, maturities=maturities, risk_premiums=premiums)
            curve[position] = index.spreads((economy.survival(maturities) @ belief)[None])[0, -1]
        return curve

    def risk_premium_to_reach(self, economy: Economy, regime: int, spread: float) -> float:
        """(4.2.13): the anchor's β at which `regime` has this spread; every β moves with it."""
        index = self
        for _ in range(50):
            ratio = spread / index.regime_spreads(economy)[regime, self.anchor]
            index = replace(index, risk_premiums=index.risk_premiums * ratio)
            if not abs(ratio - 1) > 1e-12:
                break
        return float(index.risk_premiums[self.anchor])

    def bootstrap(self, spreads: Matrix) -> Matrix:
        """[row, maturity]: the real-world survival that reprices each row of spreads.

        The market's hazard is constant across a blank (NaN) quote, whose survival is NaN too, as
        is that of a quote which no positive hazard reprices.
        """
        lengths = self.segments[:, 0]
        hazards = np.full(spreads.shape, np.nan)
        repriced = np.zeros(spreads.shape, dtype=bool)
        for last, target in enumerate(spreads.T / (1 - self.recovery)):
            known = hazards[:, : last + 1]
            low, high = np.zeros(len(spreads)), np.full(len(spreads), _MAX_HAZARD)
            for _ in range(_BISECTIONS):
                middle = (low + high) / 2
                trial = np.where(np.isnan(known), middle[:, None], known)
                decay = (trial + self.rate) * lengths[: last + 1]
                weights = (
                    np.exp(decay - decay.cumsum(axis=1)) * exprel(-decay) * lengths[: last + 1]
                )
                short = ((trial - target[:, None]) * weights).sum(axis=1) < 0
                low, high = np.where(short, middle, low), np.where(short, high, middle)
            repriced[:, last] = (low > 0) & (high < _MAX_HAZARD)
            known[repriced[:, last]] = trial[repriced[:, last]]
        survival = np.exp(-np.cumsum(hazards * lengths / self.risk_premiums, axis=1))
        return np.where(repriced, survival, np.nan)


@subkernel
def par_spread(
    survival: Vector, segments: Matrix, last: int, slopes: Vector, work: Matrix
) -> float:
    """The spread at maturity `last`. Writes its slope in each survival probability up to there.

    `work` is scratch space of shape (3, maturities).
    """
    log_before, discount, annuity, protection = 0.0, 1.0, 0.0, 0.0
    for j in range(last + 1):
        length, log_survival = segments[j, 0], math.log(survival[j])
        hazard = segments[j, 1] * (log_before - log_survival) / length
        decay = (hazard + segments[j, 2]) * length
        lost = -math.expm1(-decay)
        if abs(decay) > 1e-4:
            share = lost / decay
            share_slope = (1 - lost - share) / decay
        else:
            share, share_slope = 1 - decay / 2 + decay * decay / 6, decay / 3 - 0.5
        work[0, j], work[1, j] = hazard, discount * length * share
        work[2, j] = discount * length * share_slope
        annuity += work[1, j]
        protection += work[1, j] * hazard
        log_before, discount = log_survival, discount * (1 - lost)

    mean_hazard, later, following = protection / annuity, 0.0, 0.0
    for j in range(last, -1, -1):
        excess = work[0, j] - mean_hazard
        by_hazard = segments[j, 1] * (work[1, j] / segments[j, 0] + excess * work[2, j] - later)
        slopes[j] = segments[j, 3] * (following - by_hazard) / (annuity * survival[j])
        later, following = later + excess * work[1, j], by_hazard
    return segments[0, 3] * mean_hazard


@kernel
def par_spreads(survival: Matrix, segments: Matrix) -> tuple[Matrix, Cube]:
    """The spreads [row, maturity], and their slopes [row, maturity, survival probability]."""
    rows, count = survival.shape
    spreads, slopes = np.empty((rows, count)), np.zeros((rows, count, count))
    curve, slope, work = np.empty(count), np.empty(count), np.empty((3, count))
    for row in range(rows):
        for last in range(count):
            curve[last] = survival[row, last]
            spreads[row, last] = par_spread(curve, segments, last, slope, work)
            for j in range(last + 1):
                slopes[row, last, j] = slope[j]
    return spreads, slopes
