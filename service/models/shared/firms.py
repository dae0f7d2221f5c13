"""The terms of a firm with equity and debt: its fields in a request, and its columns."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from service.schemas.common import Schema
from service.schemas.data import Role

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


FIRM_ROLES = (
    Role(
        "equity",
        "number",
        "The market value of all the firm's shares, in the money of the debt.",
        synonyms=(
            "market_cap",
            "market_capitalization",
            "market_capitalisation",
            "mkt_cap",
            "cur_mkt_cap",
            "market_value",
            "market_equity",
            "equity_value",
        ),
        sole=True,
    ),
    Role(
        "debt",
        "number",
        "The face value of the debt. Blanks are filled.",
        required=False,
        synonyms=("liabilities", "total_liabilities", "total_debt", "default_point", "face_value"),
    ),
    Role(
        "short_term_debt",
        "number",
        "With `long_term_debt`, in place of `debt`, which is then this plus half of that.",
        required=False,
        synonyms=("short_debt", "st_debt", "current_liabilities", "current_debt"),
    ),
    Role(
        "long_term_debt",
        "number",
        "With `short_term_debt`, in place of `debt`.",
        required=False,
        synonyms=("long_debt", "lt_debt", "long_term_liabilities", "non_current_liabilities"),
    ),
    Role(
        "rate",
        "number",
        "The risk-free rate, continuously compounded.",
        required=False,
        synonyms=("risk_free_rate", "risk_free", "interest_rate", "rf", "r"),
        quantity="rate",
    ),
)
