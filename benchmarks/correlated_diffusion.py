"""`correlated-diffusion`: fits beside statsmodels' MixedLM, and the parts of a whole job.

A fit is the mean-reverting estimates with their standard errors and intervals, and the fit with
zero drift for the likelihood ratio. The panels are simulated.
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.rig.harness import Case, Target, at_scale, compare, run_peer
from benchmarks.rig.timing import timed
from workers.engines.correlated_diffusion.bootstrap import Bootstrap, remove_bias
from workers.engines.correlated_diffusion.factors import analyse_factors
from workers.engines.correlated_diffusion.fitting import find_peak, fit
from workers.engines.correlated_diffusion.inference import estimates_of, infer
from workers.engines.correlated_diffusion.panel import Panel, sum_intervals
from workers.engines.correlated_diffusion.passage import passage_probabilities
from workers.engines.correlated_diffusion.portfolio import simulate_defaults
from workers.engines.correlated_diffusion.process import Process, Structure
from workers.engines.correlated_diffusion.simulation import simulate_panel

PROCESS = Process(reversion_speed=1.0, level=5.0, volatility=1.0, correlation=0.25)
STEP = 0.25
PEER = "statsmodels 0.15.0 MixedLM"


def cases() -> Iterator[Case]:
    usual = _panel(100, 100)
    yield _beside_peer("Fit, 100 names by 100 dates", usual, Target(at_most=2e-3, ratio=50))
    holed = _panel(100, 100, holes=0.1)
    yield _beside_peer("Fit, the same with a tenth blank", holed, Target(ratio=50))
    wider = _panel(1000, 100)
    yield at_scale("Fit, 1,000 names by 100 dates", lambda: _fit(wider))
    largest = _panel(5000, 2500)
    yield at_scale("Fit, 5,000 names by 2,500 dates", lambda: _fit(largest), Target(at_most=1.0))
    yield at_scale(
        "Factor analysis, 5,000 names by 2,500 dates", lambda: analyse_factors(largest, PROCESS)
    )

    own = PROCESS.with_shocks(np.linspace(0.5, 2, 500), np.linspace(0.8, 0.05, 500))
    unequal = _panel(500, 249, process=own)
    yield at_scale(
        "Fit with `own_both`, 500 names by 250 dates",
        lambda: _fit(unequal, "own_both"),
        Target(at_most=5.0),
    )

    random, starts = np.random.default_rng(1), np.linspace(4, 7, 100)
    bootstrap = Bootstrap(usual, 1, 499, random)
    yield at_scale(
        "Bias correction, 100 names by 100 dates, 499 panels",
        lambda: remove_bias(bootstrap, PROCESS, "mean_reverting", 100),
    )
    horizons = np.array([1.0, 2, 3, 5, 7, 10])
    yield at_scale(
        "Default probabilities, 100 names at 6 horizons",
        lambda: passage_probabilities(PROCESS, starts, 3.0, horizons),
    )
    sizes = {"horizon": 1.0, "steps": 24, "scenarios": 10_000, "random": random}
    yield at_scale(
        "Loss, 100 names, 10,000 scenarios of 24 steps",
        lambda: simulate_defaults(PROCESS, starts, 3.0, np.ones(100), **sizes),
    )


def _panel(names: int, steps: int, holes: float = 0.0, process: Process = PROCESS) -> Panel:
    random = np.random.default_rng(1)
    panel, _ = simulate_panel(process, random.uniform(0, 10, names), np.full(steps, STEP), random)
    panel.values[random.random(panel.values.shape) < holes] = np.nan
    return panel


def _fit(panel: Panel, structure: Structure = "common") -> list[float]:
    sums, names = sum_intervals(panel), [str(k) for k in range(panel.values.shape[1])]
    peak = fit(sums, "mean_reverting", structure=structure)
    find_peak(sums, "zero_drift", structure=structure)
    inference = infer(sums, peak, "mean_reverting", "hessian", robust=True)
    estimates = estimates_of(peak.process, "mean_reverting", inference, peak, sums.widest, names)
    return [*estimates.values, peak.log_likelihood]


def _beside_peer(name: str, panel: Panel, target: Target) -> Case:
    theirs = run_peer("correlated_diffusion", values=panel.values, step=STEP)
    return compare(name, timed(lambda: _fit(panel)), PEER, theirs, rtol=1e-3, target=target)
