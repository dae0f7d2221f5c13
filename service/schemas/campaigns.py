"""Batches and studies: many calibrations in one job. Every model has both."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from service.schemas.common import Name, Schema
from service.schemas.data import Data, Moment
from service.schemas.notices import Notice
from service.schemas.requests import CalibrateRequest, EvaluateRequest, Request, SimulateRequest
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
    ends: (
        Annotated[list[Moment], Field(min_length=1, max_length=10_000)] | Literal["last"] | None
    ) = None
    """The dates on which the windows end, in place of `step_months`; or `last`, for one window
    that ends on the data's last date."""


class DividedRequest(Request):
    """Runs one request on each group and window of its data."""

    group_by: Name | None = None
    """A header of the file. Each of its values is taken apart from the others."""
    window: Window | None = None
    """Rolling or expanding windows."""

    @property
    def each(self) -> CalibrateRequest | EvaluateRequest:
        """What is run on each."""
        raise NotImplementedError

    @property
    def data(self) -> Data:
        assert self.each.data is not None
        return self.each.data

    def given_seed(self) -> int | None:
        return self.each.seed if self.seed is None else self.seed

    def simulated_values(self) -> int:
        return self.each.simulated_values()


class GroupFit(Schema):
    """What a group's last fit brings to a batch of evaluations."""

    brought: dict[str, Any]
    """Its parameters, covariance, terms and belief, as fields of `evaluate`."""
    warnings: list[Notice]
    start: str | float | None
    end: str | float | None
    figures: dict[str, float]
    """Its lead figures, from which the change is measured."""


class BatchRequest(DividedRequest):
    """One calibration or evaluation for each group and window."""

    calibrate: CalibrateRequest | None = None
    evaluate: EvaluateRequest | None = None
    layout: Literal["wide", "long"] = "wide"
    """`long` moves the estimates from the columns of `fits` to the rows of table `estimates`."""

    @model_validator(mode="after")
    def _is_divided(self) -> Self:
        if (self.calibrate is None) == (self.evaluate is None):
            raise ValueError("give either calibrate or evaluate")
        if self.each.data is None:
            raise ValueError("give evaluate.data")
        if self.group_by is None and self.window is None:
            raise ValueError("give group_by, window or both")
        require_one_seed(self, self.each)
        return self

    @property
    def each(self) -> CalibrateRequest | EvaluateRequest:
        each = self.calibrate or self.evaluate
        assert each is not None
        return each

    @property
    def groups(self) -> dict[str, GroupFit]:
        """The last fits of the batch that `evaluate.parameters` names, if it names one."""
        return getattr(self.evaluate, "groups", None) or {}

    def group_fit(self, label: str | None) -> GroupFit | None:
        """A group's own among them, in any letter case."""
        if self.evaluate is None:
            return None
        return self.groups.get(label or "") or self._folded_groups.get((label or "").casefold())

    @cached_property
    def given_to_groups(self) -> dict[str, Any]:
        """The fields of `evaluate` that the caller gave, to which each group adds its own."""
        # The request holds the first group's fields, so that it could be validated.
        brought = next(iter(self.groups.values())).brought
        given = self.each.model_dump(exclude_unset=True, exclude={"groups", "data", *brought})
        return given | {"data": self.data}

    @cached_property
    def _folded_groups(self) -> dict[str, GroupFit]:
        return {name.casefold(): fit for name, fit in reversed(self.groups.items())}


class StudyRequest(Request):
    """Simulates and calibrates many times, to see whether the estimator finds the truth."""

    simulate: SimulateRequest
    calibrate: CalibrateRequest
    replications: Annotated[int, Field(ge=2, le=10**9)] = 200
    """How many samples are simulated and calibrated."""

    @model_validator(mode="after")
    def _has_one_seed(self) -> Self:
        require_one_seed(self, self.simulate)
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
    headline: str | None = figure(
        "Headline figure", "The column of table `latest` whose `change` it gives.", "text"
    )
    as_of: str | None = figure("As of", "The end of the latest fit.", "text")


class StudySummary(Summary):
    """How a study went. Its figures are in table `recovery`."""

    lowest_coverage: float | None = figure(
        "Lowest coverage",
        "How often the 95% interval held the truth, for the estimate where it did least.",
        "percent",
        lead=True,
    )
    replications: int | None = figure(
        "Replications", "Samples simulated and calibrated.", "count", lead=True
    )
    failed: int | None = figure("Failed", "Fits whose row gives a reason.", "count", lead=True)


def require_one_seed(outer: Request, inner: Request) -> None:
    if None not in (outer.seed, inner.seed) and outer.seed != inner.seed:
        raise ValueError("two different seeds are given; keep the outer one")
