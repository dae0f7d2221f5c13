"""The terms of a firm with equity and debt, as fields of a request."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from service.schemas.common import Schema

MAX_MONEY = 1e100


def _not_in_percent(value: float) -> float:
    if abs(value) > 1:
        raise ValueError(f"{value:g} would be {100 * value:g}% a year; write 5% as 0.05")
    return value


Rate = Annotated[
    float, Field(json_schema_extra={"minimum": -1, "maximum": 1}), AfterValidator(_not_in_percent)
]
Money = Annotated[float, Field(ge=1 / MAX_MONEY, le=MAX_MONEY)]


class DebtOptions(Schema):
    """How a column of debt is spread over the dates."""

    debt_fill: Literal["linear", "previous"] = "linear"
    """How blank debt cells are filled. `linear`, in time, looks ahead to the next known value."""
    smooth_debt: bool = False
    """Interpolates between the steps of a debt column. This looks ahead."""
