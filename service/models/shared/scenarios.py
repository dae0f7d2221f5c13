"""Macroeconomic scenarios: a path of the covariates for each, and the weights that mix them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from service.models.shared.books.book import find_labels
from service.models.shared.books.reading import renamed
from service.models.shared.covariates import SLACK, calendar_years, covariate_column, usual_step
from service.models.shared.inputs import Inputs
from service.schemas.common import Name, NonNegative, Schema, Share
from service.schemas.data import Data, Role
from service.schemas.notices import Notice
from service.schemas.problems import ProblemError
from service.tables.core.columns import BLANK, show
from service.tables.core.table import Table, fold, listing, quote
from service.tables.selection.by_role import select
from service.tables.selection.sample import Sample

WEIGHTED = "weighted"
MAX_SCENARIOS = 20
SCENARIO = Role("scenario", "text", "The scenario's name.", False, ("scenario_name", "case"))
# A value is far outside the fitted range once it passes an end by this share of the range.
_FAR = 0.25


class CovariateRange(Schema):
    """A covariate over the periods that were fitted."""

    mean: float
    lowest: float
    highest: float
    std: NonNegative | None = None

    @classmethod
    def of(cls, values: np.ndarray) -> Self:
        return cls(mean=values.mean(), lowest=values.min(), highest=values.max(), std=values.std())

    def is_far(self, value: float) -> bool:
        beyond = max(self.lowest - value, value - self.highest)
        return beyond > _FAR * (self.highest - self.lowest) + 1e-9 * abs(value)


class ScenarioOptions(Schema):
    """The fields of a request whose forecasts can follow scenarios."""

    macro_scenarios: Data | None = None
    """A table of `scenario`, `date` and the covariates. A value covers the period that ends on
    its date. After the last date the covariates return to their sample mean."""
    scenario_weights: (
        Annotated[dict[Name, Share] | list[Share], Field(max_length=MAX_SCENARIOS)] | None
    ) = None
    """Each scenario's weight, by name or in the table's order. By default they are equal."""

    @model_validator(mode="after")
    def _weights_sum_to_one(self) -> Self:
        if (weights := self.scenario_weights) is None:
            return self
        if self.macro_scenarios is None:
            raise ValueError("scenario_weights needs macro_scenarios")
        total = sum(weights.values() if isinstance(weights, dict) else weights)
        if abs(total - 1) > 1e-6:
            raise ValueError(f"scenario_weights must sum to 1, but they sum to {total:.8g}")
        return self


@dataclass(frozen=True, kw_only=True)
class Scenarios(Inputs):
    """Times are those of `calendar_years`."""

    names: Sequence[str]
    weights: np.ndarray
    headers: Sequence[str]
    # For each scenario, the end of each of its periods, and the values there: [period, covariate].
    times: Sequence[np.ndarray]
    values: Sequence[np.ndarray]
    # The first date, as a message quotes it.
    first: str

    def paths(
        self,
        today: float | None,
        period: float,
        periods: int,
        ranges: Mapping[str, CovariateRange],
    ) -> tuple[np.ndarray, list[Notice]]:
        """[scenario, period, covariate]: the means over the model's periods from `today` on.

        The scenarios keep their dates if they cover today, and else start today.
        """
        first = min(self.times, key=lambda times: times[0])
        start = first[0] - (usual_step(first) or period)
        covers = today is not None and start <= today < max(t[-1] for t in self.times) - SLACK
        edges = (today if today and covers else start) + period * np.arange(periods + 1)
        paths = np.empty((len(self.names), periods, len(self.headers)))
        for path, times, values in zip(paths, self.times, self.values, strict=True):
            knots = np.append(start, times)
            for k, header in enumerate(self.headers):
                mean = ranges[header].mean
                excess = np.append(0.0, np.cumsum((values[:, k] - mean) * np.diff(knots)))
                path[:, k] = mean + np.diff(np.interp(edges, knots, excess)) / period
        warnings = self._out_of_range(paths, ranges)
        if today is not None and abs(edges[0] - today) > 1 / 12 + SLACK:
            message = (
                f"The scenarios, whose first date is {self.first}, start {abs(start - today):.3g} "
                f"years {'after' if start > today else 'before'} the end of the data. They were "
                "moved to start there, from the hidden state as it was then."
            )
            warnings.append(Notice(code="scenarios_shifted", message=message))
        return paths, warnings

    def _out_of_range(
        self, paths: np.ndarray, ranges: Mapping[str, CovariateRange]
    ) -> list[Notice]:
        findings = []
        for k, header in enumerate(self.headers):
            low, high = ranges[header].lowest, ranges[header].highest
            for name, path in zip(self.names, paths[..., k], strict=True):
                furthest = path[np.maximum(low - path, path - high).argmax()]
                if ranges[header].is_far(furthest):
                    findings.append(
                        f"{quote(name)} takes {header} to {furthest:.4g}, where the "
                        f"fit saw {low:.4g} to {high:.4g}"
                    )
        message = f"{listing(findings, str)}. The figures are an extrapolation; check the units."
        return [Notice(code="scenario_out_of_range", message=message)] if findings else []


def read_scenarios(request: ScenarioOptions, table: Table, headers: Sequence[str]) -> Scenarios:
    """The request's `macro_scenarios`, which must have each of these covariates."""
    assert request.macro_scenarios is not None
    try:
        sample = select(table, request.macro_scenarios, [SCENARIO])
        return _read(sample, headers, request.scenario_weights)
    except ProblemError as error:
        raise renamed(error, "macro_scenarios") from None


def _read(
    sample: Sample, headers: Sequence[str], weights: dict[str, float] | list[float] | None
) -> Scenarios:
    if not headers:
        raise ProblemError(
            "invalid_request",
            "The parameters have no covariate that all names share, so no scenario can move them. "
            "Calibrate with covariates from a joined dataset.",
        )
    names, codes = _names(sample)
    values = np.column_stack([_covariate(sample, header) for header in headers])
    members = [np.flatnonzero(codes == code) for code in range(len(names))]
    for name, rows in zip(names, members, strict=True):
        if (twice := np.flatnonzero(np.diff(sample.grid_index[rows]) == 0)).size:
            pair = sample.positions[rows[twice[0] : twice[0] + 2]]
            raise sample.duplicate(pair, f" in {quote(name)}", "Remove one of them.")
        if sample.grid_index[rows[0]]:
            raise ProblemError(
                "missing_value",
                f"{quote(name)} has no row for {show(sample.grid[0])}, where another scenario "
                "starts. Start them all on one date.",
            )
    times, shares = calendar_years(sample.moments), _weights(names, weights)
    return Scenarios(
        names=names,
        weights=shares,
        headers=headers,
        times=[times[rows] for rows in members],
        values=[values[rows] for rows in members],
        first=show(sample.grid[0]),
        warnings=sample.warnings,
        settings={
            "roles": dict(sample.headers),
            "weights": dict(zip(names, shares.tolist(), strict=True)),
        },
    )


def _names(sample: Sample) -> tuple[Sequence[str], np.ndarray]:
    if not sample.has("scenario"):
        return ["scenario"], np.zeros(len(sample), int)
    text = sample.text("scenario")
    sample.require("scenario", text.codes != BLANK, "be given")
    if len(text.labels) > MAX_SCENARIOS or WEIGHTED in map(fold, text.labels):
        raise ProblemError(
            "invalid_value",
            f"There may be at most {MAX_SCENARIOS} scenarios, and none may be called {WEIGHTED}, "
            f"which is the name of their mix. These are {listing(text.labels)}.",
        )
    return text.labels, text.codes


def _covariate(sample: Sample, wanted: str) -> np.ndarray:
    header = sample.table.header(wanted, "A coefficient of the model")
    values = covariate_column(sample.table, header)[sample.positions]
    sample.require(header, ~np.isnan(values), "be given in every scenario")
    return values


def _weights(names: Sequence[str], given: dict[str, float] | list[float] | None) -> np.ndarray:
    if given is None:
        return np.full(len(names), 1 / len(names))
    places = find_labels(list(given), names) if isinstance(given, dict) else np.arange(len(given))
    if sorted(places) != list(range(len(names))):
        raise ProblemError(
            "invalid_request",
            f"scenario_weights needs one weight for each of {listing(names)}, and no other.",
        )
    weights = np.empty(len(names))
    weights[places] = list(given.values()) if isinstance(given, dict) else given
    return weights / weights.sum()
