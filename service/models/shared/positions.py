"""The positions of a portfolio, and the fields of a request that measures its loss."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from service.schemas.common import Name, Schema, Share

MAX_AMOUNT = 1e30
_USUAL_SCENARIOS, _FEWEST_SCENARIOS = 100_000, 1_000
# The random values that scenarios draw unasked: a few seconds' work.
_USUAL_DRAWS = 100_000_000


class Position(Schema):
    """What is owed by one name."""

    name: Name
    exposure: Annotated[float, Field(ge=0, le=MAX_AMOUNT)]
    """The amount at risk, in money."""
    recovery: Share = 0.0
    """The share of the exposure that is recovered at default."""

    @property
    def loss_given_default(self) -> float:
        return self.exposure * (1 - self.recovery)


Level = Annotated[float, Field(gt=0, lt=1)]


class LossOptions(Schema):
    """The fields of a request that gives table `loss`."""

    portfolio: Annotated[list[Position], Field(min_length=1, max_length=100_000)] | None = None
    """The positions whose loss is measured."""
    levels: Annotated[list[Level], Field(min_length=1, max_length=50)] = [0.95, 0.99, 0.999]
    """Confidence levels of value at risk and expected shortfall."""
    scenarios: Annotated[int, Field(ge=100, le=5_000_000)] | None = None
    """The Monte Carlo size, where a figure is not exact: by default 100,000, or as few as 1,000
    for very many names."""

    def applied_scenarios(self, draws: float) -> int:
        """The Monte Carlo size, if each scenario takes so many random values."""
        affordable = int(_USUAL_DRAWS / max(draws, 1)) // 1000 * 1000
        return self.scenarios or min(max(affordable, _FEWEST_SCENARIOS), _USUAL_SCENARIOS)

    @model_validator(mode="after")
    def _names_are_distinct(self) -> Self:
        seen = set()
        for position in self.portfolio or ():
            if position.name in seen:
                raise ValueError(f"portfolio lists {position.name!r} twice; give each name once")
            seen.add(position.name)
        return self
