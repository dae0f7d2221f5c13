"""The generator that never changes: the baseline of every other fit, and its starting point."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from workers.engines.common.arrays import Vector
from workers.engines.common.estimation.estimates import Parameter
from workers.engines.rating_migration.evidence import ActionEvidence, Evidence, SnapshotEvidence
from workers.engines.rating_migration.migration import FAMILIES, transitions

# In expected moves: a rate below the first is searched no lower, and below the second it is 0.
_FLOOR, _NEGLIGIBLE = 1e-9, 1e-3
# Snapshots cannot tell a rating that is left so many times between two from one left more often.
_MOST_MOVES = 20.0
_STILL = np.zeros((1, 1, len(FAMILIES)))


@dataclass(frozen=True)
class Constant:
    """The evidence, kept to the types whose rate is above 0, and those rates."""

    evidence: Evidence
    rates: Vector
    # [type]: the issuer-years at risk of it.
    issuer_years: Vector
    log_likelihood: float

    @property
    def all_rates(self) -> Vector:
        """Of all the `transitions`."""
        rates = np.zeros((self.evidence.size - 1) ** 2)
        rates[self.evidence.types] = self.rates
        return rates

    def labels(self, every: Sequence[str]) -> list[str]:
        return [every[index] for index in self.evidence.types]

    def parameters(self, every: Sequence[str]) -> list[Parameter]:
        return [Parameter(f"rate1{label}", 0.0, log=True) for label in self.labels(every)]


def fit_constant(evidence: Evidence) -> Constant:
    if isinstance(evidence, SnapshotEvidence):
        return _fit_snapshots(evidence)
    return _fit_actions(evidence)


def _fit_actions(evidence: ActionEvidence) -> Constant:
    events, years = evidence.events.sum(axis=0), evidence.issuer_years.sum(axis=0)
    seen = np.flatnonzero(events)
    rates = events[seen] / years[seen]
    height = float(events[seen] @ (np.log(rates) - 1))
    return Constant(evidence.of_types(seen), rates, years[seen], height)


def _fit_snapshots(evidence: SnapshotEvidence) -> Constant:
    """Searches in the rates themselves, since many peak at 0: a move that was seen may be better
    explained by two others, and one that was never seen may be needed as a step."""
    pooled = evidence.pooled()
    sources, targets = transitions(evidence.size)
    counts = pooled.counts.sum(axis=0)
    years = pooled.years @ pooled.counts.sum(axis=2)
    held = np.append(years > 0, False)
    types = np.flatnonzero(held[sources] & (held | counts.any(axis=0))[targets])
    pooled = pooled.of_types(types)
    moves, years = counts[pooled.moves], years[pooled.moves[0]]
    # About a standard error.
    units = np.sqrt(moves + 1) / years

    def loss(point: Vector) -> tuple[float, Vector]:
        rates = (point * units)[None]
        slope = pooled.scores(rates, _STILL)[0, 0] / point
        return -float(pooled.log_weights(rates, _STILL)[0, 0]), -slope

    rates = np.zeros(0)
    if types.size:
        lower, upper = _FLOOR / years / units, _MOST_MOVES / pooled.years.min() / units
        found = minimize(
            loss,
            (moves + 0.01) / years / units,
            jac=True,
            method="L-BFGS-B",
            bounds=list(zip(lower, upper, strict=True)),
            options={"maxiter": 2000, "ftol": 1e-15, "gtol": 1e-7, "maxcor": 30},
        )
        rates = found.x * units
    kept = rates * years > _NEGLIGIBLE
    height = float(pooled.of_types(types[kept]).log_weights(rates[None, kept], _STILL)[0, 0])
    return Constant(evidence.of_types(types[kept]), rates[kept], years[kept], height)
