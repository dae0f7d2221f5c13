"""Slow and obvious versions of the filter and the smoother, and records to try them on."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from workers.engines.common.regimes.markov import allowed_moves, generator_from
from workers.engines.counting_process.filtering import Regimes
from workers.engines.counting_process.record import Record, count_events


def random_case(size, pace=1.0, moments=25, seed=0):
    """Three types on two pools, with changing exposures, ties and moments without an event."""
    random = np.random.default_rng(seed)
    steps = random.exponential(0.3, moments) * (random.random(moments) < 0.8)
    steps[0] = 0
    counts = random.poisson(0.5, (moments, 3)).astype(float)
    rows, types = np.nonzero(counts)
    record = Record(
        steps,
        random.uniform(0.5, 3, (moments, 2)) * pace,
        np.array([0, 1, 1]),
        count_events(rows, types, counts[rows, types], counts.shape),
    )
    switching = generator_from(random.uniform(0.1, 2, size**2 - size), allowed_moves(size), size)
    rates, initial = random.uniform(0.2, 3, (size, 3)), random.dirichlet(np.ones(size))
    return record, Regimes(switching, rates, initial)


def by_matrices(record, regimes):
    """The log-likelihood, the filter and the smoother, from one matrix for each step."""
    matrices = []
    for step, exposure, counts in zip(
        record.steps, record.exposure, record.counts.toarray(), strict=True
    ):
        hazard = np.diag(regimes.rates @ exposure[record.pools])
        moved = expm((regimes.switching - hazard) * step)
        if record.by_interval:
            moved = expm(regimes.switching * step) @ expm(-hazard * step)
        matrices.append(moved * (regimes.rates**counts).prod(axis=1))
    log_likelihood, filtered, later = 0.0, [regimes.initial], [np.ones(len(regimes.initial))]
    for matrix in matrices:
        weights = filtered[-1] @ matrix
        log_likelihood += np.log(weights.sum())
        filtered.append(weights / weights.sum())
    for matrix in matrices[:0:-1]:
        later.insert(0, matrix @ later[0] / (matrix @ later[0]).sum())
    smoothed = np.array(filtered[1:]) * later
    return log_likelihood, np.array(filtered[1:]), smoothed / smoothed.sum(axis=1, keepdims=True)


def by_equation_18(record, regimes):
    """The filter, by integrating the slides' own nonlinear equation."""
    belief, filtered = regimes.initial, []
    for step, exposure, counts in zip(
        record.steps, record.exposure, record.counts.toarray(), strict=True
    ):
        hazard = regimes.rates @ exposure[record.pools]

        def drift(_, p, hazard=hazard):
            return p @ regimes.switching - p * (hazard - p @ hazard)

        if step:
            belief = solve_ivp(drift, (0, step), belief, "DOP853", rtol=1e-11, atol=1e-13).y[:, -1]
        for kind in np.repeat(range(len(counts)), counts.astype(int)):
            belief = (
                belief + (regimes.rates[:, kind] / (belief @ regimes.rates[:, kind]) - 1) * belief
            )
        filtered.append(belief)
    return np.array(filtered)
