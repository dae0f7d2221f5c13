"""`structural`: Duan's fit beside R's DtD and `merton`, and the filter beside a particle filter.

The firm is simulated, with the parameters of Borkar, Ghosh and Rangarajan (2010).
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from benchmarks.rig.dtd import ROWS, dtd_baseline
from benchmarks.rig.harness import PEER_TARGET, Case, Target, at_scale, compare, run_peer
from benchmarks.rig.timing import timed
from workers.engines.common.merton.duan import fit_duan
from workers.engines.common.merton.firm import Firm
from workers.engines.structural.filtering import filter_log_likelihood
from workers.engines.structural.fitting import Method, fit
from workers.engines.structural.kmv import fit_kmv
from workers.engines.structural.process import Process
from workers.engines.structural.simulation import simulate_firm
from workers.engines.structural.state import State, infer_state

DRIFT, VOLATILITY, NOISE = 0.04, 0.08, 0.1
ASSETS, DEBT, RATE, STEP = 100.0, 97.0, 0.06, 1 / 252
PARTICLES = 1000
MERTON = "merton 1.0.2"


def cases() -> Iterator[Case]:
    yield from _beside_peers(_firm(ROWS, 0.0))
    bank = _borrower()
    year = "253 rows with financing and robust intervals"
    seconds = timed(lambda: fit_duan(replace(bank), robust=True)).seconds
    yield Case(f"`mle`, {year}", seconds, target=Target(at_most=300e-6))
    yield Case(f"`kmv`, {year}", timed(lambda: fit_kmv(replace(bank).alone, robust=True)).seconds)
    large = _firm(10_000, 0.0)
    yield at_scale("`mle`, 10,000 rows", lambda: _duan(large))

    noisy, truth = _firm(500, NOISE), Process.constant(DRIFT, VOLATILITY, NOISE)
    # The particle filter's own standard deviation is about 0.6.
    yield compare(
        "One likelihood of `filter`, 500 rows",
        timed(lambda: filter_log_likelihood(replace(noisy), truth)),
        "NumPy bootstrap filter, 1,000 particles",
        timed(lambda: particle_log_likelihood(noisy.equity)),
        atol=2.5,
        target=Target(ratio=20),
    )
    longer = _firm(2000, NOISE)
    limits: dict[Method, float] = {"em": 0.2, "filter": 1.0}
    for method, limit in limits.items():
        seconds = timed(lambda method=method: _fit_and_filter(noisy, method)).seconds
        yield Case(f"`{method}`, 500 rows", seconds, target=Target(at_most=limit))
    yield at_scale("`em`, 2,000 rows", lambda: _fit_and_filter(longer, "em"))
    yield at_scale("`filter`, 2,000 rows", lambda: _fit_and_filter(longer, "filter"))


def _beside_peers(firm: Firm) -> Iterator[Case]:
    name, ours = f"`mle` with standard errors, {ROWS:,} rows", timed(lambda: _duan(firm))
    columns = {"time": firm.times, "equity": firm.equity, "debt": firm.debt, "rate": firm.rate}
    yield Case(name, ours.seconds, "s", *dtd_baseline(ours.answer[0], **columns), PEER_TARGET)
    terms = {"equity": firm.equity, "debt": DEBT, "rate": RATE, "step": STEP}
    # With its defaults it maximises another likelihood, so its answer is shown and not checked.
    usual = run_peer("structural", **terms, survival=True)
    found = "no convergence"
    if usual.answer[0] and np.isfinite(usual.answer[0]):
        found = f"a volatility of {usual.answer[0]:.4f} for our {ours.answer[0]:.4f}"
    yield Case("The same", ours.seconds, "s", f"{MERTON}, its defaults: {found}", usual.seconds)
    # It also counts the first row's Jacobian, and stops its search early.
    alike = run_peer("structural", **terms, survival=False)
    yield compare("The same", ours, f"{MERTON}, with no correction for survival", alike, rtol=0.01)


def particle_log_likelihood(equity: np.ndarray) -> float:
    """A bootstrap filter with systematic resampling, started from a flat prior."""
    random = np.random.default_rng(0)
    log_assets, total = np.log(ASSETS) + np.linspace(-0.1, 0.1, PARTICLES), 0.0
    for row, seen in enumerate(np.log(equity)):
        d1 = (log_assets - np.log(DEBT) + RATE) / VOLATILITY + VOLATILITY / 2
        price = np.exp(log_assets) * ndtr(d1) - DEBT * np.exp(-RATE) * ndtr(d1 - VOLATILITY)
        weights = np.exp(-(((seen - np.log(price)) / NOISE) ** 2) / 2).cumsum()
        if row:
            total += np.log(weights[-1] / (PARTICLES * NOISE * np.sqrt(2 * np.pi))) - seen
        marks = (random.random() + np.arange(PARTICLES)) * (weights[-1] / PARTICLES)
        log_assets = log_assets[weights.searchsorted(marks)] + random.normal(
            (DRIFT - VOLATILITY**2 / 2) * STEP, VOLATILITY * np.sqrt(STEP), PARTICLES
        )
    return total


def _firm(rows: int, noise: float) -> Firm:
    ones = np.ones(rows)
    terms = Firm(STEP * np.arange(rows), np.nan * ones, DEBT * ones, RATE * ones, ones)
    process = Process.constant(DRIFT, VOLATILITY, noise)
    return simulate_firm(terms, process, ASSETS, np.random.default_rng(1)).firm


def _borrower() -> Firm:
    """A year of a bank whose debt rises by 2% each quarter."""
    rows = np.arange(253)
    ones, debt = np.ones(len(rows)), 100 * 1.02 ** (rows // 63)
    terms = Firm(STEP * rows, np.nan * ones, debt, 0.03 * ones, ones, financing=True)
    return simulate_firm(terms, Process.constant(0.02, 0.04), 110, np.random.default_rng(1)).firm


def _duan(firm: Firm) -> list[float]:
    """On a copy, so that nothing that the firm has cached is reused."""
    estimates = fit_duan(replace(firm)).estimates
    return [estimates.values[1], estimates.std_errors[1]]


def _fit_and_filter(firm: Firm, method: Method) -> State:
    firm = replace(firm)
    return infer_state(firm, fit(firm, method).process, extended=method == "em")
