"""The requests of `default-hazard`."""

import datetime as dt
import math
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from service.models.default_hazard.parameters import (
    MAX_PERIODS,
    MAX_SEGMENTS,
    DefaultHazardParameters,
    FactorBelief,
    Knots,
    LinkName,
    Loading,
    Number,
)
from service.models.shared.covariates import MAX_COVARIATES, CovariateOptions, Lag
from service.models.shared.positions import LoanOptions
from service.models.shared.scenarios import ScenarioOptions
from service.models.shared.shocks import ShockOptions
from service.schemas.common import DEFAULT_HORIZONS, Horizons, Name, Schema, Share, Years
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest
from service.tables.core.table import fold, listing

MAX_OBLIGORS = 10**9
MAX_SIMULATED_ROWS = 2_000_000
# A scenario of a loss draws for at most about this many bands of obligors.
_MOST_BANDS = 300

_Count = Annotated[int, Field(ge=0, le=MAX_OBLIGORS)]
Obligors = _Count | Annotated[dict[Name, _Count], Field(max_length=MAX_SEGMENTS)]
_Path = Annotated[list[Number], Field(min_length=1, max_length=MAX_PERIODS)]


class Forecasting(Schema):
    """The fields of a request that forecasts."""

    horizon: Years = 1.0
    """The years ahead of table `forecasts`, and in `evaluate` of the count and the loss."""
    horizons: Horizons = DEFAULT_HORIZONS
    """The years of table `term_structure`."""
    grades: Annotated[dict[Name, Share], Field(min_length=1, max_length=100)] | None = None
    """Maps each label to its highest default probability. Adds `implied_rating` to `forecasts`."""

    @model_validator(mode="after")
    def _grades_are_distinct(self) -> Self:
        if self.grades and len(set(self.grades.values())) < len(self.grades):
            raise ValueError("two of grades have the same highest probability")
        return self


class DefaultHazardCalibrate(Forecasting, CovariateOptions, CalibrateRequest):
    """Estimates default probabilities and their hidden factor from a history of defaults."""

    link: LinkName = "probit"
    """The normal law, or the logistic."""
    dynamics: Literal["independent", "autoregressive", "none"] = "independent"
    """The hidden factor is drawn anew each period, or persists, or is left out."""
    knots: Knots = {}
    """Lets a covariate act through a monotone piecewise-linear curve, flat outside these knots."""

    def headers(self) -> list[str]:
        """The linear covariates, and then those with knots, which `covariates` need not list."""
        curved = set(map(fold, self.knots))
        return [*(header for header in self.covariates if fold(header) not in curved), *self.knots]


def _require_known(field: str, given: Iterable[str], known: list[str]) -> None:
    if unknown := [name for name in given if name not in known]:
        raise ValueError(
            f"{field} has {listing(unknown)}, but the parameters have {listing(known)}"
        )


class _Start(Schema):
    """The model, and where it stands today."""

    parameters: Given[DefaultHazardParameters]
    """The model, or `{"job_id": ...}` for that of an earlier job."""
    belief: FactorBelief | None = None
    """The factor's law in the last period. A named calibration brings its own. Data that has
    outcomes takes its place."""
    obligors: Obligors | None = None
    """The obligors of each segment, or of every one. A named calibration brings its last ones."""

    def cohort_sizes(self, default: int) -> list[int]:
        """For each of the parameters' segments."""
        segments = self.parameters.segments
        if isinstance(self.obligors, dict):
            return [self.obligors.get(segment, 0) for segment in segments]
        return [default if self.obligors is None else self.obligors] * len(segments)

    @model_validator(mode="after")
    def _has_obligors(self) -> Self:
        if isinstance(self.obligors, dict):
            _require_known("obligors", self.obligors, self.parameters.segments)
        if not any(self.cohort_sizes(1)):
            raise ValueError("obligors must be above 0 for some segment")
        return self


class DefaultHazardEvaluate(ScenarioOptions, LoanOptions, Forecasting, _Start, EvaluateRequest):
    """Default probabilities, the law of the count, and a book's loss and allowance."""

    covariate_values: Annotated[dict[Name, Number | _Path], Field(max_length=MAX_COVARIATES)] = {}
    """A covariate's value for all obligors, or its values in the coming periods, of which the
    last holds. A named calibration brings those of its shared covariates."""
    covariate_lag: Lag = 0
    """A period takes a joined covariate, or a scenario's, from this many periods earlier."""
    loading_interval: tuple[Loading, Loading] | None = None
    """The 95% interval of the loading, for that of the asset correlation. A named calibration
    brings its own."""
    forecast_start: dt.date | None = None
    """Without data, the date from which the forecast runs, to which scenarios are aligned. A named
    calibration brings its own."""

    def headers(self) -> list[str]:
        return self.parameters.covariates

    def simulated_values(self) -> int:
        periods = math.ceil(self.horizon / self.parameters.period_years)
        held = len(self.portfolio) if isinstance(self.portfolio, list) else _MOST_BANDS
        return (self.scenarios or 0) * (periods + min(held, _MOST_BANDS))

    @model_validator(mode="after")
    def _options_apply(self) -> Self:
        _require_known("covariate_values", self.covariate_values, self.parameters.covariates)
        if self.data is not None and (self.obligors, self.forecast_start) != (None, None):
            raise ValueError("the data gives obligors and forecast_start; leave them out")
        return self


class DefaultHazardSimulate(ShockOptions, _Start, SimulateRequest):
    """Draws a history of defaults, and the hidden factor behind it."""

    periods: Annotated[int, Field(ge=1, le=MAX_PERIODS)] = 40
    """The length of the history."""
    covariate_paths: Annotated[dict[Name, _Path], Field(max_length=MAX_COVARIATES)] = {}
    """A shared covariate's value in each period; the last holds. By default it is drawn."""
    start_date: Annotated[dt.date, Field(le=dt.date(5000, 1, 1))] = dt.date(1985, 1, 1)
    """A day in the first month of the first period."""

    def sizes(self) -> list[int]:
        return self.cohort_sizes(1_000)

    def own_covariates(self) -> list[str]:
        """Those that each firm draws for itself. With any, the data has a row for each firm."""
        shared = {*(self.parameters.shared_covariates or ()), *self.covariate_paths}
        return [header for header in self.parameters.covariates if header not in shared]

    def simulated_values(self) -> int:
        return self._rows() * (1 + len(self.own_covariates()))

    def calibration_defaults(self) -> dict[str, Any]:
        model = self.parameters
        dynamics = "autoregressive" if model.persistence else "independent"
        return {
            "link": model.link,
            "dynamics": dynamics if model.loading else "none",
            "covariates": model.covariates,
            "knots": model.knots,
        }

    def _rows(self) -> int:
        sizes = self.sizes()
        return self.periods * (sum(sizes) if self.own_covariates() else len(sizes))

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        _require_known("covariate_paths", self.covariate_paths, self.parameters.covariates)
        if self._rows() > MAX_SIMULATED_ROWS:
            raise ValueError(f"the data would pass {MAX_SIMULATED_ROWS:,} rows; lower obligors")
        taken = {"date", "time", "name", "segment", "obligors", "defaults"}
        if clashes := taken & set(map(fold, self.parameters.covariates)):
            raise ValueError(
                f"the data has its own column {listing(clashes)}; rename the covariate"
            )
        return self


def inherit(
    brought: dict[str, Any], result: dict[str, Any], body: dict[str, Any]
) -> dict[str, Any]:
    """A `Model.inherit`: adds the belief and, unless there is data, the rest of today's state."""
    names = ["belief", "loading_interval"]
    if body.get("data") is None:
        names += ["covariate_values", "obligors", "forecast_start"]
    settings = result["provenance"]["settings"]
    return brought | {name: settings[name] for name in names if settings.get(name)}
