"""`counting-process`: the filter beside a plain SciPy one, and calibrations. Events are simulated.

No maintained Python package has this filter, so the baseline is one `expm` for each step.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.linalg import expm

from benchmarks.rig.harness import Case, at_scale, compare
from benchmarks.rig.timing import timed
from workers.engines.common.regimes.markov import simulate_chain, stationary_law
from workers.engines.counting_process.filtering import Regimes, run_filter
from workers.engines.counting_process.fitting import FitOptions, Types, fit_regimes
from workers.engines.counting_process.record import Record, count_events
from workers.engines.counting_process.simulation import draw_events

TWO = np.array([[-0.25, 0.25], [0.5, -0.5]]), np.array([[0.5], [2.0]])
THREE = (
    np.array([[-0.4, 0.3, 0.1], [0.3, -0.6, 0.3], [0.3, 0.4, -0.7]]),
    np.array([[0.3], [1], [3]]),
)
YEARS = 100
BASELINE = "SciPy, one expm a step"


def cases() -> Iterator[Case]:
    yield _beside_baseline("Filter, two regimes, 10,000 events", *_simulated(*TWO, 10_000))
    yield _beside_baseline("Filter, three regimes, 10,000 events", *_simulated(*THREE, 10_000))
    for events in (10_000, 100_000):
        record = _simulated(*TWO, events)[0]
        yield at_scale(f"Calibration, two regimes, {events:,} events", _calibration(record, 2))
    record = _simulated(*THREE, 10_000)[0]
    yield at_scale("Calibration, three regimes, 10,000 events", _calibration(record, 3))


def _simulated(switching: np.ndarray, rates: np.ndarray, events: int) -> tuple[Record, Regimes]:
    """A record whose constant exposure is set to give about so many events."""
    random, initial = np.random.default_rng(1), stationary_law(switching)
    path = simulate_chain(switching, initial, YEARS, random)
    exposure = events / (np.diff(path.times, append=YEARS) @ rates[path.states, 0])
    times, types = draw_events(path.times, YEARS, exposure * rates[path.states], random)
    size = len(times) + 1
    counts = count_events(np.arange(1, size), types, np.ones(size - 1), (size, 1))
    steps = np.diff(times, prepend=[0, 0])
    record = Record(steps, np.full((size, 1), exposure), np.zeros(1, int), counts)
    return record, Regimes(switching, rates, initial)


def _beside_baseline(name: str, record: Record, regimes: Regimes) -> Case:
    def ours() -> list[float]:
        log_likelihood, filtered = run_filter(record, regimes)
        return [log_likelihood, *filtered[-1]]

    def plain() -> list[float]:
        rates, belief, log_likelihood = regimes.rates[:, 0], regimes.initial, 0.0
        decay = regimes.switching - np.diag(rates * record.exposure[0])
        for matrix in expm(decay * record.steps[1:, None, None]):
            belief = belief @ matrix * rates
            log_likelihood += np.log(belief.sum())
            belief /= belief.sum()
        return [log_likelihood, *belief]

    return compare(name, timed(ours), BASELINE, timed(plain), rtol=1e-8)


def _calibration(record: Record, regimes: int) -> Callable[[], object]:
    types = Types([""], np.ones(1, bool), np.zeros(1, int), ["event"])
    return lambda: fit_regimes(record, types, FitOptions(regimes=regimes), np.random.default_rng(0))
