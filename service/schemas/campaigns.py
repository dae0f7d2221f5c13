"""Batches and studies: many calibrations in one job. Every model has both."""

import datetime as dt
from typing import Annotated, Any, Self

from pydantic import Field, create_model, model_validator

from service.schemas.common import Name, Schema
from service.schemas.data import Selection
from service.schemas.model import Model, Operation
from service.schemas.requests import CalibrateRequest, Request, SimulateRequest
from service.schemas.results import Summary, figure

Months = Annotated[int, Field(ge=1, le=12_000)]


class Window(Schema):
    """Windows that end on month ends. One of 24 months holds 24 monthly steps, so 25 month ends."""

    months: Months
    """The length of a window; of the first one, if they expand."""
    step_months: Months = 1
    """How far apart the windows end."""
    expanding: bool = False
    """Keeps the start of the first window for all of them."""


class BatchRequest(Request):
    """One calibration for each group and window."""

    calibrate: CalibrateRequest
    group_by: Name | None = None
    """A header of the file. Each of its values is calibrated apart."""
    window: Window | None = None
    """Calibrates on rolling or expanding windows."""

    @model_validator(mode="after")
    def _is_divided(self) -> Self:
        if self.group_by is None and self.window is None:
            raise ValueError("give group_by, window or both")
        _require_one_seed(self, self.calibrate)
        return self

    def given_seed(self) -> int | None:
        return self.calibrate.seed if self.seed is None else self.seed

    def simulated_values(self) -> int:
        return self.calibrate.simulated_values()


class StudyRequest(Request):
    """Simulates and calibrates many times, to see whether the estimator finds the truth."""

    simulate: SimulateRequest
    calibrate: CalibrateRequest
    replications: Annotated[int, Field(ge=2, le=10**9)] = 200
    """How many samples are simulated and calibrated."""

    @model_validator(mode="after")
    def _has_one_seed(self) -> Self:
        _require_one_seed(self, self.simulate)
        if self.calibrate.seed is not None:
            raise ValueError("leave out calibrate.seed: each replication's follows from seed")
        return self

    def given_seed(self) -> int | None:
        return self.simulate.seed if self.seed is None else self.seed

    def simulated_values(self) -> int:
        return max(self.simulate.simulated_values(), self.calibrate.simulated_values())


class BatchSummary(Summary):
    """How a batch went. Its figures are in table `fits`."""

    fits: int | None = figure("Fits", "One for each group and window.", "count", lead=True)
    failed: int | None = figure("Failed", "Fits whose row gives a reason.", "count", lead=True)
    groups: int | None = figure("Groups", "Distinct values of `group_by`.", "count")


class StudySummary(Summary):
    """How a study went. Its figures are in table `recovery`."""

    replications: int | None = figure(
        "Replications", "Samples simulated and calibrated.", "count", lead=True
    )
    failed: int | None = figure("Failed", "Fits whose row gives a reason.", "count", lead=True)
    lowest_coverage: float | None = figure(
        "Lowest coverage",
        "How often the 95% interval held the truth, for the estimate where it did least.",
        "percent",
        lead=True,
    )


def batch_operation(model: Model) -> Operation:
    """A model's `batch`, which follows from its `calibrate`."""
    request = create_model(
        f"{model.class_prefix}Batch",
        __base__=BatchRequest,
        __doc__=BatchRequest.__doc__,
        calibrate=(model.calibrate.request, Field(description="What each fit runs.")),
    )
    example = model.calibrate.example
    columns = example["data"]["columns"]
    rows = len(next(iter(columns.values())))
    data = example["data"] | {"columns": columns | {"book": ["simulated"] * rows}}
    return Operation(
        "Runs one calibration for each group and rolling window. A fit that fails is a row.",
        request,
        BatchSummary,
        {"calibrate": example | {"data": data}, "group_by": "book"},
    )


def study_operation(model: Model) -> Operation:
    """A model's `study`, which follows from its `simulate` and its `calibrate`."""
    calibrate = create_model(
        f"{model.class_prefix}StudyCalibrate",
        __base__=model.calibrate.request,
        __doc__="A calibration whose data is simulated.",
        data=(Selection, Field(default_factory=Selection, description="How to read each sample.")),
    )

    def take_defaults(cls: type, body: Any) -> Any:
        """Lets the calibration assume what the simulation does, unless it says otherwise."""
        if not isinstance(body, dict) or not isinstance(own := body.get("calibrate", {}), dict):
            return body
        try:
            simulate = model.simulate.request.model_validate(body.get("simulate"))
        except ValueError:
            return body
        assert isinstance(simulate, SimulateRequest)
        return body | {"calibrate": _merged(simulate.calibration_defaults(), own)}

    validator: Any = model_validator(mode="before")(take_defaults)
    request = create_model(
        f"{model.class_prefix}Study",
        __base__=StudyRequest,
        __doc__=StudyRequest.__doc__,
        __validators__={"take_defaults": validator},
        simulate=(
            model.simulate.request,
            Field(description="The truth, and the size of a sample."),
        ),
        calibrate=(
            calibrate,
            Field(
                default_factory=calibrate,
                description="What is run on each sample. It assumes what the simulation does.",
            ),
        ),
    )
    simulate = {name: value for name, value in model.simulate.example.items() if name != "seed"}
    return Operation(
        "Simulates and calibrates many times, and gives the bias, spread and coverage.",
        request,
        StudySummary,
        {"simulate": simulate, "replications": 4, "seed": 1},
    )


def fit_request(batch: BatchRequest, fit: dict[str, Any]) -> CalibrateRequest:
    """The single calibration that one entry of a batch's plan stands for."""
    if batch.window is None:
        return batch.calibrate
    bounds = {
        side: dt.date.fromisoformat(fit[side]) if isinstance(fit[side], str) else fit[side]
        for side in ("start", "end")
    }
    data = batch.calibrate.data.model_copy(update=bounds)
    return batch.calibrate.model_copy(update={"data": data})


def _require_one_seed(outer: Request, inner: Request) -> None:
    if None not in (outer.seed, inner.seed) and outer.seed != inner.seed:
        raise ValueError("two different seeds are given; keep the outer one")


def _merged(defaults: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    merged = defaults | given
    if isinstance(defaults.get("data"), dict) and isinstance(given.get("data"), dict):
        merged["data"] = defaults["data"] | given["data"]
    return merged
