"""How an upload may be told to read a file, and what it answers about it."""

from typing import Annotated, Literal

from pydantic import Field

from service.schemas.common import Name, Reply, Schema, Unit
from service.schemas.data import RoleReading
from service.schemas.notices import Notice

Delimiter = Literal[",", ";", "|", "\t"]
Decimal = Literal[".", ","]
DateOrder = Literal["day_first", "month_first", "year_first"]
DayZero = Literal["excel", "stata", "unix", "matlab"]
Format = Literal["csv", "xlsx", "xls", "parquet", "json"]
Reason = Literal["title", "header", "empty", "repeated_header", "note", "footer"]


class ReadOptions(Schema):
    """Overrides of what is otherwise detected."""

    sheet: Name | None = None
    """A workbook's sheet, by its name or by its number from 1."""
    encoding: Annotated[str, Field(pattern=r"^[\w-]{1,40}$")] | None = None
    """The encoding of a text file, such as `utf-8`, `utf-16` or `cp1251`."""
    delimiter: Delimiter | Literal["comma", "semicolon", "pipe", "tab"] | None = None
    """What separates the cells of a text file."""
    decimal: Decimal | Literal["point", "comma"] | None = None
    """The decimal mark. The other of the two separates thousands."""
    date_order: DateOrder | None = None
    """How to read a date such as 01/02/03."""
    header_row: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    """The row that names the columns, counted from 1; 0 if none does."""
    day_zero: DayZero | None = None
    """Whose count of days a date written as a number is. SAS counts as Stata, and R as Unix."""
    time_zone: Annotated[str, Field(pattern=r"^[\w+/-]{1,60}$")] | None = None
    """The zone in which a time stamp with an offset gives its date, such as `Europe/Berlin`."""
    member: Name | None = None
    """The file to read, in a zip that holds several."""


class ColumnDescription(Reply):
    """One column, as it was read."""

    name: str
    kind: Literal["number", "date", "text"]
    unit: Unit | None
    """The unit that the header or the cells state."""
    blanks: int
    """The cells that are empty or marked as missing."""
    unreadable: int
    """The cells that are not of the column's kind. A model that needs one refuses the data."""


class PassedOver(Reply):
    """A run of rows that are not data."""

    first_row: int
    last_row: int
    reason: Reason
    text: str
    """The start of the first of them."""


class Detected(Reply):
    """How the file was read. What does not apply to it is null."""

    format: Format
    compression: Literal["gzip", "zip"] | None = None
    sheet: str | None = None
    sheets: list[str] | None = None
    encoding: str | None = None
    delimiter: Delimiter | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    header_rows: list[int] = []
    """The rows that the columns' names come from."""
    passed_over: list[PassedOver] = []
    """The rows that are neither those nor data: up to 100 runs, with empty rows cut first."""
    rows_passed_over: int = 0


class Description(Reply):
    """What a file turned out to hold."""

    rows: int
    columns: list[ColumnDescription]
    detected: Detected
    preview: dict[str, list[float | str | None]]
    """The first rows of each column, as they were read."""
    warnings: list[Notice]
    roles: dict[str, dict[str, str]]
    """For each model, the header of each role that is found without `data.roles`."""
    readings: dict[str, list[RoleReading]] = {}
    """The same for each model, with each column's unit, the reasons, and the alternatives."""
