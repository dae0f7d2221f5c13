"""What the data says of the hidden state, at parameters that are given or have been fitted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from service.models.rating_migration.inputs.periods import Periods
from service.models.rating_migration.inputs.prepared import Actions, RatingMigrationInputs
from service.models.rating_migration.parameters import (
    RatingMigrationParameters,
    RatingMigrationToday,
)
from service.models.shared.observation import steps_between
from service.schemas.notices import Notice
from workers.engines.common.arrays import Cube, Matrix
from workers.engines.common.control import EngineError, Progress
from workers.engines.common.estimation.estimates import NORMAL_95
from workers.engines.counting_process.record import Record
from workers.engines.rating_migration.cycle import smooth_cycle
from workers.engines.rating_migration.dynamics import Dynamics
from workers.engines.rating_migration.evidence import ActionEvidence, Evidence, SnapshotEvidence
from workers.engines.rating_migration.held_regimes import smooth_held
from workers.engines.rating_migration.migration import migration_record
from workers.handlers.common.outcome import Columns, fit_statistics
from workers.handlers.common.regimes import unseen_regimes
from workers.handlers.counting_process.hidden import Hidden, filter_hidden
from workers.handlers.rating_migration.parameters import (
    by_family,
    covariate_means,
    dynamics_of,
    model_of,
)

_THROUGH_THE_CYCLE = Notice(
    code="through_the_cycle",
    message="Nothing says where the cycle is today, so the figures are averages through it. Send "
    "the data, name a calibration in parameters, or give today.factor_mean and today.factor_std.",
)


@dataclass(frozen=True)
class Tally:
    """[period, family]: the moves that were seen, and their mean given the smoothed state."""

    observed: Matrix
    expected: Matrix


@dataclass(frozen=True)
class State:
    """A cycle has one regime in `hidden`, and its factor in `today`."""

    parameters: RatingMigrationParameters
    hidden: Hidden
    today: RatingMigrationToday
    # The hidden state's columns of table `path`.
    path: Columns = field(default_factory=dict)
    # Where the state holds over periods.
    tally: Tally | None = None

    @property
    def dynamics(self) -> Dynamics:
        return dynamics_of(self.parameters, self.hidden.belief, self.today)

    @property
    def figures(self) -> dict[str, Any]:
        as_of = self.today.as_of and self.today.as_of.isoformat()
        factor = {"factor": self.today.factor_mean, "factor_std": self.today.factor_std}
        return self.hidden.figures | {"as_of": as_of} | (factor if self.parameters.loadings else {})

    @property
    def settings(self) -> dict[str, Any]:
        """With what a request that names this result inherits."""
        return self.hidden.settings | {"today": self.today.model_dump(mode="json")}


def record_of(actions: Actions) -> Record:
    return migration_record(
        actions.steps, actions.issuers[:-1], actions.moments, actions.sources, actions.targets
    )


def evidence_of(inputs: RatingMigrationInputs) -> Evidence:
    """By period, with every type of move."""
    periods = inputs.periods
    assert periods is not None
    seen, size = inputs.seen, len(inputs.rated.counts) + 1
    if isinstance(seen, Actions):
        return ActionEvidence.of(record_of(seen), size, years_to_bounds(periods, seen.times[0]))
    types = np.arange((size - 1) ** 2)
    return SnapshotEvidence(size, types, len(periods), seen.periods, seen.years, seen.counts)


def years_to_bounds(periods: Periods, origin: Any) -> np.ndarray:
    """The years from a date or a time to each of the periods' edges."""
    return np.cumsum(steps_between(np.append(origin, periods.bounds)))[1:]


def today_of(inputs: RatingMigrationInputs) -> RatingMigrationToday:
    as_of = inputs.end.item() if isinstance(inputs.end, np.datetime64) else None
    return RatingMigrationToday(as_of=as_of, covariates=dict(inputs.covariates_ahead))


def state_without_data(
    parameters: RatingMigrationParameters,
    belief: Sequence[float] | None,
    today: RatingMigrationToday,
    unseen: list[int] | None,
    progress: Progress,
) -> State:
    regimes = model_of(parameters)[1]
    hidden = filter_hidden(None, regimes, parameters.timing, progress, belief=belief, unseen=unseen)
    if parameters.loadings and (today.factor_mean, today.factor_std) == (0, 1):
        hidden = replace(hidden, warnings=[_THROUGH_THE_CYCLE])
    return State(parameters, hidden, today)


def filter_state(
    parameters: RatingMigrationParameters,
    inputs: RatingMigrationInputs,
    unseen: list[int] | None,
    progress: Progress,
) -> State:
    regimes, today = model_of(parameters)[1], today_of(inputs)
    if inputs.periods is None:
        assert isinstance(inputs.seen, Actions)
        record = record_of(inputs.seen)
        hidden = filter_hidden(record, regimes, parameters.timing, progress, unseen=unseen)
        return State(parameters, hidden, today, hidden.path_columns())
    if not inputs.seen.issuer_years.any():
        return state_without_data(parameters, None, today, unseen, progress)

    types = np.flatnonzero(regimes.rates.any(axis=0))
    evidence, rates = evidence_of(inputs).of_types(types), regimes.rates[:, types]
    shifts = _shifts(parameters, inputs.covariates, len(evidence))
    hidden = Hidden(regimes=regimes, timing=parameters.timing)
    if parameters.loadings:
        loadings = by_family([parameters.loadings])[:, 0]
        factor = smooth_cycle(evidence, rates[0], loadings, shifts, parameters.persistence)
        height, weights = factor.log_likelihood, factor.smoothed
        shifts = shifts + factor.nodes[..., None] * loadings
        path = _factor_columns("filtered", *factor.moments(factor.filtered))
        path |= _factor_columns("smoothed", *factor.moments(weights))
        last = {"factor_mean": factor.belief().mean, "factor_std": factor.belief().std}
        today = today.model_copy(update=last)
    else:
        held = smooth_held(evidence, replace(regimes, rates=rates), shifts, inputs.periods.years)
        height, weights = held.log_likelihood, held.smoothed[1:]
        unseen = unseen_regimes(weights) if unseen is None else unseen
        hidden = replace(hidden, posterior=held, unseen=unseen)
        path = {name: column[1:] for name, column in hidden.path_columns().items()}
    if not np.isfinite(height):
        raise EngineError("impossible_data", "The data is too unlikely at these parameters.")
    expected = (weights[..., None] * evidence.expected(rates, shifts)).sum(axis=1)
    hidden = replace(hidden, fit=fit_statistics("filter", height, int(inputs.seen.moves.sum())))
    return State(parameters, hidden, today, path, Tally(evidence.observed, expected))


def _shifts(parameters: RatingMigrationParameters, covariates: Matrix | None, periods: int) -> Cube:
    """[period, 1, family]: what the covariates add to the log rates."""
    coefficients = by_family(list(parameters.coefficients.values()))
    excess = np.zeros((periods, 0)) if covariates is None else covariates
    return ((excess - covariate_means(parameters)) @ coefficients.T)[:, None]


def _factor_columns(kind: str, mean: np.ndarray, std: np.ndarray) -> dict[str, np.ndarray]:
    margins = {"": 0.0, "_lower": -NORMAL_95, "_upper": NORMAL_95}
    return {f"{kind}_factor{end}": mean + margin * std for end, margin in margins.items()}
