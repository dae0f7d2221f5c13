"""Where a forecast starts: who is at risk, the belief, and the shared covariates to come."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from service.models.default_hazard.inputs import DefaultHazardInputs, Rows
from service.models.default_hazard.requests import DefaultHazardEvaluate
from service.models.shared.covariates import calendar_years
from service.models.shared.positions import MAX_MATURITY
from service.models.shared.scenarios import CovariateRange, Scenarios
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import DAY, Text
from service.tables.core.table import listing
from workers.engines.common.arrays import Cube, Flags, Vector
from workers.engines.common.factor.chain import Belief
from workers.engines.default_hazard.outlook import Outlook
from workers.handlers.default_hazard.parameters import Hazard


@dataclass(frozen=True, kw_only=True)
class Today:
    """Arrays by covariate are in the order of the parameters' covariates."""

    cohort: Rows
    belief: Belief | None
    # Which covariates all obligors share.
    shared: Flags
    # [scenario, period, covariate]: the shared covariates to come. The last period's hold.
    paths: Cube
    # Where the covariates stand through the cycle.
    means: Vector
    # The date from which the forecast runs.
    start: str | None
    # Whether the cohort's sizes are real, and not one for each segment.
    counted: bool = True
    scenarios: Scenarios | None = None
    warnings: Sequence[Notice] = field(default_factory=tuple)

    def index(self, model: Hazard, rows: Rows) -> tuple[Vector, Flags]:
        """Each row's index without the shared covariates, and whether it feels them."""
        places = model.places(rows.segments)
        return model.index(places, rows.covariates, ~self.shared), model.exposed(places)

    def outlooks(self, model: Hazard) -> list[Outlook]:
        """One for each scenario, or else the only one."""
        return [_outlook(model, self.belief, model.effect(p, self.shared)) for p in self.paths]

    def through_the_cycle(self, model: Hazard) -> Outlook:
        return _outlook(model, None, model.effect(self.means[None], self.shared))

    def settings(self, model: Hazard) -> dict[str, Any]:
        """What a later request that names this calibration takes over."""
        cohort, belief = self.cohort, self.belief
        labels = model.published.segments
        sizes = np.bincount(model.places(cohort.segments), cohort.obligors, len(labels))
        paths = zip(model.published.covariates, self.paths[0].T.tolist(), self.shared, strict=True)
        law = belief and {"nodes": belief.nodes.tolist(), "probabilities": belief.masses.tolist()}
        return {
            "belief": law if model.persistence else None,
            "obligors": dict(zip(labels, map(int, sizes), strict=True)) if sizes.any() else None,
            "covariate_values": {header: path for header, path, shared in paths if shared},
            "forecast_start": self.start,
        }

    def under(self, scenarios: Scenarios, model: Hazard, lag: int) -> Self:
        """With a lag, the first periods keep the values that are already known."""
        headers, period = model.published.covariates, model.published.period_years
        moved = [headers.index(header) for header in scenarios.headers]
        if own := [headers[k] for k in moved if not self.shared[k]]:
            raise ProblemError(
                "invalid_value",
                f"macro_scenarios moves {listing(own)}, which differs between the data's rows. "
                "List only the covariates that all share in parameters.shared_covariates.",
            )
        ranges, warnings = dict(model.published.covariate_ranges), list(self.warnings)
        if unknown := [header for header in scenarios.headers if header not in ranges]:
            columns = zip(scenarios.headers, np.concatenate(scenarios.values).T, strict=True)
            ranges = {header: CovariateRange.of(column) for header, column in columns} | ranges
            message = (
                f"The parameters have no covariate_ranges for {listing(unknown)}. After the "
                "scenarios' last date, the mean of their own values was used."
            )
            warnings.append(Notice(code="covariates_assumed", message=message))
        today = calendar_years(np.array([self.start], DAY))[0] if self.start else None
        count = math.ceil(MAX_MATURITY / period)
        values, notices = scenarios.paths(today, period, count, ranges)
        known = self.paths[0][np.minimum(np.arange(lag + count), self.paths.shape[1] - 1)]
        paths = np.tile(known, (len(values), 1, 1))
        paths[:, lag:, moved] = values
        changes = np.flatnonzero((paths != paths[:, -1:]).any(axis=(0, 2)))
        paths = paths[:, : changes.max(initial=0) + 2]
        return replace(self, paths=paths, scenarios=scenarios, warnings=warnings + notices)


def from_data(model: Hazard, inputs: DefaultHazardInputs, belief: Belief | None) -> Today:
    start = inputs.periods.date(inputs.first - 1)
    return _today(model, inputs.cohort, inputs.paths, belief=belief, start=start)


def from_request(model: Hazard, request: DefaultHazardEvaluate, belief: Belief | None) -> Today:
    """Each segment is a cohort, and every covariate is shared."""
    given, ranges = model.published, model.published.covariate_ranges
    moved = () if request.macro_scenarios is None else given.shared_covariates or given.covariates
    paths = {header: np.atleast_1d(path) for header, path in request.covariate_values.items()}
    absent = [header for header in given.covariates if header not in paths]
    needed = [header for header in absent if header not in moved or request.covariate_lag]
    if unknown := [header for header in needed if header not in ranges]:
        raise ProblemError(
            "invalid_request",
            f"The forecast needs a value for {listing(unknown)}. Give data, or covariate_values.",
        )
    paths |= {h: np.array([ranges[h].mean if h in ranges else 0.0]) for h in absent}
    message = (
        f"With no data, {listing(needed)} stood at the sample mean. An obligor with mean "
        "covariates is mostly far safer than the mean obligor. Give data, or covariate_values."
    )
    count = len(given.segments)
    return _today(
        model,
        Rows(
            Text(np.arange(count), tuple(given.segments)),
            np.zeros((count, len(given.covariates))),
            np.array(request.cohort_sizes(1), float),
        ),
        paths,
        belief=belief,
        start=request.forecast_start and request.forecast_start.isoformat(),
        counted=request.obligors is not None,
        warnings=[Notice(code="covariates_assumed", message=message)] if needed else [],
    )


def _today(model: Hazard, cohort: Rows, paths: Mapping[str, Vector], **fields: Any) -> Today:
    given = model.published
    length = max(map(len, paths.values()), default=1)
    values = np.zeros((1, length, len(given.covariates)))
    means = np.zeros(len(given.covariates))
    for k, header in enumerate(given.covariates):
        if header in paths:
            values[0, :, k] = np.pad(paths[header], (0, length - len(paths[header])), "edge")
            # A firm's covariate that the request sets for all is no part of the cycle.
            cyclical = given.shared_covariates is None or header in given.shared_covariates
            known = given.covariate_ranges.get(header) if cyclical else None
            means[k] = known.mean if known else paths[header][0]
    shared = np.array([header in paths for header in given.covariates], bool)
    return Today(cohort=cohort, shared=shared, paths=values, means=means, **fields)


def _outlook(model: Hazard, belief: Belief | None, shifts: Vector) -> Outlook:
    period = model.published.period_years
    return Outlook(model.link, period, model.loading, model.persistence, belief, shifts)
