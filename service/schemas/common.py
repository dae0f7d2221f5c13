"""The base class and the field types that every request is made of.

A field's docstring is its description in the OpenAPI document: see `service.openapi`.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field


class Schema(BaseModel):
    """Something a client sends: unknown fields are refused, and numbers are finite."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True, defer_build=True)


class Reply(BaseModel):
    """Something the service answers. Later releases may add fields."""

    model_config = ConfigDict(frozen=True, defer_build=True)


Unit = Literal["decimal", "percent", "bp"]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Years = Annotated[float, Field(gt=0, le=100)]
Horizons = Annotated[list[Years], Field(min_length=1, max_length=200)]
DEFAULT_HORIZONS = [1.0, 2.0, 3.0, 5.0, 7.0, 10.0]
Starts = Annotated[int, Field(ge=1, le=1_000)]
Name = Annotated[str, Field(min_length=1, max_length=200)]
# Seeds stay below 2**53 so that they survive a JSON parser that has only doubles.
Seed = Annotated[int, Field(ge=0, lt=2**53)]
PeriodsPerYear = Annotated[float, Field(ge=0.01, le=1e6)]
