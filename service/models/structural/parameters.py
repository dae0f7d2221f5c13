"""The parameters of `structural`, and how they may vary in time."""

import datetime as dt
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from service.models.shared.firms import Drift
from service.schemas.common import Schema
from service.schemas.data import Moment

MAX_CURVE_VALUES = 12
_MAX_YEARS = 1e9


def _in_order(moments: list[Moment]) -> list[Moment]:
    dated = {isinstance(moment, dt.date) for moment in moments}
    if len(dated) > 1:
        raise ValueError("give dates or numbers of years, not both")
    if any(isinstance(moment, float) and abs(moment) > _MAX_YEARS for moment in moments):
        raise ValueError(f"a number of years must be within {_MAX_YEARS:g} of 0")
    if any(first >= second for first, second in pairwise(moments)):  # type: ignore[operator]
        raise ValueError("list them in rising order, each once")
    return moments


Volatility = Annotated[float, Field(ge=1e-7, le=20)]
Moments = Annotated[list[Moment], AfterValidator(_in_order)]


class StructuralCurve(Schema):
    """A drift or a volatility that varies in time. It is level outside its knots."""

    knots: Annotated[Moments, Field(min_length=2, max_length=MAX_CURVE_VALUES)]
    """Dates, or years on the data's `time`, in rising order."""
    values: Annotated[list[Drift], Field(min_length=2, max_length=MAX_CURVE_VALUES)]
    """The value at each knot, a decimal a year."""
    interpolation: Literal["previous", "linear"] = "previous"
    """Whether a value holds until the next knot, or runs straight to the next value."""

    @model_validator(mode="after")
    def _has_a_value_for_each_knot(self) -> Self:
        if len(self.knots) != len(self.values):
            raise ValueError("give one of values for each of knots")
        return self


class StructuralParameters(Schema):
    """How the assets move, and how far equity strays from its model price."""

    drift: Drift | StructuralCurve
    """The assets' expected growth a year, net of payout: the paper's ν."""
    volatility: Volatility | StructuralCurve
    """The assets' volatility a year, as a decimal."""
    noise: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The standard deviation of observed log equity around the model's."""

    @model_validator(mode="after")
    def _volatility_stays_in_range(self) -> Self:
        if isinstance(self.volatility, StructuralCurve) and not all(
            1e-7 <= value <= 20 for value in self.volatility.values
        ):
            raise ValueError("volatility.values must be decimals from 1e-7 to 20")
        return self


class StructuralShape(Schema):
    """How one parameter may vary. Give `breaks` or `basis_functions`."""

    breaks: Annotated[Moments, Field(min_length=1, max_length=MAX_CURVE_VALUES - 1)] | None = None
    """The dates, or years on the data's `time`, at which a new constant value starts."""
    basis_functions: Annotated[int, Field(ge=2, le=MAX_CURVE_VALUES)] | None = None
    """A continuous curve of this many hat functions, spread evenly from first row to last."""

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.breaks is None) == (self.basis_functions is None):
            raise ValueError("give either breaks or basis_functions")
        return self


class StructuralTimeVariation(Schema):
    """The parameters that vary in time. One that is left out is constant."""

    drift: StructuralShape | None = None
    """How the drift varies."""
    volatility: StructuralShape | None = None
    """How the volatility varies."""

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if self.drift is None and self.volatility is None:
            raise ValueError("give drift, volatility or both")
        return self
