"""The terms of a firm with equity and debt, as fields of a request."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from service.schemas.common import Schema, Share
from service.schemas.releases import Released, released_values

MAX_MONEY = 1e100


def _not_in_percent(value: float) -> float:
    if abs(value) > 1:
        raise ValueError(f"{value:g} would be {100 * value:g}% a year; write 5% as 0.05")
    return value


Rate = Annotated[
    float, Field(json_schema_extra={"minimum": -1, "maximum": 1}), AfterValidator(_not_in_percent)
]
Money = Annotated[float, Field(ge=1 / MAX_MONEY, le=MAX_MONEY)]
Drift = Annotated[float, Field(ge=-1000, le=1000)]


class DebtIssues(Schema):
    """Debt that is issued or repaid at its fair price, at even intervals."""

    mean: Annotated[float, Field(ge=-1, le=1)] = 0.0
    """The mean of each change in the logarithm of the debt."""
    std: Share
    """Its standard deviation. The changes are normal and independent."""
    per_year: Annotated[float, Field(gt=0, le=366)] = 4
    """The number of changes in a year."""


class BorrowingOptions(Schema):
    """For a simulation of firms."""

    debt_issues: DebtIssues | None = None
    """Lets a firm borrow and repay. Its equity stays as it was, and its assets take the change."""


class DebtOptions(Schema):
    """How a column of debt is spread over the dates, and what a change in it means."""

    debt_changes: Annotated[Literal["financing", "returns"], Released("returns")] = "financing"
    """With `financing`, money that is borrowed or repaid is no gain or loss on the assets. With
    `returns` it is, as in the textbook estimator. `smooth_debt` or a `linear` `debt_fill` makes
    `returns` the default."""
    debt_fill: Annotated[Literal["linear", "previous"], Released("linear")] = "previous"
    """How blank debt cells are filled. `linear`, in time, looks ahead to the next known value. It
    is the default with `returns`."""
    smooth_debt: bool = False
    """Interpolates between the steps of a debt column. This looks ahead."""
    debt_lag_days: Annotated[int, Field(ge=0, le=3660)] = 0
    """The days that a balance sheet takes to be published. A row takes the last debt that is dated
    at least this long before it."""

    @property
    def financing(self) -> bool:
        return self.debt_changes == "financing"

    @model_validator(mode="before")
    @classmethod
    def _with_implied_options(cls, fields: Any) -> Any:
        return _implied(fields) | fields if isinstance(fields, dict) else fields

    @model_validator(mode="after")
    def _debt_options_agree(self) -> Self:
        if self.smooth_debt and self.financing:
            raise ValueError(
                'smooth_debt spreads new debt over the returns, and debt_changes "financing" '
                "takes it out of them; remove one"
            )
        if self.debt_lag_days and (self.smooth_debt or self.debt_fill == "linear"):
            raise ValueError(
                "debt_lag_days keeps to the debt that was known, and interpolation looks ahead; "
                'set debt_fill to "previous" without smooth_debt, or remove debt_lag_days'
            )
        return self


def _implied(fields: dict[str, Any]) -> dict[str, Any]:
    """The defaults that follow from the other options."""
    interpolates = fields.get("smooth_debt") or fields.get("debt_fill") == "linear"
    if fields.get("debt_changes", "returns" if interpolates else None) == "returns":
        return {"debt_changes": "returns", "debt_fill": "linear"}
    return {}


def inherit_debt_options(
    brought: dict[str, Any], result: dict[str, Any], body: dict[str, Any]
) -> dict[str, Any]:
    """A `Model.inherit`: a calibration's debt options, less those that the body's own rule out."""
    applied = {"smooth_debt": False, "debt_lag_days": 0} | released_values(DebtOptions)
    applied = {name: result["provenance"]["settings"].get(name, applied[name]) for name in applied}
    if body.get("data") is None or body.get("debt") is not None:
        applied |= {"smooth_debt": False, "debt_lag_days": 0}
    spreading = ("debt_changes", "debt_fill", "smooth_debt")
    if all(body.get(name, applied[name]) == applied[name] for name in spreading):
        return brought | applied
    kept: dict[str, Any] = {"debt_changes": "returns"}
    kept = kept if applied["debt_changes"] == "returns" else {}
    own = _implied(kept | body) | body
    if not (own.get("smooth_debt") or own.get("debt_fill") == "linear"):
        kept["debt_lag_days"] = applied["debt_lag_days"]
    return brought | kept
