"""Batches and studies: many calibrations in one job. Every model has both."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from service.schemas.common import Name, Schema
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


def _require_one_seed(outer: Request, inner: Request) -> None:
    if None not in (outer.seed, inner.seed) and outer.seed != inner.seed:
        raise ValueError("two different seeds are given; keep the outer one")
