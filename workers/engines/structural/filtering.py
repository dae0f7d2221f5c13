"""The exact filter of noisy equity: (2.3) of Borkar, Ghosh and Rangarajan (2010), row by row.

With g the normal density of a row's log equity around h(x), and f that of a step times the chance
that it did not touch the barrier,

    αₜ(x) = gₜ(x) ∫ αₜ₋₁(x′) f(x | x′) dx′,    α₀ = g₀,    L = ∫ αₙ / ∫ α₀.

That is the density of the later rows given the first, under a flat prior. The integrals are sums
over the nodes of `grid`, in logs, so that no surprise is too large for them. On a row with
financing, f is taken at each node's arrival: the cover that has the node's equity before the shift.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.special import log_ndtr

from workers.engines.common.arrays import Integers, Vector
from workers.engines.common.control import EngineError
from workers.engines.common.kernels import kernel, subkernel
from workers.engines.common.merton.density import untouched
from workers.engines.common.merton.firm import Firm
from workers.engines.common.merton.inversion import implied_covers
from workers.engines.common.merton.normal import LOG_ROOT_TWO_PI
from workers.engines.common.merton.pricing import invert, price
from workers.engines.structural.belief import NORMAL_NODES, NORMAL_WEIGHTS, Belief, from_masses
from workers.engines.structural.grid import Grid, place_nodes
from workers.engines.structural.kalman import smooth
from workers.engines.structural.process import Process

# Noise below this is lost in the rounding of a price, and is taken as none.
_LEAST_NOISE = 1e-7
# A term this far below the largest, in logs, adds nothing to a sum.
_NEGLIGIBLE = 19.0
_FINE = 2.0
# A sum that owes more than this to its outermost node has left out too much beyond it.
_OUTERMOST_SHARE = 1e-6


@dataclass(frozen=True)
class Posterior:
    """The law of the log cover given the rows so far, and given all rows."""

    filtered: Belief
    smoothed: Belief
    # How much the log-likelihood changes on nodes that are twice as close, and reach further.
    error: float


def filter_log_likelihood(firm: Firm, process: Process) -> float:
    """The log density of equity, in its own units, given the first row."""
    process = _resolvable(process)
    grid = place_nodes(smooth(firm, process), firm.barrier)
    forward, *_ = _run(firm, process, grid)
    return _total(firm, process, grid, forward)


def filter_posterior(firm: Firm, process: Process) -> Posterior:
    """Filters and smooths on finer nodes than the likelihood takes."""
    process = _resolvable(process)
    grid = place_nodes(smooth(firm, process), firm.barrier, _FINE, filtered=True)
    forward, evidence, arrivals = _run(firm, process, grid)
    motion = process.motion(firm)
    steps = motion.mean, motion.variance, firm.barrier
    backward = _sweep(grid.starts, arrivals, grid.covers, evidence, *steps, True)
    return Posterior(
        from_masses(grid.starts, grid.covers, forward),
        from_masses(grid.starts, grid.covers, forward + backward - evidence),
        abs(_total(firm, process, grid, forward) - filter_log_likelihood(firm, process)),
    )


def log_survival(firm: Firm, process: Process) -> float:
    """The log chance, given the first row, that the assets stay off the barrier until the last.

    With financing each stretch of level debt is taken apart, as it is in the likelihood.
    """
    if not firm.financing:
        return _log_survival(firm, process)
    edges = [0, *(np.flatnonzero(np.diff(firm.debt[:-1])) + 1), len(firm.steps)]
    stretches = (firm.take(slice(first, last + 1)) for first, last in pairwise(edges))
    return sum(_log_survival(stretch, process) for stretch in stretches)


def _log_survival(firm: Firm, process: Process) -> float:
    if not len(firm.steps):
        return 0.0
    motion, (covers, weights) = process.motion(firm), _first_row(firm, process)
    distance, gain, variance = covers - firm.barrier, motion.mean.sum(), motion.variance.sum()
    above = log_ndtr((gain + distance) / variance**0.5)
    mirrored = log_ndtr((gain - distance) / variance**0.5) - 2 * gain * distance / variance
    chances = weights * np.exp(above - above.max()) * -np.expm1(mirrored - above)
    if not chances[-1] < _OUTERMOST_SHARE * chances.sum():
        raise EngineError(
            "infeasible_parameters",
            "At this drift the firm survives only if its first price was far too low, so the "
            "chance cannot be computed. Check the parameters, or remove condition_on_survival.",
        )
    if np.allclose(motion.mean / motion.variance, gain / variance, rtol=1e-9, atol=1e-9):
        return float(above.max() + np.log(chances.sum() / weights.sum()))
    # The barrier is no straight line to the assets, so filter with nothing more to see.
    unseen = np.append(firm.equity[0], np.full(len(firm.steps), np.nan))
    debt = np.full(len(unseen), firm.debt[0]) if firm.financing else firm.debt
    return filter_log_likelihood(replace(firm, equity=unseen, debt=debt), process)


def _resolvable(process: Process) -> Process:
    return process if (process.noise or 0) >= _LEAST_NOISE else replace(process, noise=0.0)


def _first_row(firm: Firm, process: Process) -> tuple[Vector, Vector]:
    """Nodes and weights for integrals against g₀, by Gauss and Hermite's rule in log equity."""
    first = np.zeros(len(NORMAL_NODES), dtype=int)
    log_equity = firm.log_equity[0] + (process.noise or 0) * NORMAL_NODES
    deviation = process.deviation(firm.times[first], firm.maturity[first])
    covers, elasticity = implied_covers(log_equity, firm.carry[first], deviation, firm.barrier)
    return covers, NORMAL_WEIGHTS / elasticity


def _run(firm: Firm, process: Process, grid: Grid) -> tuple[Vector, Vector, Vector]:
    """At each node, the logs of α and of g, both times the node's width; and its arrival."""
    motion, noise = process.motion(firm), process.noise or 0.0
    terms = firm.log_equity, firm.shift, firm.carry, motion.deviation, firm.barrier
    evidence, arrivals = _log_evidence(grid.starts, grid.covers, *terms, noise)
    evidence += grid.log_widths
    steps = motion.mean, motion.variance, firm.barrier
    return _sweep(grid.starts, grid.covers, arrivals, evidence, *steps, False), evidence, arrivals


def _total(firm: Firm, process: Process, grid: Grid, forward: Vector) -> float:
    last = np.logaddexp.reduce(forward[grid.starts[-2] :])
    return float(last - np.log(_first_row(firm, process)[1].sum()) + firm.log_jacobian)


@kernel
def _log_evidence(
    starts: Integers,
    covers: Vector,
    log_equity: Vector,
    shift: Vector,
    carry: Vector,
    deviation: Vector,
    barrier: float,
    noise: float,
) -> tuple[Vector, Vector]:
    """ln g at each node, times its arrival's width over its own; and that arrival.

    Without noise, g is a point whose mass is 1/h′.
    """
    evidence, arrivals = np.zeros(len(covers)), np.empty(len(covers))
    constant = math.log(noise) + LOG_ROOT_TWO_PI
    for t in range(len(log_equity)):
        terms = carry[t], deviation[t], barrier
        for k in range(starts[t], starts[t + 1]):
            arrivals[k] = covers[k]
            if math.isnan(log_equity[t]):
                continue
            reached, slope, _ = price(covers[k], *terms)
            if noise > 0:
                evidence[k] = -(((log_equity[t] - reached) / noise) ** 2) / 2 - constant
            else:
                evidence[k] = -math.log(slope)
            if shift[t] and reached > -math.inf:
                guess = covers[k] - shift[t] / slope
                arrivals[k], slope_before, _ = invert(reached - shift[t], *terms, guess)
                evidence[k] += math.log(slope / slope_before)
    return evidence, arrivals


@subkernel
def _log_arrival(
    covers: Vector,
    masses: Vector,
    first: int,
    end: int,
    peak: int,
    target: float,
    mean: float,
    variance: float,
    barrier: float,
) -> tuple[float, int]:
    """ln Σ mass × f(target | node) over a row's nodes, less f's constant, and the largest's index.

    The largest term never lies before `peak`, that of a lower target, and terms fall away from it.
    """
    origin, scale = target - mean, 0.5 / variance
    top = masses[peak] - scale * (covers[peak] - origin) ** 2
    for k in range(peak + 1, end):
        term = masses[k] - scale * (covers[k] - origin) ** 2
        if term >= top:
            top, peak = term, k
        elif term < top - 2:
            break
    total = 0.0
    for direction in range(-1, 2, 2):
        k = peak + max(direction, 0)
        while first <= k < end:
            term = masses[k] - scale * (covers[k] - origin) ** 2 - top
            if not term > -_NEGLIGIBLE:
                break
            kept = 1.0
            if barrier > -math.inf:
                kept = untouched(covers[k] - barrier, target - barrier, variance)
            total += kept * math.exp(term)
            k += direction
    return top + math.log(total), peak


@kernel
def _sweep(
    starts: Integers,
    sources: Vector,
    targets: Vector,
    evidence: Vector,
    mean: Vector,
    variance: Vector,
    barrier: float,
    backward: bool,
) -> Vector:
    """The recursion for α, from the first row or from the last. A step leaves a node's source."""
    masses = np.empty(len(evidence))
    for k in range(len(evidence)):
        masses[k] = evidence[k]
    for count in range(len(mean)):
        step = len(mean) - 1 - count if backward else count
        source, row = (step + 1, step) if backward else (step, step + 1)
        shift = -mean[step] if backward else mean[step]
        constant = math.log(variance[step]) / 2 + LOG_ROOT_TWO_PI
        first, end, peak = starts[source], starts[source + 1], starts[source]
        for k in range(starts[row], starts[row + 1]):
            arrival, peak = _log_arrival(
                sources, masses, first, end, peak, targets[k], shift, variance[step], barrier
            )
            masses[k] += arrival - constant
    return masses
