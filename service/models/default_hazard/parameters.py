"""The parameters of `default-hazard`, and the belief about its factor."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from service.models.shared.covariates import MAX_COVARIATES
from service.models.shared.scenarios import CovariateRange
from service.schemas.common import Name, Schema, Share
from service.tables.core.table import fold

# The one segment of data that has none.
ALL = "all"
MAX_SEGMENTS = 200
MAX_PERIODS = 5_000
# A little under a week, in years.
SHORTEST_PERIOD = 0.019

LinkName = Literal["probit", "logit"]
Loading = Annotated[float, Field(ge=0, le=5)]
Number = Annotated[float, Field(ge=-1e30, le=1e30)]


def _check_rising(knots: list[float]) -> list[float]:
    if any(after <= before for before, after in pairwise(knots)):
        raise ValueError("knots must rise")
    return knots


_FEW = Field(max_length=MAX_COVARIATES)
_Curve = Annotated[list[Number], Field(min_length=2, max_length=30), AfterValidator(_check_rising)]
Knots = Annotated[dict[Name, _Curve], _FEW]


def _one_segment(value: object) -> object:
    return {ALL: value} if type(value) in (int, float) else value


class DefaultHazardParameters(Schema):
    """P(default in a period) = F(intercept + Σ coefficient × covariate + loading × factor)."""

    link: LinkName = "probit"
    """F is the normal law, or the logistic."""
    period_years: Annotated[float, Field(ge=SHORTEST_PERIOD, le=100)] = 1.0
    """The length of a period."""
    intercepts: Annotated[
        dict[Name, Number],
        Field(min_length=1, max_length=MAX_SEGMENTS),
        BeforeValidator(_one_segment),
    ]
    """By segment. Data with no segments has one, `all`."""
    coefficients: Annotated[dict[Name, Number], _FEW] = {}
    """By the covariate's header, for each of its own units."""
    loading: Loading = 0.0
    """That of the hidden standard normal factor. A high factor brings more defaults."""
    persistence: Annotated[float, Field(ge=-0.9999, le=0.9999)] = 0.0
    """The factor's correlation from one period to the next."""
    knots: Knots = {}
    """For a covariate that acts through a piecewise-linear curve, which is 0 up to the first."""
    slopes: Annotated[dict[Name, list[Number]], _FEW] = {}
    """That curve's slope between each two knots."""
    fixed_probabilities: Annotated[
        dict[Name, Annotated[float, Field(gt=0, lt=1)]], Field(max_length=MAX_SEGMENTS)
    ] = {}
    """The probability a period of each segment that was left out of the fit. Nothing moves it."""
    shared_covariates: Annotated[list[Name], _FEW] | None = None
    """The covariates that all obligors share, and that a scenario therefore moves. By default
    they are those that the data shares, and in a scenario all."""
    covariate_ranges: Annotated[dict[Name, CovariateRange], _FEW] = {}
    """Each covariate over the rows that were fitted."""

    @property
    def segments(self) -> list[str]:
        return [*self.intercepts, *self.fixed_probabilities]

    @property
    def covariates(self) -> list[str]:
        return [*self.coefficients, *self.knots]

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        for what, labels in (("segment", self.segments), ("covariate", self.covariates)):
            if len(set(map(fold, labels))) < len(labels):
                raise ValueError(f"the parameters list a {what} twice")
        pieces = {header: len(knots) - 1 for header, knots in self.knots.items()}
        if pieces != {header: len(slopes) for header, slopes in self.slopes.items()}:
            raise ValueError(
                "slopes needs, for each covariate of knots, one slope between each two"
            )
        if not set(self.shared_covariates or ()) <= set(self.covariates):
            raise ValueError("shared_covariates lists a covariate that has no coefficient or knots")
        return self


class FactorBelief(Schema):
    """The law of the hidden factor in the last period that was observed."""

    nodes: Annotated[list[Annotated[float, Field(ge=-1e3, le=1e3)]], Field(max_length=2_000)]
    """Values of the factor."""
    probabilities: Annotated[list[Share], Field(max_length=2_000)]
    """The chance of each."""

    @model_validator(mode="after")
    def _is_a_law(self) -> Self:
        total = math.fsum(self.probabilities)
        if len(self.nodes) != len(self.probabilities) or abs(total - 1) > 1e-6:
            raise ValueError("give one probability for each node, and let them sum to 1")
        return self
