"""How a request names its data, and how a model names the columns it wants."""

import datetime as dt
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictFloat, model_validator

from service.schemas.common import PeriodsPerYear, Reply, Schema, Unit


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
    time_units: dict[str, Literal["day", "week", "month", "quarter", "year"]] = {}
    """What `time` counts, or the period that a rate or a volatility is for, if not a year."""
    scales: dict[str, Annotated[float, Field(ge=1e-15, le=1e15)]] = {}
    """A factor by role, to bring money to one unit. It overrides what the role's header states."""
    missing: dict[str, Annotated[list[float], Field(max_length=20)]] = {}
    """The numbers that stand for a blank, by role, such as 0 or -99. `[]` says that none does."""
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


class RoleReading(Reply):
    """The column that takes a role, in which unit, and why."""

    role: str
    column: str | None
    """Null where several columns fit, and `data.roles` must choose among the `alternatives`."""
    reason: str
    unit: str | None
    """`decimal`, `percent` or `bp`; or the scale and currency of money. Null if none is known."""
    unit_reason: str | None
    alternatives: list[str]
    """Other columns that could take the role."""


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
    # Headers that take the role, the first that is there, only where its name and synonyms do not.
    fallbacks: tuple[str, ...] = ()
    # Where the role has no column, an unused one with such a word in its header is warned of.
    hints: tuple[str, ...] = ()
    # Money shares one scale and currency, and ages. A level has any sign, so its codes for a blank
    # are only warned of. An unused column of small whole numbers could be a count.
    holds: Literal["money", "level", "count"] | None = None
    # True for a market's series: it moves on most rows, and the rows that have it set the clock.
    traded: bool = False
    # Columns whose product stands for the role where it has none. The first is the series.
    factors: tuple["Role", ...] = ()
    # Roles that together stand for this one, and come before its fallbacks.
    parts: tuple[str, ...] = ()


# Every model takes its time from one of these two, whether or not it lists them.
DATE = Role(
    "date",
    "date",
    "The date of the row. The table's only date column is found whatever its header.",
    required=False,
    synonyms=("dates", "as_of", "as_of_date", "trade_date", "observation_date", "data_date"),
    fallbacks=(
        *("valid_from", "effective_date", "effective_from", "rating_date", "snapshot_date"),
        *("start_date", "from_date", "dly_cal_dt", "trddt", "交易日期", "日期", "datum", "fecha"),
    ),
)
TIME = Role("time", "number", "Time in years, in place of `date`.", required=False)
# A model that needs it lists `dataclasses.replace(NAME, required=True)`.
NAME = Role(
    "name",
    "text",
    "The firm, issuer or series of the row.",
    required=False,
    synonyms=("firm", "id", "issuer", "company", "entity", "obligor", "ticker", "country"),
    fallbacks=(
        *("permno", "gvkey", "permco", "lpermno", "firm_id", "issuer_id", "company_id"),
        *("entity_id", "obligor_id", "borrower_id", "stkcd", "ts_code", "证券代码", "股票代码"),
        *("tic", "symbol", "ric", "cik", "lei", "company_name", "issuer_name", "firm_name"),
        *("entity_name", "obligor_name", "borrower", "counterparty", "conm", "comnam"),
    ),
)
