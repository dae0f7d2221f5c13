"""The exact filter and smoother of the hidden regime, at given parameters."""

from dataclasses import dataclass
from types import ModuleType
from typing import Self

import numpy as np

from workers.engines.common.arrays import Integers, Matrix, Vector
from workers.engines.common.control import EngineError, Progress, no_progress
from workers.engines.counting_process import recursions, two_regimes
from workers.engines.counting_process.record import Record

_MOMENTS_PER_CALL = 50_000
# Ties distort a fit when they add more than this share, and half a switch, to the switches.
_EXCESS_SWITCHES = 0.2
_BRIEF_SHARE = 0.1


@dataclass(frozen=True)
class Regimes:
    """The hidden chain's generator and starting law, and the rates [regime, type] per year."""

    switching: Matrix
    rates: Matrix
    initial: Vector

    def reordered(self, order: Integers) -> Self:
        """The same model, with regime `order[k]` as regime k."""
        return type(self)(self.switching[order][:, order], self.rates[order], self.initial[order])


@dataclass(frozen=True)
class Posterior:
    """What the whole record says of the hidden path."""

    log_likelihood: float
    # [moment, regime]: given the record up to and with the moment, and given all of it.
    filtered: Matrix
    smoothed: Matrix
    # [moment, regime]: the expected years in each regime, of the step that ends at the moment.
    sojourns: Matrix
    # [regime, type]: the expected events, and the expected years of exposure.
    events: Matrix
    exposure_years: Matrix
    # [regime, regime]: the integrals I of `recursions`, over the whole record, and the expected
    # number of switches.
    integrals: Matrix
    switches: Matrix


def run_filter(
    record: Record, regimes: Regimes, progress: Progress = no_progress
) -> tuple[float, Matrix]:
    """The log-likelihood, −∞ if the record is impossible, and the filter [moment, regime]."""
    return _forward(record, regimes, *_evidence(record, regimes), progress)


def smooth(record: Record, regimes: Regimes, progress: Progress = no_progress) -> Posterior:
    """Filters and smooths."""
    hazards, log_weights = _evidence(record, regimes)
    log_likelihood, filtered = _forward(record, regimes, hazards, log_weights, progress)
    if not np.isfinite(log_likelihood):
        raise EngineError(
            "impossible_data",
            "The data is impossible at these parameters, or too unlikely to compute: it has an "
            "event whose rate is 0 in every regime that the chain can be in at the time.",
        )
    smoothed, sojourns = filtered.copy(), np.zeros_like(filtered)
    integrals, passes = np.zeros_like(regimes.switching), _passes(regimes)
    for first in reversed(range(1, len(filtered), _MOMENTS_PER_CALL)):
        last = min(first + _MOMENTS_PER_CALL, len(filtered)) - 1
        ends, starts = slice(first, last + 1), slice(first - 1, last)
        smoothed[starts], sojourns[ends], part = passes.backward(
            regimes.switching, filtered[starts], smoothed[last], record.steps[ends], hazards[ends]
        )
        integrals += part
        progress(1 - first / len(filtered) / 2)
    if record.by_interval:
        sojourns = smoothed * record.steps[:, None]
    return Posterior(
        log_likelihood,
        filtered,
        smoothed,
        sojourns,
        events=(record.counts_by_type @ smoothed).T,
        exposure_years=(sojourns.T @ record.exposure)[:, record.pools],
        integrals=integrals,
        switches=np.maximum(regimes.switching, 0) * integrals,
    )


def split(record: Record, regimes: Regimes, whole: Posterior, firsts: Integers) -> list[Posterior]:
    """The posterior of each period, from its first moment. The expectations add up to the whole."""
    hazards, parts = _evidence(record, regimes)[0], []
    for first, stop in zip(firsts, [*firsts[1:], len(hazards)], strict=True):
        part, ends = slice(first, stop), slice(max(first, 1), stop)
        smoothed, starts = whole.smoothed[part], whole.filtered[ends.start - 1 : stop - 1]
        integrals = _passes(regimes).backward(
            regimes.switching, starts, smoothed[-1], record.steps[ends], hazards[ends]
        )[2]
        parts.append(
            Posterior(
                np.nan,
                whole.filtered[part],
                smoothed,
                whole.sojourns[part],
                events=(record.counts[part].T @ smoothed).T,
                exposure_years=(whole.sojourns[part].T @ record.exposure[part])[:, record.pools],
                integrals=integrals,
                switches=np.maximum(regimes.switching, 0) * integrals,
            )
        )
    return parts


def ties_distort(record: Record, regimes: Regimes, progress: Progress = no_progress) -> bool:
    """Whether the filter explains events that share a time by visits that last an instant.

    They show as a regime whose visits are shorter than a step, and far shorter than its generator
    says; or as more switches than are expected when the regime holds over each step.
    """
    if record.by_interval or len(regimes.initial) == 1 or not (record.years and record.has_ties):
        return False
    exact = smooth(record, regimes, progress)
    visits = np.maximum(exact.switches.sum(axis=0), exact.switches.sum(axis=1))
    durations = exact.integrals.diagonal() / np.maximum(visits, 0.5)
    brief = durations < np.median(record.steps[record.steps > 0])
    brief &= durations * np.abs(regimes.switching.diagonal()) < _BRIEF_SHARE
    if (brief & (visits > 0.5)).any():
        return True
    try:
        held = smooth(record.as_intervals(), regimes, progress)
    except EngineError:
        return False
    return bool(exact.switches.sum() > (1 + _EXCESS_SWITCHES) * held.switches.sum() + 0.5)


def _passes(regimes: Regimes) -> ModuleType:
    return two_regimes if len(regimes.initial) == 2 else recursions


def _evidence(record: Record, regimes: Regimes) -> tuple[Matrix, Matrix]:
    """[moment, regime]: the hazard over each step, and the log of the factor at its end."""
    hazards = record.hazards(regimes.rates)
    with np.errstate(divide="ignore"):
        log_weights = record.counts @ np.log(regimes.rates.T)
    if record.by_interval:
        return np.zeros_like(hazards), log_weights - hazards * record.steps[:, None]
    return hazards, log_weights


def _forward(
    record: Record, regimes: Regimes, hazards: Matrix, log_weights: Matrix, progress: Progress
) -> tuple[float, Matrix]:
    filtered, passes = np.empty_like(hazards), _passes(regimes)
    log_likelihood, belief = record.constant, regimes.initial
    for first in range(0, len(filtered), _MOMENTS_PER_CALL):
        progress(first / len(filtered) / 2)
        part = slice(first, first + _MOMENTS_PER_CALL)
        gain, filtered[part] = passes.forward(
            regimes.switching, belief, record.steps[part], hazards[part], log_weights[part]
        )
        log_likelihood, belief = log_likelihood + gain, filtered[part][-1]
    return log_likelihood, filtered
