"""How a request names its data, and how a model names the columns it wants."""

import datetime as dt
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictFloat, model_validator

from service.schemas.common import PeriodsPerYear, Schema, Unit


def _number_is_years(value: object) -> object:
    """Keeps Pydantic from reading a whole number, such as 0, as a date in seconds since 1970."""
    return float(value) if type(value) is int and abs(value) < 2**53 else value


# Strict, or true would be read as 1.
Cell = StrictFloat | str | None
Moment = Annotated[dt.date | float, BeforeValidator(_number_is_years)]
Where = dict[str, list[str | float] | str | float]


class Selection(Schema):
    """Which part of a table to use, and how to read it."""

    roles: dict[str, str | None] = {}
    """The column for each role, where its header does not tell. `null` leaves a role unset."""
    where: Where = {}
    """Keep the rows whose column, by the file's own header, holds one of these values."""
    start: Moment | None = None
    """The first date observed, inclusive; a number of years if the data has `time`."""
    end: Moment | None = None
    """The last date observed, inclusive; a number of years if the data has `time`."""
    units: dict[str, Unit] = {}
    """The unit of a rate, a volatility or a spread, by role."""
    periods_per_year: PeriodsPerYear | None = None
    """Makes each distinct date one equal step. Without it, steps follow the dates."""


class Join(Schema):
    """Another dataset, whose columns are added by name and date."""

    dataset_id: str
    """The id that `POST /v1/datasets` gave."""
    on: Annotated[dict[str, str], Field(max_length=8)] = {}
    """Maps each key's header in the main data to its header here. By default the keys are the
    name and the date, each if both tables have it."""
    columns: Annotated[list[str], Field(min_length=1, max_length=1000)] | None = None
    """The columns to add; by default all but the keys."""
    where: Where = {}
    """Keep only these of its rows, as when it holds many firms and the main data one."""


class Data(Selection):
    """An uploaded dataset, inline columns or a result's table, and the part of them to use."""

    dataset_id: str | None = None
    """The id that `POST /v1/datasets` gave."""
    columns: dict[str, list[Cell]] | None = None
    """Inline data, in place of `dataset_id`, with `null` for a blank."""
    job_id: str | None = None
    """An earlier job, one of whose tables is the data, in place of `dataset_id`."""
    table: str | None = None
    """The name of that job's table, such as `forecasts`."""
    join: Annotated[list[Join], Field(max_length=8)] = []
    """Datasets whose columns are added, such as quarterly debt to daily equity."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if sum(source is not None for source in (self.dataset_id, self.columns, self.job_id)) != 1:
            raise ValueError("give either dataset_id or columns, or job_id with table")
        if (self.job_id is None) != (self.table is None):
            raise ValueError("give job_id and table together")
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


# Every model takes its time from one of these two, whether or not it lists them.
DATE = Role(
    "date",
    "date",
    "The date of the row. The table's only date column is found whatever its header.",
    required=False,
    synonyms=("dates", "as_of", "as_of_date", "trade_date", "observation_date", "data_date"),
)
TIME = Role("time", "number", "Time in years, in place of `date`.", required=False)
# A model that needs it lists `dataclasses.replace(NAME, required=True)`.
NAME = Role(
    "name",
    "text",
    "The firm, issuer or series of the row.",
    required=False,
    synonyms=("firm", "id", "issuer", "company", "entity", "obligor", "ticker", "country"),
)
