"""The positions of a portfolio, and the fields of a request that measures its loss."""

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, WrapValidator, model_validator

from service.schemas.common import Name, Schema, Share
from service.schemas.data import Data

MAX_AMOUNT = 1e30
MAX_MATURITY = 100
MAX_MULTIPLIER = 1e6
MAX_SPREAD = 10
_USUAL_SCENARIOS, _FEWEST_SCENARIOS = 100_000, 1_000
# The random values that scenarios draw unasked: a few seconds' work.
_USUAL_DRAWS = 100_000_000


class Position(Schema):
    """A loan or a bond. One name may owe several, which then default together."""

    name: Name
    exposure: Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
    """The amount at risk, in money."""
    recovery: Share = 0.0
    """The share of the exposure that is recovered at default."""

    @property
    def loss_given_default(self) -> float:
        return self.exposure * (1 - self.recovery)


class Loan(Position):
    """A position with the terms that its expected credit loss needs."""

    name: Name | None = None  # type: ignore[assignment]
    """The borrower. A loan without one defaults on its own, and needs a `rating` or `segment`."""
    rating: Name | None = None
    """Today's rating. By default, that of `name` at the end of the data."""
    segment: Name | None = None
    """The segment whose default probability applies, in a model that has segments."""
    maturity: Annotated[float, Field(ge=0, le=MAX_MATURITY)] | None = None
    """The years left. Without it there is no lifetime loss."""
    effective_rate: Annotated[float, Field(ge=-0.5, le=1)] = 0.0
    """The rate that discounts the loss, continuously compounded."""
    amortisation: Literal["bullet", "linear"] = "bullet"
    """`linear` lets the exposure fall evenly to 0 at maturity."""
    stage: Annotated[int, Field(ge=1, le=3)] = 1
    """1 provides for twelve months' loss, and 2 for the lifetime's. 3 has defaulted."""


class QuotedPosition(Position):
    """A position whose name may be riskier or safer than the index."""

    spread: float | None = None
    """The name's own spread at `maturity`, as a decimal."""
    intensity_multiplier: Annotated[float, Field(ge=0, le=MAX_MULTIPLIER)] | None = None
    """In place of `spread`: the name's default intensity over the index's."""

    @model_validator(mode="after")
    def _spread_is_possible(self) -> Self:
        if self.spread is not None and not 0 < self.spread <= MAX_SPREAD:
            raise ValueError(
                f"no intensity multiplier gives {self.name!r} a spread of {self.spread:g}: give a "
                f"decimal above 0 and at most {MAX_SPREAD}"
            )
        return self


def list_or_table(item: type[Schema], most: int = 100_000) -> WrapValidator:
    """Validates `list[item] | Data` as the one that it looks like, so that errors are plain."""

    @cache
    def listed() -> TypeAdapter[Any]:
        items = list[item]  # type: ignore[valid-type]
        return TypeAdapter(Annotated[items, Field(min_length=1, max_length=most)])

    def validate(value: Any, _: Any) -> Any:
        if isinstance(value, dict | Data):
            return Data.model_validate(value)
        return listed().validate_python(value)

    return WrapValidator(validate)


Positions = Annotated[list[Position] | Data, list_or_table(Position)]
Loans = Annotated[list[Loan] | Data, list_or_table(Loan)]
QuotedPositions = Annotated[list[QuotedPosition] | Data, list_or_table(QuotedPosition)]
Level = Annotated[float, Field(gt=0, lt=1)]


class LossOptions(Schema):
    """The fields of a request that gives table `loss`."""

    portfolio: Positions | None = None
    """The positions whose loss is measured: a list, or a table with a row for each."""
    levels: Annotated[list[Level], Field(min_length=1, max_length=50)] = [0.95, 0.99, 0.999]
    """Confidence levels of value at risk and expected shortfall."""
    scenarios: Annotated[int, Field(ge=100, le=5_000_000)] | None = None
    """The Monte Carlo size, where a figure is not exact: by default 100,000, or as few as 1,000
    for very many names."""

    def applied_scenarios(self, draws: float) -> int:
        """The Monte Carlo size, if each scenario takes so many random values."""
        affordable = int(_USUAL_DRAWS / max(draws, 1)) // 1000 * 1000
        return self.scenarios or min(max(affordable, _FEWEST_SCENARIOS), _USUAL_SCENARIOS)


class LoanOptions(LossOptions):
    """The fields of a request that gives table `expected_credit_loss` too."""

    portfolio: Loans | None = None  # type: ignore[assignment]
    """The loans whose loss and allowance are measured: a list, or a table with a row for each."""
