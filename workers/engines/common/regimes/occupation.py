"""The law of Λ = ∫ λ(regime) dt up to a horizon. Given Λ, events and defaults are independent.

Λ has an atom for each regime that is never left, and a density between one rate and the next.
With the chain uniformised at the pace ν, Sericola (2000) gives, for x in [0, 1),

    P(Λ/T > r + x(r′ − r)) = Σₙ Poisson(n; νT) Σₖ C(n, k) xᵏ(1 − x)ⁿ⁻ᵏ b(n, k),

where r and r′ are neighbouring rates, and each b is a weighted mean of earlier ones.
"""

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.control import EngineError
from workers.engines.common.kernels import kernel

# In multiplications: about a second.
_MAX_WORK = 1e9
_MAX_SWITCHES = 3_000
_MAX_PANELS = 200
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


def integral_law(
    switching: Matrix, rates: Vector, belief: Vector, horizon: float, size: float = 1.0
) -> tuple[Vector, Vector]:
    """Values of Λ and their weights, close enough to integrate a count whose mean is `size` × Λ."""
    levels, places = np.unique(rates, return_inverse=True)
    pace = -switching.diagonal().min()
    if len(levels) == 1 or not pace > 0:
        return levels * horizon, np.bincount(places, belief).astype(float)
    mean = pace * horizon
    jumps = np.arange(int(min(mean + 9 * mean**0.5, 2 * _MAX_SWITCHES)) + 15)
    if mean > _MAX_SWITCHES or len(jumps) ** 2 / 2 * len(rates) ** 3 > _MAX_WORK:
        raise _too_many_switches(mean, horizon)
    chances = np.exp(xlogy(jumps, mean) - mean - gammaln(jumps + 1))
    moves = np.eye(len(rates)) + switching / pace
    exceedance = _exceedance(moves, levels, places, belief, chances)
    # What the exceedance drops by from one stretch to the next is the atom between them.
    values = [levels * horizon]
    weights = [np.append(1.0, exceedance[:, -1]) - np.append(exceedance[:, 0], 0.0)]
    for low, high, coefficients in zip(values[0], values[0][1:], exceedance, strict=False):
        shares, widths = _panels(low * size, high * size, mean)
        values.append(low + shares * (high - low))
        weights.append(widths * _density(coefficients, shares))
    masses = np.maximum(np.concatenate(weights), 0.0)
    return np.concatenate(values), masses / masses.sum()


def sample_occupation(
    switching: Matrix, belief: Vector, horizon: float, scenarios: int, random: np.random.Generator
) -> Matrix:
    """[scenario, regime]: the years spent in each regime up to the horizon."""
    if -switching.diagonal().min() * horizon * scenarios > _MAX_WORK / 10:
        raise _too_many_switches(-switching.diagonal().min() * horizon, horizon)
    onward = np.cumsum(np.maximum(switching, 0.0), axis=1)
    years, left = np.zeros((scenarios, len(belief))), np.full(scenarios, float(horizon))
    running, regimes = np.arange(scenarios), random.choice(len(belief), scenarios, p=belief)
    while running.size:
        with np.errstate(divide="ignore"):
            stays = random.standard_exponential(running.size) / onward[regimes, -1]
        years[running, regimes] += np.minimum(stays, left)
        moving = stays < left
        running, left, rates = running[moving], (left - stays)[moving], onward[regimes[moving]]
        regimes = (rates < (1 - random.random((running.size, 1))) * rates[:, -1:]).sum(axis=1)
    return years


def _too_many_switches(switches: float, horizon: float) -> EngineError:
    return EngineError(
        "too_large",
        f"The regime could switch {switches:,.0f} times within {horizon:g} years, which is too "
        "often for the law of the count. Shorten the horizon.",
    )


def _panels(low: float, high: float, jumps: float) -> tuple[Vector, Vector]:
    """Gauss's rule on [0, 1], in panels of about two standard deviations of a count or of Λ."""
    by_density = np.sin(np.linspace(0, np.pi / 2, int(2 * jumps**0.5) + 3)) ** 2
    steps = np.linspace(0, 1, min(int(high**0.5 - low**0.5), _MAX_PANELS) + 2)[1:-1]
    by_count = steps * (2 * low**0.5 + steps * (high**0.5 - low**0.5)) / (high**0.5 + low**0.5)
    edges = np.union1d(by_density, by_count)
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()


def _density(coefficients: Vector, shares: Vector) -> Vector:
    """Minus the slope of the Bernstein polynomial with these coefficients."""
    n = len(coefficients) - 1
    k, x = np.arange(n), shares[:, None]
    logs = gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k)
    return np.exp(logs + k * xlogy(1, x) + (n - 1 - k) * xlog1py(1, -x)) @ -np.diff(coefficients)


@kernel
def _exceedance(
    moves: Matrix, levels: Vector, places: Integers, belief: Vector, chances: Vector
) -> Matrix:
    """[stretch between two levels, k]: the sum over n, raised to one Bernstein polynomial."""
    size, stretches, terms = len(belief), len(levels) - 1, len(chances)
    b, moved = np.zeros((stretches, size, terms)), np.zeros((stretches, size, terms))
    total = np.zeros((stretches, terms))
    for n in range(terms):
        for h in range(stretches):
            for i in range(size):
                for k in range(n):
                    moved[h, i, k] = 0.0
                    for j in range(size):
                        moved[h, i, k] += moves[i, j] * b[h, j, k]
        for i in range(size):
            level = levels[places[i]]
            for h in range(places[i]):
                share = (levels[h + 1] - levels[h]) / (level - levels[h])
                b[h, i, 0] = b[h - 1, i, n] if h else 1.0
                for k in range(n):
                    b[h, i, k + 1] = (1 - share) * b[h, i, k] + share * moved[h, i, k]
            for h in range(stretches - 1, places[i] - 1, -1):
                share = (levels[h + 1] - levels[h]) / (levels[h + 1] - level)
                b[h, i, n] = b[h + 1, i, 0] if h + 1 < stretches else 0.0
                for k in range(n - 1, -1, -1):
                    b[h, i, k] = (1 - share) * b[h, i, k + 1] + share * moved[h, i, k]
        for h in range(stretches):
            for k in range(n, -1, -1):
                if k:
                    total[h, k] += (total[h, k - 1] - total[h, k]) * k / n
                for i in range(size):
                    total[h, k] += chances[n] * belief[i] * b[h, i, k]
    return total
