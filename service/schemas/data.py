"""How a request names its data, and how a model names the columns it wants."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal, Self

from pydantic import model_validator

from service.schemas.common import PeriodsPerYear, Schema, Unit

Cell = float | str | None
Moment = dt.date | float


class Selection(Schema):
    """Which part of a table to use, and how to read it."""

    roles: dict[str, str] = {}
    """The column for each role, where its header does not tell."""
    where: dict[str, list[str | float] | str | float] = {}
    """Keep the rows whose column, by the file's own header, holds one of these values."""
    start: Moment | None = None
    """The first date observed, inclusive; a number of years if the data has `time`."""
    end: Moment | None = None
    """The last date observed, inclusive; a number of years if the data has `time`."""
    units: dict[str, Unit] = {}
    """The unit of a rate, a volatility or a spread, by role."""
    periods_per_year: PeriodsPerYear | None = None
    """Makes each distinct date one equal step. Without it, steps follow the dates."""


class Data(Selection):
    """An uploaded dataset or inline columns, and the part of them to use."""

    dataset_id: str | None = None
    """The id that `POST /v1/datasets` gave."""
    columns: dict[str, list[Cell]] | None = None
    """Inline data, in place of `dataset_id`, with `null` for a blank."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.dataset_id is None) == (self.columns is None):
            raise ValueError("give either dataset_id or columns")
        return self


@dataclass(frozen=True)
class Role:
    """A column that a model asks for."""

    name: str
    kind: Literal["date", "number", "text"]
    description: str
    required: bool = True
    synonyms: tuple[str, ...] = ()
    # Set where the column has a unit to settle. The engine then sees decimals.
    quantity: Literal["rate", "volatility", "spread"] | None = None
    # True where the table's only number column may stand for the role, whatever its header.
    sole: bool = False
