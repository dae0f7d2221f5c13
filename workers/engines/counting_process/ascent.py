"""Climbs from the scouts' hills to a verified maximum, with the exact gradient."""

from dataclasses import dataclass, replace

import numpy as np

from workers.engines.common.arrays import Vector
from workers.engines.common.control import EngineError, Progress, stage
from workers.engines.common.estimation.estimates import Estimates
from workers.engines.common.estimation.maximise import Optimum, maximise
from workers.engines.counting_process.filtering import Regimes, run_filter, smooth
from workers.engines.counting_process.record import Record
from workers.engines.counting_process.space import Space

_RELABELLINGS = 3


@dataclass(frozen=True)
class Fitted:
    """A fit. A type that never occurred has the rate 0, and is not among the estimates."""

    regimes: Regimes
    estimates: Estimates
    log_likelihood: float
    converged: bool
    by_interval: bool = False
    # False if a given starting law kept the regimes from their order, calm to stressed.
    ordered: bool = True
    # Where the search ended; one regime needs none.
    space: Space | None = None


def climb(record: Record, space: Space, hills: list[Regimes], progress: Progress) -> Fitted:
    """The best maximum on the hills, with its regimes in order."""
    spaces = [space]
    if space.estimate_initial:
        # The likelihood is linear in the starting law, so it peaks with all weight on one regime.
        spaces = [space.starting_in(regime) for regime in range(space.size)]
    shares = np.linspace(0, 0.95, len(spaces) + 1)
    starts = [space.values(hill) for hill in hills]
    optimum, space = max(
        (
            (_maximise(record, each, starts, stage(progress, *shares[k : k + 2])), each)
            for k, each in enumerate(spaces)
        ),
        key=lambda found: found[0].log_likelihood,
    )
    for remaining in reversed(range(_RELABELLINGS)):
        regimes = space.regimes(optimum.values)
        order = space.order(regimes)
        stress = regimes.rates @ space.stress
        ordered = bool(np.allclose(stress[order], stress, rtol=1e-6, atol=0))
        if ordered or not remaining:
            break
        relabelled = regimes.reordered(order)
        if space.estimate_initial:
            space = replace(space, initial=relabelled.initial)
        optimum = _maximise(record, space, [space.values(relabelled)], stage(progress, 0.95, 0.95))
    return Fitted(
        regimes,
        optimum.estimates,
        optimum.log_likelihood,
        optimum.converged,
        record.by_interval,
        ordered,
        space,
    )


def _maximise(record: Record, space: Space, starts: list[Vector], progress: Progress) -> Optimum:
    done = 0.0

    def report(share: float) -> None:
        nonlocal done
        done = share
        progress(share)

    def tick(_: float) -> None:
        progress(done)

    def log_likelihood(values: Vector) -> float:
        return run_filter(record, space.regimes(values), tick)[0]

    def with_gradient(values: Vector) -> tuple[float, Vector]:
        regimes = space.regimes(values)
        try:
            posterior = smooth(record, regimes, tick)
            return posterior.log_likelihood, space.gradient(values, regimes, posterior)
        except (EngineError, np.linalg.LinAlgError):
            return -np.inf, np.zeros(len(values))

    return maximise(
        log_likelihood, space.parameters, starts, with_gradient=with_gradient, progress=report
    )
