"""The requests of `counting-process`."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from service.models.counting_process.options import (
    MAX_FITTED_REGIMES,
    Observed,
    RegimeOptions,
    check_moves,
    fastest,
    refuse_changed,
)
from service.models.counting_process.parameters import (
    MAX_EXPOSURE,
    MAX_TYPES,
    CountingProcessParameters,
    Latent,
)
from service.models.shared.clustering import Clustering
from service.models.shared.regimes import Belief, UnseenRegimes
from service.schemas.common import DEFAULT_HORIZONS, Horizons, Name, NonNegative, Schema, Years
from service.schemas.data import Moment
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Given, SimulateRequest
from service.tables.core.table import listing

Exposure = Annotated[float, Field(ge=0, le=MAX_EXPOSURE)]


def check_exposure(exposure: float | dict[str, float] | None, types: list[str]) -> None:
    """Refuses an exposure for a type that the model does not have."""
    if isinstance(exposure, dict) and (unknown := [name for name in exposure if name not in types]):
        raise ValueError(f"exposure names {listing(unknown)}, but the types are {listing(types)}")


class _Depletion(Schema):
    depleting: bool = False
    """Each event removes one from its type's exposure, as a default does: in the data until a row
    sets it anew, in the forecast, and in a simulation."""


class _Filtering(_Depletion, Observed):
    observation: Literal["events", "snapshots"] = "events"
    """`events`: a row's events happen at its time, and its exposure holds from then on.
    `snapshots`: a row has the total of the period that ends there, and that period's exposure."""
    period_years: Years | None = None
    """The length of each period of `snapshots`. By default, the smallest step between rows."""
    origin: Moment | None = None
    """When the observation starts, as a date or, if the data has `time`, in years. Without it the
    first row is the origin, and is not an event."""
    horizons: Horizons = DEFAULT_HORIZONS
    """The years of table `term_structure`."""
    horizon: Years = 1.0
    """The years of table `event_count`."""
    exposure: Exposure | Annotated[dict[Name, Exposure], Field(max_length=MAX_TYPES)] | None = None
    """The exposure of the forecast, for every type or by type. By default the data's last, or 1
    without data."""


class _AtParameters(Belief):
    parameters: Given[CountingProcessParameters]
    """The model, or `{"job_id": ...}` for that of an earlier job."""
    latent: Latent | None = None
    """What is hidden. It follows from `parameters`, and must agree with them if given."""

    @model_validator(mode="after")
    def _latent_agrees(self) -> Self:
        if self.latent not in (None, self.parameters.latent):
            needed = "shape and rate" if self.latent == "gamma" else "switching and rates"
            raise ValueError(f'latent is "{self.latent}", so parameters needs {needed}')
        return self


class CountingProcessCalibrate(_Filtering, RegimeOptions, CalibrateRequest):
    """Estimates the hidden rates from a record of events."""

    latent: Latent = "markov"
    """`markov`: all types' rates follow one hidden regime. `gamma`: each type has a constant rate,
    drawn from one gamma law."""

    @model_validator(mode="after")
    def _options_apply(self) -> Self:
        if self.latent == "gamma":
            fields = [name for name in RegimeOptions.model_fields if name != "until"]
            refuse_changed(self, fields, "a gamma law has no regimes")
        if self.observation == "snapshots" and self.timing == "exact":
            raise ValueError("snapshots do not say when in its period an event was; remove timing")
        return self


class CountingProcessEvaluate(UnseenRegimes, _Filtering, _AtParameters, EvaluateRequest):
    """Filters a record of events, and forecasts the events to come."""

    @model_validator(mode="after")
    def _options_apply(self) -> Self:
        if self.data is None:
            refuse_changed(self, ["origin", "until"], "there is no data to bound")
            check_exposure(self.exposure, self.parameters.types)
        self.check_belief(self.parameters.switching, has_data=self.data is not None)
        self.check_unseen(self.parameters.switching)
        return self


class CountingProcessExposureChange(Schema):
    """An exposure that is in force from a time on."""

    time: NonNegative
    """In years from the start."""
    exposure: Exposure
    """The amount at risk."""
    type: Name | None = None
    """The type whose exposure this is; by default every type's."""


class CountingProcessSimulate(Clustering, _Depletion, _AtParameters, SimulateRequest):
    """Draws events, and the hidden regimes or rates behind them."""

    years: Annotated[float, Field(gt=0, le=100_000)] = 30
    """The length of the record."""
    exposure: Exposure = 1
    """Every type's exposure at the start."""
    exposure_changes: Annotated[list[CountingProcessExposureChange], Field(max_length=1_000)] = []
    """Later exposures, or at time 0 those of single types."""

    def simulated_values(self) -> int:
        parameters = self.parameters
        pace = fastest(parameters.switching or [[0]]) + (self.asset_correlation > 0)
        pieces = 1 + len(self.exposure_changes) + pace * self.years
        # The events are left out: the engine holds them to a limit of its own.
        return int(pieces * len(parameters.types))

    def calibration_defaults(self) -> dict[str, Any]:
        if self.parameters.switching is None:
            return {"latent": "gamma", "depleting": self.depleting}
        regimes = min(len(self.parameters.switching), MAX_FITTED_REGIMES)
        return {"regimes": regimes, "depleting": self.depleting}

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        if self.parameters.switching is not None:
            check_moves(fastest(self.parameters.switching), self.years, "years")
        self.check_belief(self.parameters.switching)
        amounts = [self.exposure, *(change.exposure for change in self.exposure_changes)]
        if self.depleting and any(amount % 1 for amount in amounts):
            raise ValueError("with depleting, each exposure is a number of names, and so whole")
        for change in self.exposure_changes:
            if change.type not in (None, *self.parameters.types):
                raise ValueError(f"exposure_changes names {change.type!r}, which is not in types")
            if change.time > self.years:
                raise ValueError(f"exposure_changes has the time {change.time:g}, after years")
        return self
